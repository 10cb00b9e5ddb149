file(GLOB sources CONFIGURE_DEPENDS *.c)
add_executable(scjmon ${sources})
target_compile_definitions(scjmon PRIVATE SCJMON_VERSION="${PROJECT_VERSION}")
target_link_libraries(scjmon PRIVATE
    scjmon_explore
    scjmon_record
    scjmon_infer
    scjmon_regress
    scjmon_refine
    scjmon_report
    scjmon_spec
    scjmon_trace
    scjmon_lint
    ${CMAKE_DL_LIBS}
)
