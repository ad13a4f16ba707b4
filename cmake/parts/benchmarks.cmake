# benchmarks/README.md says how to build and run this.
find_package(benchmark QUIET)
find_package(simdjson QUIET)
if(benchmark_FOUND AND simdjson_FOUND)
  add_executable(json_parsers EXCLUDE_FROM_ALL ${PROJECT_SOURCE_DIR}/benchmarks/json_parsers.cpp)
  target_link_libraries(json_parsers PRIVATE isoproof_formats simdjson::simdjson benchmark::benchmark)
  isoproof_warnings(json_parsers)
endif()
