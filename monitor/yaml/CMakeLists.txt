pkg_check_modules(YAML REQUIRED IMPORTED_TARGET yaml-0.1)
scjmon_stage(scjmon_base PkgConfig::YAML)
