add_executable(user_of_1_0_0 1.0.0/user.cpp)
target_link_libraries(user_of_1_0_0 PRIVATE actimax::actimax)
target_compile_options(user_of_1_0_0 PRIVATE -O0)
add_test(NAME "1.0.0: a program written against its headers"
         COMMAND user_of_1_0_0 ${CMAKE_CURRENT_SOURCE_DIR}/1.0.0)
set_tests_properties("1.0.0: a program written against its headers" PROPERTIES
  TIMEOUT ${ACTIMAX_TEST_TIMEOUT})

if(ACTIMAX_PROGRAM)
  add_test_program(release_tests fmt::fmt nlohmann_json::nlohmann_json)
  target_sources(release_tests PRIVATE ../program/sandbox.cpp)
  add_dependencies(release_tests program)
  target_compile_definitions(release_tests PRIVATE ACTIMAX_PROGRAM="$<TARGET_FILE:program>")
  target_compile_options(release_tests PRIVATE -O0)
endif()
