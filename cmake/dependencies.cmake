# Finds all that the chosen options need, and names all that is missing in one message.

# A compiler from conda has its own C library, which the system's other libraries do not fit.
cmake_path(GET CMAKE_CXX_COMPILER PARENT_PATH compiler_folder)
cmake_path(GET compiler_folder PARENT_PATH compiler_prefix)
if(PROJECT_IS_TOP_LEVEL AND IS_DIRECTORY ${compiler_prefix}/conda-meta)
  list(APPEND CMAKE_PREFIX_PATH ${compiler_prefix})
  list(APPEND CMAKE_IGNORE_PREFIX_PATH / /usr /usr/local)
endif()

set(missing "")
set(missing_from_apt "")
set(missing_from_conda "")

macro(note_unless found what apt conda)
  if(NOT ${found})
    string(REPLACE ";" " " described "${what}")
    list(APPEND missing "${described}")
    list(APPEND missing_from_apt ${apt})
    list(APPEND missing_from_conda ${conda})
  endif()
endmacro()

# The names in Debian and in conda-forge, then CMake's name and any least version.
macro(need_package apt conda name)
  find_package(${name} ${ARGN} QUIET)
  note_unless(${name}_FOUND "${ARGV2};${ARGN}" ${apt} ${conda})
endmacro()

# The same for a module of pkg-config, which becomes the target PkgConfig::${name}.
macro(need_module apt conda name module)
  if(PkgConfig_FOUND)
    pkg_check_modules(${name} QUIET IMPORTED_TARGET ${module})
  endif()
  note_unless(${name}_FOUND ${module} ${apt} ${conda})
endmacro()

need_package(pkgconf pkg-config PkgConfig)
need_package(libc6-dev sysroot_linux-64 Threads)
need_package(libtbb-dev tbb-devel TBB 2021)
need_package(libfmt-dev fmt fmt 9)
need_package(libhwy-dev libhwy hwy 1.0)
need_package(libarchive-dev libarchive LibArchive)
need_package(libbz2-dev bzip2 BZip2)
need_package(liblzma-dev liblzma-devel LibLZMA)
need_package(libexpat1-dev expat EXPAT)
need_package(libc6-dev libiconv Iconv)
need_package(nlohmann-json3-dev nlohmann_json nlohmann_json 3)
need_module(libisal-dev isa-l isal libisal)
need_module(libxxhash-dev xxhash xxhash libxxhash)
need_module(libzstd-dev zstd zstd libzstd)
need_module(libutf8proc-dev libutf8proc utf8proc libutf8proc)

if(ACTIMAX_PROGRAM OR ACTIMAX_PYTHON)
  need_package(libcurl4-openssl-dev libcurl CURL 7.85)
  need_module(rapidjson-dev rapidjson rapidjson RapidJSON)
endif()
if(ACTIMAX_PROGRAM)
  need_package(libcli11-dev cli11 CLI11 2.1)
endif()
if(ACTIMAX_PYTHON)
  find_package(Python 3.10 QUIET COMPONENTS Interpreter Development.Module
               OPTIONAL_COMPONENTS ${SKBUILD_SABI_COMPONENT})
  note_unless(Python_FOUND "the headers of Python 3.10" python3-dev python)
endif()
if(ACTIMAX_TESTS)
  need_package(doctest-dev doctest doctest 2.4)
  need_package(librapidcheck-dev rapidcheck rapidcheck)
endif()
if(ACTIMAX_TESTS AND ACTIMAX_PROGRAM)
  # Debian describes it only to pkg-config, and conda-forge only to CMake.
  find_package(httplib CONFIG QUIET)
  if(NOT TARGET httplib::httplib)
    need_module(libcpp-httplib-dev cpp-httplib cpp_httplib cpp-httplib)
  endif()
endif()
if(ACTIMAX_BENCHMARKS)
  need_package(libbenchmark-dev benchmark benchmark 1.7)
endif()

if(missing)
  list(TRANSFORM missing STRIP)
  list(REMOVE_DUPLICATES missing_from_apt)
  list(JOIN missing ", " missing)
  list(JOIN missing_from_apt " " missing_from_apt)
  list(JOIN missing_from_conda " " missing_from_conda)
  message(FATAL_ERROR
    "These are missing, or older than the version shown: ${missing}.\n"
    "On Debian 12, run:\n"
    "  sudo apt-get install ${missing_from_apt}\n"
    "On any Linux and without root, run this in the source folder, then build afresh:\n"
    "  conda env create -f environment.yml && conda activate actimax\n"
    "If that environment is active already, run:\n"
    "  conda install -c conda-forge ${missing_from_conda}\n")
endif()
