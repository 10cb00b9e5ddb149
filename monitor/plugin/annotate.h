/*
 * filter.scj.annotate: passes every message on untouched, and adds a stream of findings.
 *
 * A bound is known to be broken only once a later message has been seen, so messages are held back
 * in batches. When the checker has caught up with a batch, its findings are merged into it by time.
 */
#ifndef PLUGIN_ANNOTATE_H
#define PLUGIN_ANNOTATE_H

#include <babeltrace2/babeltrace.h>

/* The component. */
bt_component_class_initialize_method_status
annotate_initialize(bt_self_component_filter *self,
                    bt_self_component_filter_configuration *configuration,
                    const bt_value *parameters, void *data);
void annotate_finalize(bt_self_component_filter *self);

/* Its message iterators. Each checks the trace for itself. */
bt_message_iterator_class_initialize_method_status
annotate_begin(bt_self_message_iterator *self,
               bt_self_message_iterator_configuration *configuration,
               bt_self_component_port_output *port);
void annotate_end(bt_self_message_iterator *self);
bt_message_iterator_class_next_method_status annotate_next(bt_self_message_iterator *self,
                                                           bt_message_array_const messages,
                                                           uint64_t capacity, uint64_t *count);
bt_message_iterator_class_can_seek_beginning_method_status
annotate_can_rewind(bt_self_message_iterator *self, bt_bool *can);
bt_message_iterator_class_seek_beginning_method_status
annotate_rewind(bt_self_message_iterator *self);

#endif
