scjmon_stage(scjmon_syntax scjmon_types scjmon_yaml)

file(GLOB framework CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/specs/framework/*.circus)
set(embedded ${CMAKE_CURRENT_BINARY_DIR}/embedded_framework.c)
add_custom_command(OUTPUT ${embedded}
    COMMAND ${CMAKE_COMMAND} "-DFILES=${framework}" -DOUTPUT=${embedded}
            -P ${CMAKE_CURRENT_SOURCE_DIR}/embed.cmake
    DEPENDS ${framework} embed.cmake
    COMMENT "Embedding specs/framework"
    VERBATIM)
target_sources(scjmon_spec PRIVATE ${embedded})
