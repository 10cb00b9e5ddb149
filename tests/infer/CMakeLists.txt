scjmon_script_test(infer)
