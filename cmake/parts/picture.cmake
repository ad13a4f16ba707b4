# Compiles the page's style sheets and scripts into the program.
set(page_folder ${PROJECT_SOURCE_DIR}/frontend/picture/page)
set(page_embedder ${PROJECT_SOURCE_DIR}/cmake/EmbedPage.cmake)
set(page_source ${PROJECT_BINARY_DIR}/generated/page_assets.cpp)
file(GLOB page_files CONFIGURE_DEPENDS ${page_folder}/*.css ${page_folder}/*.js)

add_custom_command(OUTPUT ${page_source}
  COMMAND ${CMAKE_COMMAND} -DFOLDER=${page_folder} -DOUTPUT=${page_source} -P ${page_embedder}
  DEPENDS ${page_files} ${page_embedder} COMMENT "Embedding the page's styles and scripts" VERBATIM)
# The library belongs to another folder, whose targets cannot use this folder's rules directly.
add_custom_target(isoproof_page_assets DEPENDS ${page_source})
add_dependencies(isoproof_picture isoproof_page_assets)
target_sources(isoproof_picture PRIVATE ${page_source})
set_source_files_properties(${page_source} TARGET_DIRECTORY isoproof_picture
  PROPERTIES GENERATED ON COMPILE_OPTIONS -Wno-overlength-strings)
