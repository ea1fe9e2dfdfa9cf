include(${doctest_DIR}/doctest.cmake)

add_library(test_main STATIC main.cpp)
target_link_libraries(test_main PUBLIC doctest::doctest Threads::Threads)
target_compile_definitions(test_main PUBLIC
  DOCTEST_CONFIG_SUPER_FAST_ASSERTS
  ACTIMAX_SOURCE_DIR="${PROJECT_SOURCE_DIR}")

# Only to end a hang: the slowest test must fit under a sanitizer, on two busy cores.
set(ACTIMAX_TEST_TIMEOUT 1200 CACHE STRING "Seconds after which ctest ends a test")

# One program from a folder's sources, with one ctest entry for each test case.
# A case that prints "SKIPPED:" is reported as skipped.
function(add_test_program name)
  file(GLOB sources CONFIGURE_DEPENDS ${CMAKE_CURRENT_SOURCE_DIR}/*.cpp)
  add_executable(${name} ${sources})
  target_link_libraries(${name} PRIVATE test_main ${ARGN})
  compile_by_folder(${name})
  # The library does the work, and a higher level would double the time to compile.
  target_compile_options(${name} PRIVATE -O1)
  doctest_discover_tests(${name} PROPERTIES
    LABELS ${name}
    TIMEOUT ${ACTIMAX_TEST_TIMEOUT}
    SKIP_REGULAR_EXPRESSION "SKIPPED:"
    FAIL_REGULAR_EXPRESSION "test cases: +0 ")
endfunction()

# One ctest entry for a file of pytest's. The package is the one in the build folder.
function(add_python_test name file)
  add_test(NAME "${name}" COMMAND ${Python_EXECUTABLE} -B -m pytest -q ${file})
  set_property(TEST "${name}" PROPERTY TIMEOUT ${ACTIMAX_TEST_TIMEOUT})
  set_property(TEST "${name}" PROPERTY ENVIRONMENT
               PYTHONPATH=${PROJECT_BINARY_DIR}/python ACTIMAX_PROGRAM=$<TARGET_FILE:program>)
endfunction()

file(GLOB suites CONFIGURE_DEPENDS */CMakeLists.txt)
foreach(suite IN LISTS suites)
  cmake_path(GET suite PARENT_PATH folder)
  add_subdirectory(${folder})
endforeach()
