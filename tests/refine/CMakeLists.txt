scjmon_script_test(refine)
scjmon_script_test(derived)
scjmon_script_test(phases)
