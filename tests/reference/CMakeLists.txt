scjmon_unit_test(reference scjmon_check)
target_sources(reference_test PRIVATE generator.c interpreter.c rules.c)
