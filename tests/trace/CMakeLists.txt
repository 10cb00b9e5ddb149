pkg_check_modules(LTTNG_UST REQUIRED IMPORTED_TARGET lttng-ust)
add_executable(ticker ticker.c)
set_target_properties(ticker PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(ticker PRIVATE scjmon::probe PkgConfig::LTTNG_UST)

add_library(text_echo STATIC echo.c)
target_include_directories(text_echo PUBLIC ${PROJECT_SOURCE_DIR}/tests)
target_link_libraries(text_echo PUBLIC scjmon_trace)

scjmon_unit_test(text_trace text_echo)
scjmon_unit_test(coverage scjmon_trace)
