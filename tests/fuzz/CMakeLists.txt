# A fuzzer built from <name>_fuzz.c. The other arguments are the libraries that it tests. Its seeds
# and reproducers are in <name>/, and <name>.dict may list words for it to try. Under `./dev fuzz`
# libFuzzer drives it; in any other build it replays its folder, as the test fuzz_<name>.
function(scjmon_fuzzer name)
    add_executable(${name}_fuzz ${name}_fuzz.c)
    set_target_properties(${name}_fuzz PROPERTIES
                          RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
    target_include_directories(${name}_fuzz PRIVATE ${PROJECT_SOURCE_DIR}/tests)
    target_link_libraries(${name}_fuzz PRIVATE ${ARGN})
    if(SCJMON_SANITIZE MATCHES fuzzer)
        target_link_options(${name}_fuzz PRIVATE -fsanitize=fuzzer)
    else()
        target_link_libraries(${name}_fuzz PRIVATE fuzz_replay)
        add_test(NAME fuzz_${name} COMMAND ${name}_fuzz ${CMAKE_CURRENT_SOURCE_DIR}/${name})
    endif()
endfunction()

add_library(fuzz_replay OBJECT replay.c)
target_include_directories(fuzz_replay PRIVATE ${PROJECT_SOURCE_DIR}/tests)
target_link_libraries(fuzz_replay PUBLIC scjmon_base)

add_library(fuzz_model STATIC model.c)
target_include_directories(fuzz_model PRIVATE ${PROJECT_SOURCE_DIR}/tests)
target_link_libraries(fuzz_model PUBLIC scjmon_types)

add_library(fuzz_spec_files STATIC spec_files.c)
target_include_directories(fuzz_spec_files PRIVATE ${PROJECT_SOURCE_DIR}/tests)
target_link_libraries(fuzz_spec_files PUBLIC scjmon_yaml)

scjmon_fuzzer(circus fuzz_model)
scjmon_fuzzer(latex fuzz_model)
scjmon_fuzzer(spec fuzz_spec_files scjmon_lint)
scjmon_fuzzer(monitor fuzz_spec_files scjmon_report)
scjmon_fuzzer(text_trace text_echo)
scjmon_fuzzer(refine scjmon_refine)
scjmon_fuzzer(regress scjmon_regress)
target_compile_definitions(regress_fuzz PRIVATE SOURCE_DIR="${PROJECT_SOURCE_DIR}")
