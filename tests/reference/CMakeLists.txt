scjmon_unit_test(reference scjmon_check)
target_sources(reference_test PRIVATE data.c generator.c interpreter.c rules.c traces.c)
