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

bt_value *library_inputs(const char *const *inputs, size_t count)
{
    bt_value *parameters = bt_value_map_create(), *list;
    bt_value_map_insert_empty_array_entry(parameters, "inputs", &list);
    for (size_t i = 0; i < count; i++)
        bt_value_array_append_string_element(list, inputs[i]);
    return parameters;
}

const bt_component_source *library_add_source(bt_graph *graph,
                                              const bt_component_class_source *source,
                                              const bt_value *parameters)
{
    const bt_component_source *component;
    const char *name = bt_value_string_get(bt_value_array_borrow_element_by_index_const(
        bt_value_map_borrow_entry_value_const(parameters, "inputs"), 0));
    return bt_graph_add_source_component(graph, source, name, parameters, BT_LOGGING_LEVEL_NONE,
                                         &component) == BT_GRAPH_ADD_COMPONENT_STATUS_OK
               ? component
               : NULL;
}

const bt_value *library_entry(const bt_value *map, const char *key, bt_value_type type)
{
    const bt_value *value =
        map && bt_value_is_map(map) ? bt_value_map_borrow_entry_value_const(map, key) : NULL;
    return value && bt_value_get_type(value) == type ? value : NULL;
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
