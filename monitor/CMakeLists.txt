set(CMAKE_C_VISIBILITY_PRESET hidden)

# One static library a stage, named scjmon_<folder>. The arguments are what the stage may use.
function(scjmon_stage)
    get_filename_component(stage ${CMAKE_CURRENT_SOURCE_DIR} NAME)
    file(GLOB sources CONFIGURE_DEPENDS *.c)
    add_library(scjmon_${stage} STATIC ${sources})
    target_include_directories(scjmon_${stage} PUBLIC ${PROJECT_SOURCE_DIR}/monitor)
    target_link_libraries(scjmon_${stage} PUBLIC ${ARGN})
endfunction()

# In pipeline order: a stage includes only stages above it.
add_subdirectory(base)
add_subdirectory(yaml)

# trace
add_subdirectory(trace)
add_subdirectory(infer)

# syntax, spec
add_subdirectory(syntax)
add_subdirectory(types)
add_subdirectory(spec)
add_subdirectory(lint)
add_subdirectory(refine)

add_subdirectory(engine)
add_subdirectory(compile)

# check, report
add_subdirectory(check)
add_subdirectory(report)

# explore
add_subdirectory(explore)

# regress
add_subdirectory(regress)

# record
add_subdirectory(record)

# cli, plugin
add_subdirectory(cli)
add_subdirectory(plugin)
