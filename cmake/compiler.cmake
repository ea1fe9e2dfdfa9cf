set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
# There are no modules, and looking for them would preprocess every source twice.
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)

# A seed must give one answer on every processor, but fused multiply-adds round differently, and
# ARM's char has no sign.
add_compile_options(-ffp-contract=off -fsigned-char -fno-math-errno)

if(CMAKE_SYSTEM_PROCESSOR STREQUAL aarch64)
  # GCC 12 miscompiles masks for SVE of a fixed length. The code for any length serves instead.
  add_compile_definitions("HWY_DISABLED_TARGETS=(HWY_SVE_256|HWY_SVE2_128)")
else()
  # The later variants of AVX-512, which are the lower bits, would nearly double the vector code.
  add_compile_definitions("HWY_DISABLED_TARGETS=(HWY_AVX3-1)")
endif()

if(PROJECT_IS_TOP_LEVEL)
  add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-sign-conversion
                      -Wno-missing-field-initializers)
endif()

# Compiles each folder of a target as one unit, since most of a file's time goes on its headers.
# The sources named after the target stay apart, as do those that Highway includes again.
function(compile_by_folder target)
  if(NOT ACTIMAX_UNITY)
    return()
  endif()
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
  # GCC takes every included source for a header.
  target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
  get_target_property(sources ${target} SOURCES)
  foreach(source IN LISTS sources)
    file(RELATIVE_PATH path ${PROJECT_SOURCE_DIR} ${source})
    file(STRINGS ${source} for_each_target REGEX "^#include <hwy/foreach_target.h>")
    if(NOT for_each_target AND NOT path IN_LIST ARGN)
      cmake_path(GET path PARENT_PATH folder)
      string(MAKE_C_IDENTIFIER ${folder} group)
      set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
    endif()
  endforeach()
endfunction()
