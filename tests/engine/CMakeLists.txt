add_library(engine_drive STATIC drive.c)
target_link_libraries(engine_drive PUBLIC test_support scjmon_check)

scjmon_unit_test(engine engine_drive)
target_link_options(engine_test PRIVATE LINKER:--wrap=calloc,--wrap=reallocarray)

add_executable(engine_speed engine_speed.c)
set_target_properties(engine_speed PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(engine_speed PRIVATE engine_drive)
