execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir
                OUTPUT_VARIABLE nanobind_ROOT OUTPUT_STRIP_TRAILING_WHITESPACE)
find_package(nanobind CONFIG REQUIRED)

# nanobind compiles its own sources in this folder, and they are not ours to warn about.
get_directory_property(warnings COMPILE_OPTIONS)
set_directory_properties(PROPERTIES COMPILE_OPTIONS "")

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
nanobind_add_module(extension NB_DOMAIN actimax STABLE_ABI NOMINSIZE NB_SUPPRESS_WARNINGS ${sources})
target_compile_options(extension PRIVATE ${warnings})
target_link_libraries(extension PRIVATE commands)
# The process may hold other builds of the library, so none of its symbols is exported.
target_link_options(extension PRIVATE LINKER:--exclude-libs,ALL)

# build/python holds a package that can be imported, with links to the checkout's Python files.
set(package ${PROJECT_BINARY_DIR}/python/actimax)
set_target_properties(extension PROPERTIES OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY ${package})
file(MAKE_DIRECTORY ${package})
file(GLOB modules CONFIGURE_DEPENDS actimax/*.py actimax/*.pyi actimax/py.typed)
foreach(module IN LISTS modules)
  cmake_path(GET module FILENAME name)
  file(CREATE_LINK ${module} ${package}/${name} SYMBOLIC)
endforeach()

if(SKBUILD)
  install(TARGETS extension LIBRARY DESTINATION actimax)
endif()
