scjmon_script_test(refine)
