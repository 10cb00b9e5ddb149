# A project outside scjmon. Given SCJMON_URL it fetches the libraries, and otherwise finds them.
cmake_minimum_required(VERSION 3.21)
project(control LANGUAGES C)

if(SCJMON_URL)
    include(FetchContent)
    FetchContent_Declare(scjmon GIT_REPOSITORY ${SCJMON_URL} GIT_TAG main)
    FetchContent_MakeAvailable(scjmon)
else()
    find_package(scjmon 0.1 REQUIRED)
endif()

add_executable(control control.c)
target_link_libraries(control PRIVATE scjmon::runtime)

if(TARGET scjmon::scjmon)
    enable_testing()
    add_test(NAME timing
             COMMAND scjmon::scjmon run ${PROJECT_SOURCE_DIR}/control.yaml -- $<TARGET_FILE:control>)
endif()
