scjmon_unit_test(pictures scjmon_report)
scjmon_script_test(html)
scjmon_script_test(trace_event)
