pkg_check_modules(BABELTRACE REQUIRED IMPORTED_TARGET GLOBAL babeltrace2)
scjmon_stage(scjmon_base PkgConfig::BABELTRACE)
