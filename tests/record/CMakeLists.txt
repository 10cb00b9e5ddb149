pkg_check_modules(LTTNG_UST REQUIRED IMPORTED_TARGET lttng-ust)
add_executable(record_subject subject.c)
set_target_properties(record_subject PROPERTIES
                      RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(record_subject PRIVATE scjmon::probe PkgConfig::LTTNG_UST)

scjmon_script_test(record)
scjmon_script_test(record_users)
scjmon_script_test(lifetimes)
