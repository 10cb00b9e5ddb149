scjmon_script_test(refines)
