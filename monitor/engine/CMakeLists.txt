scjmon_stage(scjmon_base m)
