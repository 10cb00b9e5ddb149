# A program that knows nothing of scjmon. Fortified, as distributions build theirs.
find_package(Threads REQUIRED)
add_executable(plain plain.c)
set_target_properties(plain PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
target_compile_options(plain PRIVATE -O2 -U_FORTIFY_SOURCE -D_FORTIFY_SOURCE=2)
target_link_libraries(plain PRIVATE Threads::Threads)

scjmon_script_test(auto)
scjmon_script_test(auto_rt_tests)
