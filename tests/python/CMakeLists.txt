if(NOT ACTIMAX_PYTHON OR NOT ACTIMAX_PROGRAM)
  return()
endif()

file(GLOB files CONFIGURE_DEPENDS test_*.py)
foreach(file IN LISTS files)
  cmake_path(GET file STEM stem)
  add_python_test("python: ${stem}" ${file})
endforeach()
