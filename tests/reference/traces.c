#include "reference/traces.h"

#include <string.h>

int below(uint64_t *seed, int count)
{
    uint64_t mixed = *seed += UINT64_C(0x9E3779B97F4A7C15);
    mixed = (mixed ^ mixed >> 30) * UINT64_C(0xBF58476D1CE4E5B9);
    mixed = (mixed ^ mixed >> 27) * UINT64_C(0x94D049BB133111EB);
    return (int)((mixed ^ mixed >> 31) % (uint64_t)count);
}

bool channel_has_data(char channel)
{
    return strchr("cdew", channel) != NULL;
}

struct sample_event random_event(uint64_t *seed, int time, const char *untraced)
{
    struct sample_event event = {.time = time};
    do
        event.channel = "aabcdcduwee"[below(seed, 11)];
    while (strchr(untraced, event.channel));
    event.value = channel_has_data(event.channel) ? below(seed, DATA_VALUES) : NO_VALUE;
    return event;
}

struct sample_trace random_trace(uint64_t *seed, const char *untraced)
{
    struct sample_trace trace = {0};
    for (int count = below(seed, 5); trace.count < count; trace.end += below(seed, 4))
        trace.events[trace.count++] = random_event(seed, trace.end, untraced);
    return trace;
}

static void sort_by_time(struct sample_trace *trace)
{
    for (int i = 1; i < trace->count; i++) {
        for (int j = i; j > 0 && trace->events[j - 1].time > trace->events[j].time; j--) {
            struct sample_event later = trace->events[j - 1];
            trace->events[j - 1] = trace->events[j];
            trace->events[j] = later;
        }
    }
    if (trace->count && trace->events[trace->count - 1].time > trace->end)
        trace->end = trace->events[trace->count - 1].time;
}

void mutate_trace(uint64_t *seed, struct sample_trace *trace, const char *untraced)
{
    int form = trace->count ? below(seed, 8) : 6 + below(seed, 2);
    int index = trace->count ? below(seed, trace->count) : 0;
    struct sample_event *event = &trace->events[index];
    if (form == 0) {
        event->time += 1 + below(seed, 2);
    } else if (form == 1) {
        event->time -= event->time > 0;
    } else if (form == 2) {
        for (int i = index; i < trace->count; i++)
            trace->events[i].time++;
    } else if (form == 3) {
        *event = trace->events[--trace->count];
    } else if (form == 4) {
        *event = random_event(seed, event->time, untraced);
    } else if (form == 5 && event->channel != 'e') {
        event->value = NO_VALUE;
    } else if (form == 6 && trace->count < MAX_TRACE) {
        trace->events[trace->count++] = random_event(seed, below(seed, trace->end + 1), untraced);
    } else {
        trace->end += 1 + below(seed, 6);
    }
    sort_by_time(trace);
}
