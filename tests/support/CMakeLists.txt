scjmon_script_test(stalls)
scjmon_script_test(omissions)
