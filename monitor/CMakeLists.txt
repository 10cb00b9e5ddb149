set(CMAKE_C_VISIBILITY_PRESET hidden)

# One static library a stage, named scjmon_<folder>. The arguments are what the stage may use.
function(scjmon_stage)
    get_filename_component(stage ${CMAKE_CURRENT_SOURCE_DIR} NAME)
    file(GLOB sources CONFIGURE_DEPENDS *.c)
    add_library(scjmon_${stage} STATIC ${sources})
    target_include_directories(scjmon_${stage} PUBLIC ${PROJECT_SOURCE_DIR}/monitor)
    target_link_libraries(scjmon_${stage} PUBLIC ${ARGN})
endfunction()

# In pipeline order: a stage includes only stages before it.
foreach(stage base yaml trace syntax types spec engine compile lint refine check explore report
              infer regress record cli plugin packaging)
    add_subdirectory(${stage})
endforeach()
