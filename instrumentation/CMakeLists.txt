# What links into a traced program. This folder also builds alone, for a board that has LTTng-UST
# and nothing else: cmake -S instrumentation -B build
cmake_minimum_required(VERSION 3.18)
if(CMAKE_SOURCE_DIR STREQUAL CMAKE_CURRENT_SOURCE_DIR)
    project(scj VERSION 0.1.0 LANGUAGES C)
    if(NOT CMAKE_BUILD_TYPE)
        set(CMAKE_BUILD_TYPE RelWithDebInfo CACHE STRING "Build type" FORCE)
    endif()
    set(CMAKE_C_STANDARD 11)
    add_compile_definitions(_GNU_SOURCE)
endif()

include(GNUInstallDirs)
find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)
pkg_check_modules(LTTNG_UST REQUIRED IMPORTED_TARGET lttng-ust>=2.13)

# Symbols are bound at load time, so that no job pays for the first use of a function.
function(scj_library target name)
    add_library(${target} SHARED ${ARGN})
    add_library(scjmon::${name} ALIAS ${target})
    set_target_properties(${target} PROPERTIES
                          OUTPUT_NAME scj-${name} EXPORT_NAME ${name}
                          VERSION ${PROJECT_VERSION} SOVERSION 0 C_VISIBILITY_PRESET hidden)
    target_include_directories(${target} PRIVATE ${CMAKE_CURRENT_SOURCE_DIR} PUBLIC
                               $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
                               $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
    target_link_libraries(${target} PRIVATE Threads::Threads)
    target_link_options(${target} PRIVATE LINKER:-z,now)
endfunction()

# The probe library stands in for some functions of the C library, and so must be searched first,
# also by a program that names only this target. The loader puts an auxiliary just before its user.
function(bring_probes_forward target)
    target_link_options(${target} PRIVATE LINKER:--auxiliary=$<TARGET_SONAME_FILE_NAME:scj_probe>)
endfunction()

scj_library(scj_probe probe probes/log.c probes/provider.c probes/stack.c
            tracer/descriptors.c tracer/fork.c tracer/last_thread.c tracer/listeners.c
            tracer/memory.c tracer/privileges.c tracer/settings.c tracer/small_stacks.c
            tracer/tracker.c tracer/warning.c)
target_compile_options(scj_probe PRIVATE -funwind-tables)
target_link_libraries(scj_probe PRIVATE PkgConfig::LTTNG_UST ${CMAKE_DL_LIBS})
# LTTng-UST cannot safely lose a provider while threads are tracing.
target_link_options(scj_probe PRIVATE LINKER:-z,nodelete)

set(runtime_sources runtime/area.c runtime/context.c runtime/handler.c runtime/lock.c
                    runtime/mission.c runtime/program.c runtime/safelet.c runtime/system.c)
scj_library(scj_runtime runtime ${runtime_sources})
target_link_libraries(scj_runtime PUBLIC scj_probe)
bring_probes_forward(scj_runtime)

# The preload shim defines functions of the C library, so it must see their plain declarations. A
# thread that is cancelled in one of them unwinds through it.
function(shim_part target)
    set_target_properties(${target} PROPERTIES C_VISIBILITY_PRESET hidden
                                               POSITION_INDEPENDENT_CODE ON)
    target_include_directories(${target} PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
    target_compile_options(${target} PRIVATE -U_FORTIFY_SOURCE -ftls-model=initial-exec
                                             -funwind-tables)
    target_link_libraries(${target} PRIVATE scj_probe Threads::Threads rt ${CMAKE_DL_LIBS})
endfunction()

add_library(scjmon_auto MODULE
            auto/handler.c auto/instant.c auto/names.c auto/roles.c auto/thread.c auto/timers.c
            auto/wait.c auto/wakeups.c
            auto/calls/conditions.c auto/calls/descriptors.c auto/calls/ends.c auto/calls/futexes.c
            auto/calls/polls.c auto/calls/process_timers.c auto/calls/signals.c auto/calls/sleeps.c
            auto/calls/threads.c auto/calls/transfers.c)
shim_part(scjmon_auto)
set_target_properties(scjmon_auto PROPERTIES OUTPUT_NAME scjmon-auto)
target_link_options(scjmon_auto PRIVATE LINKER:-z,now
                    LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/auto/versions.map)
bring_probes_forward(scjmon_auto)

# The options come last, and so overrule the toolchain's choice of a width.
function(add_timed_calls target)
    add_library(${target} OBJECT auto/calls/timed_settings.c auto/calls/timed_waits.c)
    shim_part(${target})
    target_compile_options(${target} PRIVATE -U_TIME_BITS ${ARGN})
    target_link_libraries(scjmon_auto PRIVATE ${target})
endfunction()

add_timed_calls(scjmon_auto_timed)
include(CheckFunctionExists)
check_function_exists(__nanosleep64 SCJ_HAS_TWO_WIDTHS_OF_TIME)
if(SCJ_HAS_TWO_WIDTHS_OF_TIME)
    add_timed_calls(scjmon_auto_timed_64 -D_TIME_BITS=64 -D_FILE_OFFSET_BITS=64)
    target_compile_definitions(scjmon_auto PRIVATE _TIME_BITS=64 _FILE_OFFSET_BITS=64)
endif()

# The runtime with its injectable faults, for the targets. It is never installed.
add_library(scj_runtime_faulty STATIC EXCLUDE_FROM_ALL ${runtime_sources})
target_compile_definitions(scj_runtime_faulty PRIVATE SCJ_FAULTS)
target_include_directories(scj_runtime_faulty PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(scj_runtime_faulty PUBLIC scj_probe Threads::Threads)

add_subdirectory(package)
