/* sink.scj.check: checks the messages of one input port, and writes the report when they end. */
#ifndef PLUGIN_SINK_H
#define PLUGIN_SINK_H

#include <babeltrace2/babeltrace.h>

bt_component_class_initialize_method_status
sink_initialize(bt_self_component_sink *self, bt_self_component_sink_configuration *configuration,
                const bt_value *parameters, void *data);
bt_component_class_sink_graph_is_configured_method_status
sink_connect(bt_self_component_sink *self);
bt_component_class_sink_consume_method_status sink_consume(bt_self_component_sink *self);
void sink_finalize(bt_self_component_sink *self);

#endif
