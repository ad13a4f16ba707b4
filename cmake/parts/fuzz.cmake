# One libFuzzer program for each tests/fuzz/*_fuzzer.cpp. docs/formats.md says how to run them.
option(ISOPROOF_FUZZ "Build the fuzzers, with ASan and UBSan (needs clang)" OFF)

file(GLOB fuzzer_sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/tests/fuzz/*_fuzzer.cpp)

if(ISOPROOF_FUZZ)
  set(sanitizers -fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all)
  foreach(layer IN ITEMS support model formats)
    target_compile_options(isoproof_${layer} PUBLIC ${sanitizers} -D_GLIBCXX_ASSERTIONS)
    target_link_options(isoproof_${layer} PUBLIC ${sanitizers})
  endforeach()

  add_custom_target(fuzzers)
  foreach(source IN LISTS fuzzer_sources)
    cmake_path(GET source STEM name)
    add_executable(${name} ${source})
    target_include_directories(${name} PRIVATE ${PROJECT_SOURCE_DIR})
    target_link_libraries(${name} PRIVATE isoproof_formats)
    target_link_options(${name} PRIVATE -fsanitize=fuzzer)
    add_dependencies(fuzzers ${name})
  endforeach()
elseif(ISOPROOF_TESTS)
  # Tells the linters how these files compile.
  add_library(fuzzer_objects OBJECT EXCLUDE_FROM_ALL ${fuzzer_sources})
  target_include_directories(fuzzer_objects PRIVATE ${PROJECT_SOURCE_DIR})
  target_link_libraries(fuzzer_objects PRIVATE isoproof_formats)
  set_target_properties(fuzzer_objects PROPERTIES UNITY_BUILD OFF)
endif()
