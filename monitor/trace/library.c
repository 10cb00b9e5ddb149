#include "trace/library.h"

#include "base/alloc.h"

#include <string.h>

const bt_component_class_source *library_find_source(const char *name, struct diag *diag)
{
    const bt_plugin *plugin = NULL;
    const bt_component_class_source *source = NULL;
    bt_logging_set_global_level(BT_LOGGING_LEVEL_NONE);
    /* The system's folder first: the others may hold anything, and each file in them is loaded. */
    if (bt_plugin_find("ctf", BT_FALSE, BT_FALSE, BT_TRUE, BT_TRUE, BT_FALSE, &plugin) ==
            BT_PLUGIN_FIND_STATUS_OK ||
        bt_plugin_find("ctf", BT_TRUE, BT_TRUE, BT_FALSE, BT_FALSE, BT_FALSE, &plugin) ==
            BT_PLUGIN_FIND_STATUS_OK)
        source = bt_plugin_borrow_source_component_class_by_name_const(plugin, name);
    if (source)
        bt_component_class_source_get_ref(source);
    else
        diag_fail(diag, NOWHERE, "babeltrace2's source.ctf.%s is not installed", name);
    bt_plugin_put_ref(plugin);
    return source;
}

const bt_value *library_query(const bt_component_class_source *source, const char *object,
                              const bt_value *parameters)
{
    const bt_value *result = NULL;
    bt_query_executor *executor = bt_query_executor_create(
        bt_component_class_source_as_component_class_const(source), object, parameters);
    if (executor && bt_query_executor_query(executor, &result) != BT_QUERY_EXECUTOR_QUERY_STATUS_OK)
        result = NULL;
    bt_query_executor_put_ref(executor);
    return result;
}

char *library_take_error(void)
{
    const bt_error *error = bt_current_thread_take_error();
    const char *message = "no reason was given";
    if (error && bt_error_get_cause_count(error))
        message = bt_error_cause_get_message(bt_error_borrow_cause_by_index(error, 0));

    /* A list of the form "name=value, ..." follows, which is of use to its developers only. */
    size_t length = strcspn(message, "=\n");
    const char *colon = message[length] == '=' ? memrchr(message, ':', length) : NULL;
    length = colon ? (size_t)(colon - message) : strcspn(message, "\n");
    while (length && strchr(" .", message[length - 1]))
        length--;
    char *cause = xprintf("%.*s", (int)length, message);
    if (error)
        bt_error_release(error);
    return cause;
}
