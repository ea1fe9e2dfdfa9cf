# The catalogue is compiled in, so that an installed program needs no file beside it.
set(catalogue ${PROJECT_SOURCE_DIR}/datasets.txt)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${catalogue})
file(READ ${catalogue} catalogue_text)
file(CONFIGURE OUTPUT datasets.inc CONTENT "R\"catalogue(@catalogue_text@)catalogue\"\n" @ONLY)

# The wording of numbers and labels, which the tests also call directly.
file(GLOB text_sources output/escape.cpp output/numbers.cpp)
add_library(program_text STATIC ${text_sources})
compile_by_folder(program_text)
# With apps/ as the root of its includes, the program cannot reach the library's inner headers.
target_include_directories(program_text PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(program_text PUBLIC actimax::actimax fmt::fmt)

# The commands and their options, which the program and the Python package both run.
file(GLOB program_sources main.cpp cli/command_line.cpp cli/help.cpp)
file(GLOB command_sources CONFIGURE_DEPENDS */*.cpp)
list(FILTER command_sources EXCLUDE REGEX "/apps/python/[^/]*$")
list(REMOVE_ITEM command_sources ${text_sources} ${program_sources})
add_library(commands STATIC ${command_sources})
compile_by_folder(commands)
target_compile_definitions(commands PUBLIC ACTIMAX_VERSION="${PROJECT_VERSION}")
target_include_directories(commands PRIVATE ${CMAKE_CURRENT_BINARY_DIR}
                                            ${PROJECT_SOURCE_DIR}/core/system)
target_link_libraries(commands PUBLIC program_text TBB::tbb
                               PRIVATE CURL::libcurl PkgConfig::rapidjson)
set_target_properties(program_text commands PROPERTIES POSITION_INDEPENDENT_CODE ON)

# Nothing here is hot, and optimising it would take much of a first build's time.
target_compile_options(commands PUBLIC $<$<CONFIG:Release>:-O1> $<$<CONFIG:None>:-O0>)

if(ACTIMAX_PROGRAM)
  add_executable(program ${program_sources})
  compile_by_folder(program)
  set_target_properties(program PROPERTIES
    OUTPUT_NAME actimax RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
  target_link_libraries(program PRIVATE commands CLI11::CLI11)
endif()
if(ACTIMAX_PYTHON)
  add_subdirectory(python)
endif()
