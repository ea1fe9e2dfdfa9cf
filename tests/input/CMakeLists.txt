add_test_program(input_tests actimax_internals hwy::hwy LibArchive::LibArchive)
