scjmon_script_test(plugin)
scjmon_script_test(plugin_agreement)
scjmon_script_test(plugin_clocks)
scjmon_script_test(plugin_live)

include(../trace/format.cmake)
scjmon_ctf2_tests(plugin plugin_agreement plugin_clocks plugin_live)
