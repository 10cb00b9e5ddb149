scjmon_script_test(infer)
scjmon_script_test(infer_loops)
