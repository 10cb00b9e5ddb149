scjmon_script_test(plugin)
