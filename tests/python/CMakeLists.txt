if(NOT ACTIMAX_PYTHON OR NOT ACTIMAX_PROGRAM)
  return()
endif()

# One ctest entry for each file. The package is the one in the build folder.
file(GLOB files CONFIGURE_DEPENDS test_*.py)
foreach(file IN LISTS files)
  cmake_path(GET file STEM stem)
  add_test(NAME "python: ${stem}" COMMAND ${Python_EXECUTABLE} -m pytest -q ${file})
  set_property(TEST "python: ${stem}" PROPERTY ENVIRONMENT
               PYTHONPATH=${PROJECT_BINARY_DIR}/python ACTIMAX_PROGRAM=$<TARGET_FILE:program>)
endforeach()
