isoproof_test(picture isoproof_picture)

find_package(Python3 REQUIRED COMPONENTS Interpreter)
add_test(NAME picture_files COMMAND Python3::Interpreter -B -m unittest
         WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
set_tests_properties(picture_files PROPERTIES ENVIRONMENT "ISOPROOF=$<TARGET_FILE:isoproof>")
