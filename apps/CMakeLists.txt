find_package(CLI11 2.1 REQUIRED)
find_package(CURL 7.85 REQUIRED)

# The catalogue is compiled in, so that an installed program needs no file beside it.
set(catalogue ${PROJECT_SOURCE_DIR}/datasets.txt)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${catalogue})
file(READ ${catalogue} catalogue_text)
file(CONFIGURE OUTPUT datasets.inc CONTENT "R\"catalogue(@catalogue_text@)catalogue\"\n" @ONLY)

# The wording of numbers and labels, which the tests also call directly.
file(GLOB text_sources output/escape.cpp output/numbers.cpp)
add_library(program_text STATIC ${text_sources})
# With apps/ as the root of its includes, the program cannot reach the library's inner headers.
target_include_directories(program_text PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(program_text PUBLIC actimax::actimax fmt::fmt)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
list(REMOVE_ITEM sources ${text_sources})
add_executable(program ${sources})
set_target_properties(program PROPERTIES
  OUTPUT_NAME actimax RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_compile_definitions(program PRIVATE ACTIMAX_VERSION="${PROJECT_VERSION}")
target_include_directories(program PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(program PRIVATE
  program_text CLI11::CLI11 CURL::libcurl nlohmann_json::nlohmann_json TBB::tbb)

# Nothing here is hot, and optimising it would take much of a first build's time.
target_compile_options(program PRIVATE $<$<CONFIG:Release>:-O1> $<$<CONFIG:None>:-O0>)
