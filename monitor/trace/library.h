/* What the two readers need of libbabeltrace2 besides its messages. */
#ifndef TRACE_LIBRARY_H
#define TRACE_LIBRARY_H

#include "base/diag.h"

#include <babeltrace2/babeltrace.h>

/* Of the protocol between a graph's components, MIP. Only version 1 can carry CTF 2. */
#ifdef HAVE_BABELTRACE_2_1
#define NEWEST_PROTOCOL 1
#else
#define NEWEST_PROTOCOL 0
#endif

/* source.ctf.`name`, a new reference; NULL on error. */
const bt_component_class_source *library_find_source(const char *name, struct diag *diag);

/* A new reference; NULL on error, which library_take_error then explains. */
const bt_value *library_query(const bt_component_class_source *source, const char *object,
                              const bt_value *parameters);

/* The parameters of a source that reads these inputs. A new reference. */
bt_value *library_inputs(const char *const *inputs, size_t count);

/* NULL on error, which library_take_error then explains. */
const bt_component_source *library_add_source(bt_graph *graph,
                                              const bt_component_class_source *source,
                                              const bt_value *parameters);

/* NULL unless `map` is a map with such an entry. */
const bt_value *library_entry(const bt_value *map, const char *key, bt_value_type type);

/* The root cause of the library's last error, which is cleared. The caller frees it. */
char *library_take_error(void);

#endif
