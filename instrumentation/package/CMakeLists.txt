# Installs the libraries with their headers, and the files by which CMake and pkg-config find them.
# Every path in those is relative, so an installation can be moved.
include(CMakePackageConfigHelpers)
set(cmake_folder ${CMAKE_INSTALL_LIBDIR}/cmake/scjmon)

set_target_properties(scj_runtime PROPERTIES INSTALL_RPATH $ORIGIN)
install(TARGETS scj_probe scj_runtime EXPORT scjmon-libraries)

# The shim is preloaded, never linked, so it stays out of the linker's way.
set_target_properties(scjmon_auto PROPERTIES INSTALL_RPATH $ORIGIN/..)
install(TARGETS scjmon_auto DESTINATION ${CMAKE_INSTALL_LIBDIR}/scjmon)

install(DIRECTORY ../include/ TYPE INCLUDE)

install(EXPORT scjmon-libraries NAMESPACE scjmon:: DESTINATION ${cmake_folder})
write_basic_package_version_file(scjmon-config-version.cmake COMPATIBILITY SameMajorVersion)
install(FILES scjmon-config.cmake ${CMAKE_CURRENT_BINARY_DIR}/scjmon-config-version.cmake
        DESTINATION ${cmake_folder})

file(RELATIVE_PATH lib_to_include ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
function(install_pkg_config name description requires)
    configure_file(library.pc.in ${name}.pc @ONLY)
    install(FILES ${CMAKE_CURRENT_BINARY_DIR}/${name}.pc
            DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
endfunction()
install_pkg_config(scj-probe "Probes that mark the jobs of a real-time program for scjmon" "")
install_pkg_config(scj-runtime "Safety-Critical Java's missions and handlers, for C" scj-probe)
