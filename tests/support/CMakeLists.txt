scjmon_script_test(stalls)
