# The outside program is built here too, so that the project's warnings and lint cover it.
add_executable(outside_program consumer/control.c)
set_target_properties(outside_program PROPERTIES
                      RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(outside_program PRIVATE scjmon::runtime)

scjmon_script_test(install)
scjmon_script_test(deb)
scjmon_script_test(manual)
scjmon_script_test(tutorial)
# These all write one list of files in the build folder.
set_tests_properties(install deb tutorial PROPERTIES RESOURCE_LOCK install_manifest)
