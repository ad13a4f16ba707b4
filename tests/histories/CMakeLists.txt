# Labelled, random and mutated histories, for any suite that links this.
add_library(isoproof_test_histories STATIC cases.cpp draft.cpp random_history.cpp random_scans.cpp)
target_include_directories(isoproof_test_histories PUBLIC ${PROJECT_SOURCE_DIR})
target_link_libraries(isoproof_test_histories PUBLIC isoproof_formats isoproof_brute_force isoproof_classical)
target_compile_definitions(isoproof_test_histories
                           PRIVATE ISOPROOF_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_compile_options(isoproof_test_histories PRIVATE -O0)
