# Runs at installation, when the prefix is known. It makes `plugin_folder`, which is relative to the
# prefix, a place that babeltrace2 searches if it can: `system_plugins`, or the one under ~/.local.
string(REGEX REPLACE "/+$" "" prefix "${CMAKE_INSTALL_PREFIX}")
set(refused 0)
if("$ENV{DESTDIR}" STREQUAL "")
    execute_process(COMMAND test -w "${system_plugins}" RESULT_VARIABLE refused)
endif()

if(prefix MATCHES "^/usr(/local)?$" AND refused EQUAL 0)
    if("$ENV{DESTDIR}" STREQUAL "")
        get_filename_component(prefix "${prefix}" REALPATH)
    endif()
    file(RELATIVE_PATH plugin_folder "${prefix}" "${system_plugins}")
elseif(prefix STREQUAL "$ENV{HOME}/.local")
    set(plugin_folder lib/babeltrace2/plugins)
else()
    message(STATUS "For babeltrace2 to find the plugin: "
                   "export BABELTRACE_PLUGIN_PATH=${prefix}/${plugin_folder}")
endif()
