file(GLOB sources CONFIGURE_DEPENDS *.c)
add_library(scjmon_plugin MODULE ${sources})
set_target_properties(scjmon_plugin PROPERTIES PREFIX "" OUTPUT_NAME babeltrace-plugin-scj
                      LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/plugins)
target_compile_definitions(scjmon_plugin PRIVATE VERSION_MAJOR=${PROJECT_VERSION_MAJOR}
                           VERSION_MINOR=${PROJECT_VERSION_MINOR}
                           VERSION_PATCH=${PROJECT_VERSION_PATCH})
target_link_libraries(scjmon_plugin PRIVATE scjmon_report scjmon_trace)
target_link_options(scjmon_plugin PRIVATE LINKER:--no-undefined)
