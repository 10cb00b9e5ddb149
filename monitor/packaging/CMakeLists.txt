# Installs the monitor, and describes the Debian package. The instrumentation installs itself.
add_executable(scjmon::scjmon ALIAS scjmon)
install(TARGETS scjmon EXPORT scjmon-command)
install(EXPORT scjmon-command NAMESPACE scjmon:: DESTINATION ${CMAKE_INSTALL_LIBDIR}/cmake/scjmon)

pkg_get_variable(babeltrace_libdir babeltrace2 libdir)
install(CODE "set(system_plugins [[${babeltrace_libdir}/babeltrace2/plugins]])")
install(CODE "set(plugin_folder [[${CMAKE_INSTALL_LIBDIR}/babeltrace2/plugins]])")
install(SCRIPT plugin_folder.cmake)
install(TARGETS scjmon_plugin DESTINATION "\${plugin_folder}")
install(DIRECTORY ../plugin/man/ DESTINATION ${CMAKE_INSTALL_MANDIR}/man7)

install(DIRECTORY ../../specs DESTINATION ${CMAKE_INSTALL_DATADIR}/scjmon)
install(DIRECTORY ../../docs TYPE DOC)
install(FILES completion.bash RENAME scjmon
        DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)

# The manual pages come from the command's own help, so they need a command that runs here.
if(NOT CMAKE_CROSSCOMPILING)
    set(pages ${CMAKE_CURRENT_BINARY_DIR}/man1)
    file(GLOB page_sources CONFIGURE_DEPENDS man/*)
    add_custom_command(OUTPUT ${pages}/scjmon.1
                       COMMAND bash ${CMAKE_CURRENT_SOURCE_DIR}/man/generate.sh
                               $<TARGET_FILE:scjmon> ${pages}
                       DEPENDS scjmon ${page_sources} VERBATIM)
    add_custom_target(scjmon_manual ALL DEPENDS ${pages}/scjmon.1)
    install(DIRECTORY ${pages} TYPE MAN)
endif()

if(PROJECT_IS_TOP_LEVEL)
    set(CPACK_GENERATOR DEB)
    set(CPACK_SOURCE_GENERATOR "")
    # Naming the one component spares install_manifest.txt, which may be root's.
    set(CPACK_INSTALL_CMAKE_PROJECTS ${PROJECT_BINARY_DIR} scjmon Unspecified /)
    set(CPACK_VERBATIM_VARIABLES ON)
    set(CPACK_STRIP_FILES ON)
    set(CPACK_PRE_BUILD_SCRIPTS ${CMAKE_CURRENT_SOURCE_DIR}/compress_manual.cmake)
    set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE
        GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
    set(CPACK_PACKAGE_CONTACT "The scjmon maintainers")
    set(CPACK_PACKAGE_DESCRIPTION
        "scjmon checks LTTng traces of real-time C programs against their periods and
deadlines. This package has the command, the babeltrace2 plugin, and the
libraries and headers that instrument a program.")
    set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
    set(CPACK_DEBIAN_PACKAGE_DEPENDS "lttng-tools (>= 2.13), babeltrace2")
    set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
    file(GLOB CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA debian/*)
    set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
    include(CPack)
endif()
