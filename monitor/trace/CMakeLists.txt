pkg_check_modules(BABELTRACE REQUIRED IMPORTED_TARGET GLOBAL babeltrace2)
find_package(Threads REQUIRED)
scjmon_stage(scjmon_base PkgConfig::BABELTRACE Threads::Threads)

# The library's headers have no version macros. See library.h.
if(BABELTRACE_VERSION VERSION_GREATER_EQUAL 2.1)
    target_compile_definitions(scjmon_trace PUBLIC HAVE_BABELTRACE_2_1)
endif()
