cmake_minimum_required(VERSION 3.25)
project(bank_test LANGUAGES CXX)

set(ISOPROOF_GIT_URL "" CACHE STRING "Fetch isoproof from here, instead of using an installed one")
set(ISOPROOF_GIT_TAG main CACHE STRING "The branch, tag or commit to fetch")

if(ISOPROOF_GIT_URL)
  include(FetchContent)
  FetchContent_Declare(isoproof GIT_REPOSITORY ${ISOPROOF_GIT_URL} GIT_TAG ${ISOPROOF_GIT_TAG})
  FetchContent_MakeAvailable(isoproof)
else()
  find_package(isoproof REQUIRED)
endif()
find_package(GTest REQUIRED)

add_executable(bank_test bank_test.cpp)
target_link_libraries(bank_test PRIVATE isoproof::isoproof GTest::gtest_main)

enable_testing()
add_test(NAME bank_test COMMAND bank_test)
