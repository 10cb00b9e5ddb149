/* Turns the probes' calls into tracepoints. */
#include "probes/log.h"

#include "probes/stack.h"

#define LTTNG_UST_TRACEPOINT_DEFINE
#include "probes/tracepoints.h"

#include <lttng/ust-thread.h>
#include <string.h>

enum {
    MAX_VALUES = 8,
    MAX_ITEMS = 120,
    MAX_NAME_BYTES = 500,
    /* A snapshot, or a second recording, begins without the probes noticing. */
    JOBS_BETWEEN_DECLARATIONS = 256
};

const struct scj_switches_ scj_recording_ = {
    .call = &lttng_ust_tracepoint_scj_v1___call.state,
    .ret = &lttng_ust_tracepoint_scj_v1___return.state,
    .release = &lttng_ust_tracepoint_scj_v1___release.state,
    .event = &lttng_ust_tracepoint_scj_v1___event.state,
};

void scj_thread_init_(void)
{
    stack_prefault();
    lttng_ust_init_thread();
}

void scj_log_start_(struct scj_probe *probe, const char *mission, int64_t origin, int64_t start,
                    int64_t period)
{
    probe->mission = mission;
    probe->origin = origin;
    probe->start = start;
    probe->period = period;
    probe->job = 0;
    probe->logged_job = lttng_ust_tracepoint_enabled(scj_v1, start) ? 0 : SCJ_UNKNOWN;
    lttng_ust_tracepoint(scj_v1, start, probe->name, mission, period != SCJ_UNKNOWN, origin, start,
                         period, probe->open_ended);
}

void scj_log_call_(struct scj_probe *probe, int64_t release)
{
    bool started = probe->mission != NULL;
    bool resumed = probe->logged_job != probe->job - 1;
    if (started && (resumed || probe->job % JOBS_BETWEEN_DECLARATIONS == 0))
        lttng_ust_tracepoint(scj_v1, declare, probe->name, probe->mission,
                             probe->period != SCJ_UNKNOWN, probe->origin, probe->start,
                             probe->period, probe->open_ended);
    probe->logged_job = probe->job;
    lttng_ust_do_tracepoint(scj_v1, call, probe->name, probe->job, release, probe->open_ended);
}

void scj_log_return_(const struct scj_probe *probe)
{
    lttng_ust_do_tracepoint(scj_v1, return, probe->name, probe->job, probe->open_ended);
}

void scj_log_release_(const struct scj_probe *probe, const char *by, bool locked)
{
    lttng_ust_do_tracepoint(scj_v1, release, probe->name, by, locked, SCJ_UNKNOWN);
}

void scj_log_earlier_release_(const struct scj_probe *probe, const char *by, int64_t instant)
{
    lttng_ust_tracepoint(scj_v1, release, probe->name, by, true, instant);
}

void scj_log_warm_up_(const char *name)
{
    lttng_ust_init_thread();
    lttng_ust_tracepoint(scj_v1, thread, name);
}

void scj_log_done_(const struct scj_probe *probe)
{
    struct scj_value handler = scj_id(probe->name);
    scj_log_step_(probe->name, "done_handler", &handler, 1);
}

void scj_log_allocate_(const char *who, const char *role, const char *area, size_t bytes)
{
    lttng_ust_tracepoint(scj_v1, allocate, who, role, area, bytes);
}

/* The three fields that carry values. Only what the counts cover is initialised. */
struct encoded {
    char types[MAX_VALUES + 1];
    int64_t numbers[MAX_VALUES + MAX_ITEMS];
    char names[MAX_NAME_BYTES + MAX_VALUES + 1];
    uint16_t number_count;
    size_t names_length, items_left, name_bytes_left;
};

static bool encode_name(struct encoded *out, const char *name)
{
    size_t length = 0;
    while (name[length] != '\0' && name[length] != '\t' && length < out->name_bytes_left)
        length++;
    if (name[length] != '\0')
        return false;
    memcpy(out->names + out->names_length, name, length);
    out->names_length += length;
    out->names[out->names_length++] = '\t';
    out->name_bytes_left -= length;
    return true;
}

static bool encode_sequence(struct encoded *out, const int64_t *items, size_t count)
{
    if (count > out->items_left)
        return false;
    out->items_left -= count;
    out->numbers[out->number_count++] = (int64_t)count;
    for (size_t i = 0; i < count; i++)
        out->numbers[out->number_count++] = items[i];
    return true;
}

static bool encode_value(struct encoded *out, const struct scj_value *value)
{
    switch (value->type) {
    case 'i':
    case 'b':
    case 'd':
        out->numbers[out->number_count++] = value->number;
        return true;
    case 'n':
        return encode_name(out, value->pointer);
    case 's':
        return encode_sequence(out, value->pointer, (size_t)value->number);
    default:
        return false;
    }
}

static void encode(struct encoded *out, const struct scj_value *values, size_t count)
{
    out->number_count = 0;
    out->names_length = 0;
    out->items_left = MAX_ITEMS;
    out->name_bytes_left = MAX_NAME_BYTES;
    size_t i = 0;
    for (; i < count && i < MAX_VALUES; i++)
        out->types[i] = (char)(encode_value(out, &values[i]) ? values[i].type : '_');
    out->types[i] = '\0';
    out->names[out->names_length] = '\0';
}

void scj_log_event_(const char *by, const char *channel, const struct scj_value *values,
                    size_t count)
{
    struct encoded fields;
    encode(&fields, values, count);
    lttng_ust_do_tracepoint(scj_v1, event, channel, by, fields.types, fields.numbers,
                            fields.number_count, fields.names);
}

void scj_log_step_(const char *by, const char *channel, const struct scj_value *values,
                   size_t count)
{
    if (!lttng_ust_tracepoint_enabled(scj_v1, step))
        return;
    struct encoded fields;
    encode(&fields, values, count);
    lttng_ust_do_tracepoint(scj_v1, step, channel, by, fields.types, fields.numbers,
                            fields.number_count, fields.names);
}
