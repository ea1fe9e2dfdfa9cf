find_package(benchmark 1.7 REQUIRED)

# One program a source file, built by the target `benchmarks`.
add_custom_target(benchmarks)
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
list(FILTER sources EXCLUDE REGEX "/tuned.cpp$")
foreach(source IN LISTS sources)
  cmake_path(GET source STEM stem)
  add_executable(bench_${stem} EXCLUDE_FROM_ALL ${source})
  target_link_libraries(bench_${stem} PRIVATE actimax_internals benchmark::benchmark_main)
  add_dependencies(benchmarks bench_${stem})
endforeach()

if(ACTIMAX_PROGRAM)
  add_executable(actimax_tuned EXCLUDE_FROM_ALL tuned.cpp $<TARGET_OBJECTS:program>)
  target_link_libraries(actimax_tuned PRIVATE actimax_internals commands)
  add_dependencies(benchmarks actimax_tuned)
endif()
