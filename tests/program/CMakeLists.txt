if(NOT ACTIMAX_PROGRAM)
  return()
endif()

pkg_check_modules(httplib REQUIRED IMPORTED_TARGET cpp-httplib)

add_test_program(program_tests fmt::fmt nlohmann_json::nlohmann_json PkgConfig::httplib EXPAT::EXPAT
                 program_text)
add_dependencies(program_tests program)
target_compile_definitions(program_tests PRIVATE ACTIMAX_PROGRAM="$<TARGET_FILE:program>"
                           ACTIMAX_VERSION="${PROJECT_VERSION}")
# The program does the work, so these need only compile quickly.
target_compile_options(program_tests PRIVATE -O0)
