add_library(spec_fixture STATIC fixture.c)
target_link_libraries(spec_fixture PUBLIC test_support scjmon_spec)

scjmon_unit_test(yaml_spec spec_fixture)
scjmon_unit_test(paragraphs spec_fixture)
scjmon_script_test(lint)
scjmon_script_test(spec_manual)
scjmon_script_test(framework)
scjmon_script_test(medium_model)
