pkg_check_modules(BABELTRACE REQUIRED IMPORTED_TARGET GLOBAL babeltrace2)
find_package(Threads REQUIRED)
scjmon_stage(scjmon_base PkgConfig::BABELTRACE Threads::Threads)
