find_package(GTest REQUIRED)
include(GoogleTest)

# Makes the calling folder's sources the test program test_<name>, linked to the given libraries.
function(isoproof_test name)
  file(GLOB sources CONFIGURE_DEPENDS *.cpp)
  add_executable(test_${name} ${sources})
  target_include_directories(test_${name} PRIVATE ${PROJECT_SOURCE_DIR})
  target_link_libraries(test_${name} PRIVATE ${ARGN} GTest::gtest_main)
  target_compile_definitions(test_${name} PRIVATE ISOPROOF_SOURCE_DIR="${PROJECT_SOURCE_DIR}"
                             ISOPROOF_PROGRAM="${PROJECT_BINARY_DIR}/isoproof")
  # Test code is slow to optimise and gains nothing from it.
  target_compile_options(test_${name} PRIVATE -O0)
  # One CTest test for each, so that one that is skipped shows as skipped.
  gtest_discover_tests(test_${name} TEST_PREFIX ${name}/ DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60
                       NO_PRETTY_VALUES PROPERTIES ENVIRONMENT "ISOPROOF_CORPUS=${ISOPROOF_CORPUS}")
endfunction()

file(GLOB suites CONFIGURE_DEPENDS */CMakeLists.txt)
foreach(suite IN LISTS suites)
  cmake_path(GET suite PARENT_PATH folder)
  add_subdirectory(${folder})
endforeach()
