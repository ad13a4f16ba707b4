function(isoproof_warnings target)
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wpedantic -Wshadow -Wconversion
                         -Wno-sign-conversion -Wno-missing-field-initializers -Werror=switch
                         # In a unity build, GCC takes a coroutine for part of a header.
                         $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>
                         $<$<BOOL:${ISOPROOF_WERROR}>:-Werror>)
endfunction()

# Makes the folder `path` the library isoproof_<last part of path>. A layer's include root holds a
# link to that folder alone, so including a layer that is not under USES fails to compile.
function(isoproof_layer path)
  cmake_parse_arguments(PARSE_ARGV 1 layer "" "" "USES;PRIVATE")
  cmake_path(GET path FILENAME name)
  set(folder ${PROJECT_SOURCE_DIR}/${path})
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.cpp)

  set(root ${PROJECT_BINARY_DIR}/layers/${name})
  cmake_path(GET path PARENT_PATH parent)
  file(MAKE_DIRECTORY ${root}/${parent})
  file(CREATE_LINK ${folder} ${root}/${path} SYMBOLIC)

  if(NOT sources)
    add_library(isoproof_${name} INTERFACE)
    target_include_directories(isoproof_${name} INTERFACE $<BUILD_INTERFACE:${root}>)
    target_link_libraries(isoproof_${name} INTERFACE ${layer_USES})
    return()
  endif()
  add_library(isoproof_${name} STATIC ${sources})
  target_include_directories(isoproof_${name} PUBLIC $<BUILD_INTERFACE:${root}>)
  target_link_libraries(isoproof_${name} PUBLIC ${layer_USES} PRIVATE ${layer_PRIVATE})
  isoproof_warnings(isoproof_${name})
endfunction()
