# A compiler and every library, from conda-forge and without root. See docs/install.md.
name: actimax
channels:
  - conda-forge
  - nodefaults
dependencies:
  - gxx
  - binutils
  - sysroot_linux-64=2.28 # The oldest glibc that the program and the wheel will run on.
  - cmake
  - ninja
  - pkg-config
  - python=3.12 # The first whose wheel serves every later one.
  - pip
  # The library
  - tbb-devel
  - fmt
  - libhwy
  - libarchive=*=lgpl* # The other build would bring GPL code into the wheel.
  - bzip2
  - liblzma-devel
  - expat
  - libiconv
  - nlohmann_json
  - isa-l
  - xxhash
  - zstd
  - libutf8proc
  # The program
  - libcurl
  - rapidjson
  - cli11
  # Tests and benchmarks
  - doctest
  - rapidcheck
  - cpp-httplib
  - benchmark
