isoproof_layer(frontend/formats USES isoproof_model PRIVATE ZLIB::ZLIB PkgConfig::ZSTD)

isoproof_layer(frontend/api PRIVATE isoproof_evidence isoproof_classical isoproof_formats)
target_sources(isoproof_api PUBLIC FILE_SET HEADERS BASE_DIRS ${PROJECT_SOURCE_DIR}/include
               FILES ${PROJECT_SOURCE_DIR}/include/isoproof/isoproof.h)
target_compile_features(isoproof_api PUBLIC cxx_std_20)
set_target_properties(isoproof_api PROPERTIES EXPORT_NAME isoproof)
add_library(isoproof::isoproof ALIAS isoproof_api)

if(NOT ISOPROOF_PROGRAM)
  return()
endif()

set(Boost_USE_STATIC_LIBS ON)
find_package(Boost REQUIRED COMPONENTS program_options)

isoproof_layer(research/brute_force USES isoproof_kernel)
isoproof_layer(research/generate USES isoproof_model)
isoproof_layer(frontend/record USES isoproof_model PRIVATE ${CMAKE_DL_LIBS})
include(${PROJECT_SOURCE_DIR}/cmake/Drivers.cmake)
isoproof_layer(research/compare USES isoproof_evidence isoproof_classical isoproof_brute_force)
isoproof_layer(frontend/report USES isoproof_evidence isoproof_classical isoproof_formats)
isoproof_layer(frontend/verify USES isoproof_report isoproof_brute_force)
isoproof_layer(frontend/campaign USES isoproof_report)
isoproof_layer(frontend/picture USES isoproof_report)
target_compile_definitions(isoproof_picture PRIVATE ISOPROOF_VERSION="${PROJECT_VERSION}")

file(GLOB_RECURSE commands CONFIGURE_DEPENDS commands/*.cpp)
add_executable(isoproof ${commands})
# Its operator new must not be inlined into its neighbours.
set_source_files_properties(commands/heap.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
target_include_directories(isoproof PRIVATE ${PROJECT_SOURCE_DIR})
target_compile_definitions(isoproof PRIVATE ISOPROOF_VERSION="${PROJECT_VERSION}")
target_link_libraries(isoproof PRIVATE isoproof_picture isoproof_compare isoproof_generate
                      isoproof_record isoproof_verify isoproof_campaign
                      Boost::program_options)
set_target_properties(isoproof PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
isoproof_warnings(isoproof)

# These spend no time that anyone would notice, and take half as long to compile this way.
foreach(target isoproof isoproof_api isoproof_campaign isoproof_picture
               isoproof_record isoproof_report isoproof_verify)
  target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:-O1>)
endforeach()

# Building the program makes everything that `cmake --install` needs.
add_dependencies(isoproof isoproof_api)
add_custom_command(TARGET isoproof POST_BUILD VERBATIM
                   COMMAND sh ${PROJECT_SOURCE_DIR}/packaging/manual.sh $<TARGET_FILE:isoproof>
                           ${PROJECT_BINARY_DIR}/isoproof.1)
