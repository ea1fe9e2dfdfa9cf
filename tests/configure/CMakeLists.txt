set(test "configuring names all that is missing at once")
add_test(NAME "${test}"
         COMMAND ${CMAKE_COMMAND} -Dsource=${PROJECT_SOURCE_DIR} -Dcompiler=${CMAKE_CXX_COMPILER}
                 -Dgenerator=${CMAKE_GENERATOR} -P ${CMAKE_CURRENT_SOURCE_DIR}/missing.cmake)
set_tests_properties("${test}" PROPERTIES TIMEOUT ${ACTIMAX_TEST_TIMEOUT})
