scjmon_unit_test(types scjmon_types)
