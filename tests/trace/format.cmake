# Runs each of these script tests a second time, as <name>_ctf2, on CTF 2. See format.sh.
function(scjmon_ctf2_tests)
    foreach(name ${ARGN})
        add_test(NAME ${name}_ctf2
                 COMMAND bash ${CMAKE_CURRENT_SOURCE_DIR}/${name}_test.sh ${PROJECT_BINARY_DIR})
        set_tests_properties(${name}_ctf2 PROPERTIES SKIP_RETURN_CODE 77
                             ENVIRONMENT TRACE_FORMAT=ctf-2)
    endforeach()
endfunction()
