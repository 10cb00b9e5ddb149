scjmon_stage()
