scjmon_unit_test(input scjmon_yaml)
