cmake_minimum_required(VERSION 3.25)
project(isoproof VERSION 0.1.0 LANGUAGES CXX
        DESCRIPTION "Verifier for database isolation and consistency")

# Inside another project, only the library is built, and nothing is tested or installed.
include(CMakeDependentOption)
option(ISOPROOF_PROGRAM "Build the isoproof program" ${PROJECT_IS_TOP_LEVEL})
option(ISOPROOF_INSTALL "Add install rules" ${PROJECT_IS_TOP_LEVEL})
cmake_dependent_option(ISOPROOF_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL} ISOPROOF_PROGRAM OFF)
option(ISOPROOF_WERROR "Treat compiler warnings as errors" OFF)
option(ISOPROOF_SANITIZE "Build with ASan, UBSan and the costly assertions" OFF)
set(ISOPROOF_CORPUS "" CACHE PATH "Folder of public histories for the corpus tests")

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
if(PROJECT_IS_TOP_LEVEL)
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
endif()

# Most of a file's compile time goes into the standard headers, so a folder's files share them.
if(NOT DEFINED CMAKE_UNITY_BUILD)
  set(CMAKE_UNITY_BUILD ON)
endif()
set(CMAKE_UNITY_BUILD_BATCH_SIZE 16)
if(ISOPROOF_SANITIZE)
  add_compile_options(-O1 -g1 -fsanitize=address,undefined -fno-sanitize-recover=all)
  add_link_options(-fsanitize=address,undefined)
  add_compile_definitions(ISOPROOF_AUDITS _GLIBCXX_ASSERTIONS)
endif()

include(cmake/Dependencies.cmake)
include(cmake/Layers.cmake)

isoproof_layer(support USES fmt::fmt Threads::Threads)
isoproof_layer(model USES isoproof_support)
isoproof_layer(kernel USES isoproof_model)
isoproof_layer(research/classical USES isoproof_kernel)
isoproof_layer(solver USES isoproof_support PRIVATE PkgConfig::Z3)
isoproof_layer(encodings USES isoproof_model isoproof_solver)
isoproof_layer(checker USES isoproof_encodings isoproof_kernel)
isoproof_layer(evidence USES isoproof_checker)
add_subdirectory(frontend)

if(ISOPROOF_INSTALL)
  include(cmake/Install.cmake)
endif()

# Each optional part (fuzzers, packaging, ...) is one file that holds its own switch.
if(PROJECT_IS_TOP_LEVEL AND ISOPROOF_PROGRAM)
  file(GLOB isoproof_parts CONFIGURE_DEPENDS cmake/parts/*.cmake)
  foreach(part IN LISTS isoproof_parts)
    include(${part})
  endforeach()
endif()

if(ISOPROOF_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
