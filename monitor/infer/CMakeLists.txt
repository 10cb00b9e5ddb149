scjmon_stage(scjmon_report)
