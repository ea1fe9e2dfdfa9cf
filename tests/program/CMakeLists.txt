if(NOT ACTIMAX_PROGRAM)
  return()
endif()

add_test_program(program_tests fmt::fmt nlohmann_json::nlohmann_json EXPAT::EXPAT program_text)
if(TARGET httplib::httplib)
  # It calls getaddrinfo_a, which before glibc 2.34 has a library of its own.
  target_link_libraries(program_tests PRIVATE httplib::httplib anl)
else()
  target_link_libraries(program_tests PRIVATE PkgConfig::cpp_httplib)
endif()
add_dependencies(program_tests program)
target_compile_definitions(program_tests PRIVATE ACTIMAX_PROGRAM="$<TARGET_FILE:program>"
                           ACTIMAX_VERSION="${PROJECT_VERSION}")
# The program does the work, so these need only compile quickly.
target_compile_options(program_tests PRIVATE -O0)
