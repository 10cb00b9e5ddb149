cmake_minimum_required(VERSION 3.21)
project(scjmon VERSION 0.1.0 LANGUAGES C
        DESCRIPTION "Timing monitor for real-time Linux programs")

option(SCJMON_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(SCJMON_WERROR "Treat warnings as errors" OFF)
set(SCJMON_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE RelWithDebInfo CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)

add_compile_definitions(_GNU_SOURCE)
add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wstrict-prototypes
                    -Wmissing-prototypes -Wformat=2 -Wundef -Wvla)
if(SCJMON_WERROR)
    add_compile_options(-Werror)
endif()
if(SCJMON_SANITIZE)
    add_compile_options(-fsanitize=${SCJMON_SANITIZE} -fno-sanitize-recover=all
                        -fno-omit-frame-pointer)
    add_link_options(-fsanitize=${SCJMON_SANITIZE})
endif()

include(GNUInstallDirs)
find_package(PkgConfig REQUIRED)

add_subdirectory(instrumentation)
add_subdirectory(monitor)
add_subdirectory(targets)
if(SCJMON_TESTS)
    enable_testing()
    add_subdirectory(tests)
endif()
