add_executable(answers main.cpp ../engine/fixtures.cpp ../engine/oracle.cpp)
target_link_libraries(answers PRIVATE actimax_internals hwy::hwy TBB::tbb)
# The library does the work, so this need only compile quickly.
target_compile_options(answers PRIVATE -O0)

set(test "every instruction set of this processor gives the same answers")
add_test(NAME "${test}" COMMAND answers)
set_tests_properties("${test}" PROPERTIES TIMEOUT ${ACTIMAX_TEST_TIMEOUT})
