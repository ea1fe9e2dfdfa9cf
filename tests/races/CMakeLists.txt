# The `races` preset builds these with ThreadSanitizer. The library is an archive, so the linker
# takes plain_threads.cpp's definitions and never looks at oneTBB's.
add_test_program(race_tests actimax_internals)
