add_test_program(engine_tests actimax_internals rapidcheck hwy::hwy TBB::tbb)
