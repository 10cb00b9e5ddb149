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

scj_library(scj_probe probe probes/fork.c probes/log.c probes/provider.c)
target_link_libraries(scj_probe PRIVATE PkgConfig::LTTNG_UST)
# LTTng-UST cannot safely lose a provider while threads are tracing.
target_link_options(scj_probe PRIVATE LINKER:-z,nodelete)

set(runtime_sources runtime/area.c runtime/context.c runtime/handler.c runtime/lock.c
                    runtime/mission.c runtime/program.c runtime/safelet.c runtime/system.c)
scj_library(scj_runtime runtime ${runtime_sources})
target_link_libraries(scj_runtime PUBLIC scj_probe)

# The preload shim. It defines functions of the C library, so it must see their plain declarations.
add_library(scjmon_auto MODULE auto/handler.c auto/instant.c auto/libc.c auto/names.c auto/polls.c
                               auto/sleeps.c auto/thread.c auto/timers.c)
set_target_properties(scjmon_auto PROPERTIES OUTPUT_NAME scjmon-auto C_VISIBILITY_PRESET hidden)
target_include_directories(scjmon_auto PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
target_compile_options(scjmon_auto PRIVATE -U_FORTIFY_SOURCE -U_TIME_BITS -ftls-model=initial-exec)
target_link_libraries(scjmon_auto PRIVATE scj_probe Threads::Threads ${CMAKE_DL_LIBS})
target_link_options(scjmon_auto PRIVATE LINKER:-z,now)

# The runtime with its injectable faults, for the targets. It is never installed.
add_library(scj_runtime_faulty STATIC EXCLUDE_FROM_ALL ${runtime_sources})
target_compile_definitions(scj_runtime_faulty PRIVATE SCJ_FAULTS)
target_include_directories(scj_runtime_faulty PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(scj_runtime_faulty PUBLIC scj_probe Threads::Threads)

add_subdirectory(package)
