# Real-time programs to monitor. Their specs are under specs/.
add_library(target_common STATIC common/load.c common/options.c common/power.c)
target_include_directories(target_common PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(target_common PUBLIC scj_runtime_faulty m)
target_link_options(target_common INTERFACE LINKER:-z,now)

add_executable(scj-medium medium/medium.c)
add_executable(scj-pacemaker pacemaker/heart.c pacemaker/pacemaker.c)
add_executable(scj-autopilot autopilot/autopilot.c autopilot/flight.c)
foreach(program scj-medium scj-pacemaker scj-autopilot)
    target_link_libraries(${program} PRIVATE target_common)
endforeach()
