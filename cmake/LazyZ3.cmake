# Loading libz3 takes longer than checking most histories, and the default engine seldom needs it.
# So nothing links to it. The solver sees a <z3++.h> of ours, in which each C function is a macro
# that loads the library on first use.
find_file(Z3_SHARED_LIBRARY ${CMAKE_SHARED_LIBRARY_PREFIX}z3${CMAKE_SHARED_LIBRARY_SUFFIX}
          HINTS ${Z3_LIBDIR} ${Z3_LIBRARY_DIRS} REQUIRED)
file(REAL_PATH ${Z3_SHARED_LIBRARY} z3_path)
cmake_path(GET z3_path FILENAME z3_file)

find_file(Z3_CXX_HEADER z3++.h HINTS ${Z3_INCLUDE_DIRS} ${Z3_INCLUDEDIR} REQUIRED)
cmake_path(GET Z3_CXX_HEADER PARENT_PATH z3_include_folder)
file(GLOB z3_headers ${z3_include_folder}/z3*.h)
set(z3_macros "")
foreach(header IN LISTS z3_headers)
  file(READ ${header} text)
  string(REGEX MATCHALL "Z3_API +Z3_[a-z0-9_]+" functions "${text}")
  list(TRANSFORM functions REPLACE "Z3_API +(.*)" "#define \\1(...) ISOPROOF_Z3(\\1)(__VA_ARGS__)\n")
  string(APPEND z3_macros ${functions})
endforeach()

configure_file(${CMAKE_CURRENT_LIST_DIR}/lazy_z3.h.in lazy_z3/z3++.h @ONLY)
target_include_directories(isoproof_solver SYSTEM PRIVATE ${PROJECT_BINARY_DIR}/lazy_z3
                           ${Z3_INCLUDE_DIRS})
target_link_libraries(isoproof_solver PRIVATE ${CMAKE_DL_LIBS})
