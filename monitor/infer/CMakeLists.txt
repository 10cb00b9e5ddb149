scjmon_stage(scjmon_trace)
