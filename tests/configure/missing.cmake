# Configures with packages hidden, and reads the one error that must follow.
cmake_minimum_required(VERSION 3.25)

# Sets `apt` and `conda` to the packages that the message's two lines name.
function(configure_with)
  execute_process(COMMAND ${CMAKE_COMMAND} --fresh -S ${source} -B trial -G ${generator}
                          -DCMAKE_CXX_COMPILER=${compiler} ${ARGN}
                  RESULT_VARIABLE failed OUTPUT_QUIET ERROR_VARIABLE said)
  file(REMOVE_RECURSE trial)
  string(REGEX MATCHALL "CMake Error" errors "${said}")
  if(NOT failed OR NOT errors STREQUAL "CMake Error" OR NOT said MATCHES
     "apt-get install ([^\n]+).*conda install -c conda-forge ([^\n]+)")
    message(FATAL_ERROR "One error with both lines was expected, not:\n${said}")
  endif()
  string(REPLACE " " ";" apt ${CMAKE_MATCH_1})
  string(REPLACE " " ";" conda ${CMAKE_MATCH_2})
  return(PROPAGATE apt conda)
endfunction()

configure_with(-DCMAKE_DISABLE_FIND_PACKAGE_TBB=ON -DCMAKE_DISABLE_FIND_PACKAGE_CURL=ON)
if(NOT apt STREQUAL "libtbb-dev;libcurl4-openssl-dev" OR NOT conda STREQUAL "tbb-devel;libcurl")
  message(FATAL_ERROR "Two packages were hidden, but it names ${apt} and ${conda}.")
endif()

# With all of them hidden, it names only what the two ways of installing do install.
configure_with(-DCMAKE_FIND_ROOT_PATH=${source}/docs -DPKG_CONFIG_EXECUTABLE=${source}/absent
               -DCMAKE_FIND_ROOT_PATH_MODE_PACKAGE=ONLY -DCMAKE_FIND_ROOT_PATH_MODE_INCLUDE=ONLY
               -DCMAKE_FIND_ROOT_PATH_MODE_LIBRARY=ONLY)
if(NOT "libisal-dev" IN_LIST apt OR NOT "benchmark" IN_LIST conda)
  message(FATAL_ERROR "All packages were hidden, but it names only ${apt} and ${conda}.")
endif()
function(require_in file)
  file(READ ${source}/${file} text)
  foreach(package IN LISTS ARGN)
    if(NOT text MATCHES "[ (]${package}[ )=\n]")
      message(SEND_ERROR "${file} does not install ${package}.")
    endif()
  endforeach()
endfunction()
require_in(dev ${apt})
require_in(environment.yml ${conda})
