add_library(runtime_fixture STATIC fixture.c)
target_link_libraries(runtime_fixture PUBLIC test_support scj_runtime)
scjmon_unit_test(runtime_missions runtime_fixture)
scjmon_unit_test(runtime_resources runtime_fixture)

# Programs that the scripts run, from this folder of the build.
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
set(instrumentation ${PROJECT_SOURCE_DIR}/instrumentation)
foreach(program probe_cost probe_user realtime_safety terminations)
    add_executable(${program} ${program}.c)
    target_link_libraries(${program} PRIVATE scj_runtime ${CMAKE_DL_LIBS})
    target_link_options(${program} PRIVATE LINKER:-z,now)
endforeach()
target_include_directories(probe_cost PRIVATE ${instrumentation})

scjmon_script_test(probe_api)
scjmon_script_test(probe_safety)
scjmon_script_test(instrumentation_alone)
scjmon_script_test(runtime_races)
