pkg_check_modules(LTTNG_UST REQUIRED IMPORTED_TARGET lttng-ust)
add_executable(record_subject subject.c)
set_target_properties(record_subject PROPERTIES
                      RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(record_subject PRIVATE scjmon::probe PkgConfig::LTTNG_UST)

add_executable(unfinished_event unfinished_event.c)
set_target_properties(unfinished_event PROPERTIES
                      RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
target_include_directories(unfinished_event PRIVATE ${PROJECT_SOURCE_DIR}/tests)
target_link_libraries(unfinished_event PRIVATE PkgConfig::LTTNG_UST ${CMAKE_DL_LIBS})

add_executable(record_threads threads.c)
set_target_properties(record_threads PROPERTIES
                      RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
find_package(Threads REQUIRED)
target_link_libraries(record_threads PRIVATE Threads::Threads)

scjmon_script_test(record)
scjmon_script_test(stats)
scjmon_script_test(unseen)
scjmon_script_test(record_users)
scjmon_script_test(lifetimes)
scjmon_script_test(unfinished_event)
