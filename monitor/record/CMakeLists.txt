pkg_check_modules(LTTNG_CTL REQUIRED IMPORTED_TARGET lttng-ctl)
scjmon_stage(scjmon_trace PkgConfig::LTTNG_CTL)

# Where an installed command finds the preload shim, wherever the installation is moved.
file(RELATIVE_PATH shim_folder ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR}/scjmon)
set_source_files_properties(shim.c PROPERTIES COMPILE_DEFINITIONS SHIM_FOLDER="${shim_folder}")
