scjmon_stage(scjmon_syntax)
