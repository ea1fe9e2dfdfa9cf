find_package(doctest 2.4 REQUIRED)
include(${doctest_DIR}/doctest.cmake)

add_library(test_main STATIC main.cpp)
target_link_libraries(test_main PUBLIC doctest::doctest)
target_compile_definitions(test_main PUBLIC
  DOCTEST_CONFIG_SUPER_FAST_ASSERTS
  ACTIMAX_SOURCE_DIR="${PROJECT_SOURCE_DIR}")

# One program from a folder's sources, with one ctest entry for each test case.
# A case that prints "SKIPPED:" is reported as skipped.
function(add_test_program name)
  file(GLOB sources CONFIGURE_DEPENDS ${CMAKE_CURRENT_SOURCE_DIR}/*.cpp)
  add_executable(${name} ${sources})
  target_link_libraries(${name} PRIVATE test_main ${ARGN})
  doctest_discover_tests(${name} PROPERTIES
    SKIP_REGULAR_EXPRESSION "SKIPPED:"
    FAIL_REGULAR_EXPRESSION "test cases: +0 ")
endfunction()

file(GLOB suites CONFIGURE_DEPENDS */CMakeLists.txt)
foreach(suite IN LISTS suites)
  cmake_path(GET suite PARENT_PATH folder)
  add_subdirectory(${folder})
endforeach()
