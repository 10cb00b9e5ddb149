/* The tracepoint of unfinished_event.c. LTTng reads its bytes only after it has reserved room. */
#undef LTTNG_UST_TRACEPOINT_PROVIDER
#define LTTNG_UST_TRACEPOINT_PROVIDER unfinished
#undef LTTNG_UST_TRACEPOINT_INCLUDE
#define LTTNG_UST_TRACEPOINT_INCLUDE "record/unfinished_event.h"

#if !defined(RECORD_UNFINISHED_EVENT_H) || defined(LTTNG_UST_TRACEPOINT_HEADER_MULTI_READ)
#define RECORD_UNFINISHED_EVENT_H

#include <lttng/tracepoint.h>

LTTNG_UST_TRACEPOINT_EVENT(unfinished, event, LTTNG_UST_TP_ARGS(const char *, bytes),
                           LTTNG_UST_TP_FIELDS(lttng_ust_field_array(char, bytes, bytes, 16)))

#endif

#include <lttng/tracepoint-event.h>
