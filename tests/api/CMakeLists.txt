isoproof_test(api isoproof::isoproof)
# Building the example here too puts it under the warnings and the linter.
target_sources(test_api PRIVATE ${PROJECT_SOURCE_DIR}/examples/gtest-project/bank_test.cpp)

if(ISOPROOF_INSTALL AND ISOPROOF_PROGRAM)
  add_test(NAME install COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/install_test.sh ${PROJECT_BINARY_DIR})
  set_tests_properties(install PROPERTIES ENVIRONMENT
                       "CXX=${CMAKE_CXX_COMPILER};CXXFLAGS=${CMAKE_CXX_FLAGS}")
endif()
