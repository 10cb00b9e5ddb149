scjmon_unit_test(syntax scjmon_syntax)
scjmon_script_test(language)
scjmon_script_test(paper)
