find_package(Python3 3.10 COMPONENTS Interpreter)
if(Python3_FOUND)
  add_test(NAME benchmarks
           COMMAND Python3::Interpreter ${CMAKE_CURRENT_SOURCE_DIR}/test_run.py)
  add_test(NAME benchmarks-simulators
           COMMAND Python3::Interpreter ${CMAKE_CURRENT_SOURCE_DIR}/test_simulators.py)
  set_tests_properties(benchmarks benchmarks-simulators
                       PROPERTIES SKIP_REGULAR_EXPRESSION "OK .skipped="
                       ENVIRONMENT "ISOPROOF_PROGRAM=${PROJECT_BINARY_DIR}/isoproof")
endif()
