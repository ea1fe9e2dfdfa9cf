# The library is static, so a program that links it links its dependencies too.
include(CMakeFindDependencyMacro)
find_dependency(PkgConfig)
find_dependency(TBB 2021)
find_dependency(fmt 9)
find_dependency(hwy 1.0)
find_dependency(LibArchive)
find_dependency(EXPAT)

pkg_check_modules(isal QUIET IMPORTED_TARGET libisal)
pkg_check_modules(xxhash QUIET IMPORTED_TARGET libxxhash)
if(NOT isal_FOUND OR NOT xxhash_FOUND)
  set(actimax_FOUND FALSE)
  set(actimax_NOT_FOUND_MESSAGE "actimax needs ISA-L and xxHash (libisal-dev, libxxhash-dev)")
  return()
endif()

include(${CMAKE_CURRENT_LIST_DIR}/actimax-targets.cmake)
