pkg_check_modules(JANSSON REQUIRED IMPORTED_TARGET GLOBAL jansson)
scjmon_stage(scjmon_check PkgConfig::JANSSON m)
