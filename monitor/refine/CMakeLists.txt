scjmon_stage(scjmon_spec)
