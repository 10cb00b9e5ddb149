/* What babeltrace2 finds when it loads the plugin: the component classes and their help. */
#include "plugin/annotate.h"
#include "plugin/sink.h"
#include "trace/library.h"

/* The library looks these functions up by name, and its macro gives them no prototypes. */
#pragma GCC visibility push(default)
#pragma GCC diagnostic ignored "-Wmissing-prototypes"
#pragma GCC diagnostic ignored "-Wpedantic"
BT_PLUGIN_MODULE();
#pragma GCC visibility pop

#define SPEC_HELP                                                                                  \
    "  spec=\"FILE\"         the spec: YAML, .circus or .tex (required)\n"                         \
    "  framework=\"DIR\"     framework processes to use instead of the built-in ones\n"

static bt_component_class_get_supported_mip_versions_method_status
list_protocols(bt_integer_range_set_unsigned *versions)
{
    return bt_integer_range_set_unsigned_add_range(versions, 0, NEWEST_PROTOCOL)
               ? BT_COMPONENT_CLASS_GET_SUPPORTED_MIP_VERSIONS_METHOD_STATUS_MEMORY_ERROR
               : BT_COMPONENT_CLASS_GET_SUPPORTED_MIP_VERSIONS_METHOD_STATUS_OK;
}

static bt_component_class_get_supported_mip_versions_method_status
sink_protocols(bt_self_component_class_sink *class, const bt_value *parameters, void *data,
               bt_logging_level level, bt_integer_range_set_unsigned *versions)
{
    (void)class, (void)parameters, (void)data, (void)level;
    return list_protocols(versions);
}

static bt_component_class_get_supported_mip_versions_method_status
filter_protocols(bt_self_component_class_filter *class, const bt_value *parameters, void *data,
                 bt_logging_level level, bt_integer_range_set_unsigned *versions)
{
    (void)class, (void)parameters, (void)data, (void)level;
    return list_protocols(versions);
}

BT_PLUGIN(scj);
BT_PLUGIN_DESCRIPTION("Check traces of real-time programs against timing specs");
BT_PLUGIN_AUTHOR("The scjmon project");
BT_PLUGIN_VERSION(VERSION_MAJOR, VERSION_MINOR, VERSION_PATCH, NULL);

BT_PLUGIN_SINK_COMPONENT_CLASS(check, sink_consume);
BT_PLUGIN_SINK_COMPONENT_CLASS_GET_SUPPORTED_MIP_VERSIONS_METHOD(check, sink_protocols);
BT_PLUGIN_SINK_COMPONENT_CLASS_INITIALIZE_METHOD(check, sink_initialize);
BT_PLUGIN_SINK_COMPONENT_CLASS_GRAPH_IS_CONFIGURED_METHOD(check, sink_connect);
BT_PLUGIN_SINK_COMPONENT_CLASS_FINALIZE_METHOD(check, sink_finalize);
BT_PLUGIN_SINK_COMPONENT_CLASS_DESCRIPTION(
    check, "Check a trace against a timing spec and write a report.");
BT_PLUGIN_SINK_COMPONENT_CLASS_HELP(
    check, "  babeltrace2 TRACE -c sink.scj.check -p 'spec=\"app.yaml\"'\n\n"
           "Parameters:\n" SPEC_HELP
           "  format=NAME         text (the default), json, junit, html or trace-event\n"
           "  report=\"FILE\"       where the report goes, instead of standard output\n"
           "  max-findings=N      list at most N findings (1000 by default, 0 for all)\n"
           "  require-pass=yes    fail the graph if the verdict is fail or inconclusive\n\n"
           "See the babeltrace2-sink.scj.check(7) manual page.");

BT_PLUGIN_FILTER_COMPONENT_CLASS(annotate, annotate_next);
BT_PLUGIN_FILTER_COMPONENT_CLASS_GET_SUPPORTED_MIP_VERSIONS_METHOD(annotate, filter_protocols);
BT_PLUGIN_FILTER_COMPONENT_CLASS_INITIALIZE_METHOD(annotate, annotate_initialize);
BT_PLUGIN_FILTER_COMPONENT_CLASS_FINALIZE_METHOD(annotate, annotate_finalize);
BT_PLUGIN_FILTER_COMPONENT_CLASS_MESSAGE_ITERATOR_CLASS_INITIALIZE_METHOD(annotate, annotate_begin);
BT_PLUGIN_FILTER_COMPONENT_CLASS_MESSAGE_ITERATOR_CLASS_FINALIZE_METHOD(annotate, annotate_end);
BT_PLUGIN_FILTER_COMPONENT_CLASS_MESSAGE_ITERATOR_CLASS_SEEK_BEGINNING_METHODS(annotate,
                                                                               annotate_rewind,
                                                                               annotate_can_rewind);
BT_PLUGIN_FILTER_COMPONENT_CLASS_DESCRIPTION(
    annotate, "Pass a trace on, and add an event for each departure from a timing spec.");
BT_PLUGIN_FILTER_COMPONENT_CLASS_HELP(
    annotate,
    "  babeltrace2 TRACE -c filter.scj.annotate -p 'spec=\"app.yaml\"'\n\n"
    "Parameters:\n" SPEC_HELP "\nSee the babeltrace2-filter.scj.annotate(7) manual page.");
