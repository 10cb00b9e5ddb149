# Programs that know nothing of scjmon. Fortified, as distributions build theirs.
find_package(Threads REQUIRED)
foreach(program plain timed woken)
    add_executable(${program} ${program}.c)
    set_target_properties(${program} PROPERTIES
                          RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
    target_compile_options(${program} PRIVATE -O2 -U_FORTIFY_SOURCE -D_FORTIFY_SOURCE=2)
    target_link_libraries(${program} PRIVATE Threads::Threads rt)
endforeach()

scjmon_script_test(auto)
scjmon_script_test(auto_names)
scjmon_script_test(auto_rt_tests)
scjmon_script_test(auto_timed)
scjmon_script_test(auto_woken)
