# A user's project. CI builds it outside the checkout, against the installed package and, given
# ACTIMAX_URL and ACTIMAX_TAG, with FetchContent. It is also one of the project's own tests.
cmake_minimum_required(VERSION 3.25)
project(consumer LANGUAGES CXX)

if(ACTIMAX_URL)
  include(FetchContent)
  FetchContent_Declare(actimax GIT_REPOSITORY ${ACTIMAX_URL} GIT_TAG ${ACTIMAX_TAG})
  FetchContent_MakeAvailable(actimax)
elseif(PROJECT_IS_TOP_LEVEL)
  find_package(actimax 1.0 REQUIRED)
endif()

add_executable(consumer main.cpp)
target_link_libraries(consumer PRIVATE actimax::actimax)

enable_testing()
add_test(NAME consumer_solves_the_example COMMAND consumer)
set_tests_properties(consumer_solves_the_example PROPERTIES
  TIMEOUT 1200
  PASS_REGULAR_EXPRESSION "at least 0\\.[5-9][0-9]* of the best\nsimulated: [1-9]")
