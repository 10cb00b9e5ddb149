add_executable(loops loops.c)
set_target_properties(loops PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})

scjmon_script_test(linear)
