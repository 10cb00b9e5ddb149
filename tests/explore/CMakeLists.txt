scjmon_script_test(refines)
scjmon_script_test(simulate)
scjmon_script_test(compile)
