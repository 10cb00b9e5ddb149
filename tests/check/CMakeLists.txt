add_library(check_fixture STATIC fixture.c)
target_link_libraries(check_fixture PUBLIC test_support scjmon_report)

scjmon_unit_test(checker check_fixture)
scjmon_unit_test(causes check_fixture)

add_executable(workload workload.c)
set_target_properties(workload PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(workload PRIVATE scjmon::probe)

scjmon_script_test(check_command)
scjmon_script_test(check_limits)
scjmon_script_test(planted_causes)
scjmon_script_test(run)
scjmon_script_test(run_faults)
scjmon_script_test(wording)
