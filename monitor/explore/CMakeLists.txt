scjmon_stage(scjmon_check)
