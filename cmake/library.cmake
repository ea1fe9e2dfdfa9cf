file(GLOB_RECURSE library_sources CONFIGURE_DEPENDS core/*.cpp parallel/*.cpp)
string(TOLOWER core/system/${CMAKE_SYSTEM_NAME}.cpp port)
if(NOT EXISTS ${PROJECT_SOURCE_DIR}/${port})
  message(FATAL_ERROR "actimax has no port to ${CMAKE_SYSTEM_NAME}; it would be the file ${port}.")
endif()
list(FILTER library_sources EXCLUDE REGEX "/core/system/[^/]*$")
add_library(actimax STATIC ${library_sources} ${PROJECT_SOURCE_DIR}/${port})
# tests/races and bench/tuned.cpp link their own definitions in place of these two objects.
compile_by_folder(actimax parallel/runtime/threads.cpp parallel/runtime/tuning.cpp)
# ccache cannot keep an object that used a precompiled header.
if(ACTIMAX_UNITY AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
  target_precompile_headers(actimax PRIVATE <algorithm> <atomic> <chrono> <cmath> <filesystem>
    <functional> <map> <memory> <mutex> <numeric> <optional> <ranges> <span> <string> <vector>
    <fmt/format.h>)
endif()
add_library(actimax::actimax ALIAS actimax)
set_target_properties(actimax PROPERTIES POSITION_INDEPENDENT_CODE ON)
target_compile_features(actimax PUBLIC cxx_std_20)
target_compile_options(actimax PRIVATE $<$<CXX_COMPILER_ID:GNU>:-fno-semantic-interposition>)
target_include_directories(actimax
  PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/core/include>
         $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/parallel/include>
  PRIVATE ${PROJECT_SOURCE_DIR})
target_link_libraries(actimax PRIVATE
  TBB::tbb fmt::fmt hwy::hwy LibArchive::LibArchive EXPAT::EXPAT PkgConfig::isal PkgConfig::xxhash
  BZip2::BZip2 LibLZMA::LibLZMA PkgConfig::zstd PkgConfig::utf8proc Iconv::Iconv
  Threads::Threads $<BUILD_INTERFACE:nlohmann_json::nlohmann_json>)

# Tests and benchmarks also see the headers that sit beside the sources.
add_library(actimax_internals INTERFACE)
target_include_directories(actimax_internals INTERFACE ${PROJECT_SOURCE_DIR})
target_link_libraries(actimax_internals INTERFACE actimax fmt::fmt)
