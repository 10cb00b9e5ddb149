scjmon_script_test(cases)
