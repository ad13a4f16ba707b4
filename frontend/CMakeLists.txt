isoproof_layer(frontend/formats USES isoproof_model
               PRIVATE simdjson::simdjson ZLIB::ZLIB PkgConfig::ZSTD)
isoproof_layer(frontend/generate USES isoproof_model)
isoproof_layer(frontend/record USES isoproof_model PRIVATE ${CMAKE_DL_LIBS})
include(${PROJECT_SOURCE_DIR}/cmake/Drivers.cmake)
isoproof_layer(frontend/compare USES isoproof_encodings)
isoproof_layer(frontend/explain USES isoproof_encodings)
isoproof_layer(frontend/report USES isoproof_explain isoproof_formats PRIVATE simdjson::simdjson)
isoproof_layer(frontend/picture USES isoproof_report)

file(GLOB_RECURSE commands CONFIGURE_DEPENDS commands/*.cpp)
add_executable(isoproof ${commands})
target_include_directories(isoproof PRIVATE ${PROJECT_SOURCE_DIR})
target_compile_definitions(isoproof PRIVATE ISOPROOF_VERSION="${PROJECT_VERSION}")
target_link_libraries(isoproof PRIVATE isoproof_picture isoproof_compare isoproof_generate
                      isoproof_record Boost::program_options simdjson::simdjson)
set_target_properties(isoproof PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
isoproof_warnings(isoproof)
