pkg_check_modules(CUNIT REQUIRED IMPORTED_TARGET cunit)

add_library(test_support STATIC support/suite.c)
target_include_directories(test_support PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_compile_definitions(test_support PUBLIC SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_link_libraries(test_support PUBLIC PkgConfig::CUNIT)

# A CUnit program built from <name>_test.c. The other arguments are the libraries that it tests.
function(scjmon_unit_test name)
    add_executable(${name}_test ${name}_test.c)
    set_target_properties(${name}_test PROPERTIES
                          RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
    target_link_libraries(${name}_test PRIVATE test_support ${ARGN})
    add_test(NAME ${name} COMMAND ${name}_test)
endfunction()

# An end-to-end test: <name>_test.sh (see support/e2e.sh) or <name>_test.py, given the build folder.
function(scjmon_script_test name)
    set(script ${CMAKE_CURRENT_SOURCE_DIR}/${name}_test)
    if(EXISTS ${script}.py)
        add_test(NAME ${name} COMMAND /usr/bin/python3 ${script}.py ${PROJECT_BINARY_DIR})
    else()
        add_test(NAME ${name} COMMAND bash ${script}.sh ${PROJECT_BINARY_DIR})
    endif()
    set_tests_properties(${name} PROPERTIES SKIP_RETURN_CODE 77)
endfunction()

# Each folder of tests brings its own list.
file(GLOB lists CONFIGURE_DEPENDS */CMakeLists.txt)
foreach(list ${lists})
    get_filename_component(folder ${list} DIRECTORY)
    add_subdirectory(${folder})
endforeach()
