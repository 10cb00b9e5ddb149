#include "trace/event.h"

#include <string.h>

bool is_remark_channel(const char *channel)
{
    return strncmp(channel, "scj:", strlen("scj:")) == 0;
}

static void ignore_begin(void *context, int64_t epoch)
{
    (void)context, (void)epoch;
}

static bool ignore_event(void *context, const struct event *event)
{
    (void)context, (void)event;
    return true;
}

static bool ignore_gap(void *context, int64_t from, int64_t to)
{
    (void)context, (void)from, (void)to;
    return true;
}

static bool ignore_complete(void *context, int64_t time)
{
    (void)context, (void)time;
    return true;
}

static void ignore_note(void *context, bool damage, const char *message)
{
    (void)context, (void)damage, (void)message;
}

struct trace_sink ignoring_sink(void)
{
    return (struct trace_sink){.begin = ignore_begin,
                               .event = ignore_event,
                               .gap = ignore_gap,
                               .complete = ignore_complete,
                               .note = ignore_note};
}
