#include "trace/environment.h"

#include "trace/reader.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

static const bt_value *setting(const bt_trace *trace, const char *name, bt_value_type type)
{
    const bt_value *value = bt_trace_borrow_environment_entry_value_by_name_const(trace, name);
    return value && bt_value_get_type(value) == type ? value : NULL;
}

static const char *text_setting(const bt_trace *trace, const char *name)
{
    const bt_value *value = setting(trace, name, BT_VALUE_TYPE_STRING);
    return value ? bt_value_string_get(value) : "";
}

enum tracer environment_tracer(const bt_stream *stream)
{
    const bt_trace *trace = bt_stream_borrow_trace_const(stream);
    const bt_stream_class *class = bt_stream_borrow_class_const(stream);
    if (strncmp(text_setting(trace, "tracer_name"), "lttng", strlen("lttng")) != 0 ||
        !bt_stream_class_packets_have_beginning_default_clock_snapshot(class) ||
        !bt_stream_class_packets_have_end_default_clock_snapshot(class))
        return TRACER_OTHER;
    bool ours = strcmp(text_setting(trace, "trace_name"), RECORDER_SESSION_NAME) == 0;
    return ours ? TRACER_LTTNG_UNPAUSED : TRACER_LTTNG;
}

symbol environment_user_buffers(struct symbols *symbols, const bt_trace *trace)
{
    const bt_value *user = setting(trace, "tracer_buffering_id", BT_VALUE_TYPE_SIGNED_INTEGER);
    const bt_value *bits = setting(trace, "architecture_bit_width", BT_VALUE_TYPE_SIGNED_INTEGER);
    if (!user || !bits || strcmp(text_setting(trace, "tracer_buffering_scheme"), "uid") != 0)
        return NO_SYMBOL;
    char *name = xprintf("uid/%" PRId64 "/%" PRId64, bt_value_integer_signed_get(user),
                         bt_value_integer_signed_get(bits));
    symbol owner = symbols_intern(symbols, name);
    free(name);
    return owner;
}

int64_t environment_process(const bt_trace *trace)
{
    const bt_value *process = setting(trace, "vpid", BT_VALUE_TYPE_SIGNED_INTEGER);
    return process ? bt_value_integer_signed_get(process) : 0;
}
