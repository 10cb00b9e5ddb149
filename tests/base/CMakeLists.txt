scjmon_unit_test(base scjmon_base)
