scjmon_unit_test(base scjmon_base)
scjmon_unit_test(fine_time scjmon_base)
scjmon_unit_test(wide scjmon_base)
