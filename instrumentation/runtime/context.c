/* What a method does through its context without a lock: allocations and application events. */
#include "runtime/program.h"

#include <errno.h>

static const char *const AREA_NAMES[AREA_COUNT] = {
    [SCJ_IMMORTAL] = "immortal",
    [SCJ_MISSION] = "mission",
    [SCJ_PER_RELEASE] = "per_release",
    [SCJ_PRIVATE] = "private",
};

void *scj_new(struct scj_context *context, enum scj_area area, size_t bytes)
{
    if ((unsigned)area >= AREA_COUNT) {
        errno = EINVAL;
        return NULL;
    }
    scj_log_allocate_(context->name, context->role, AREA_NAMES[area], bytes);
    if (!context->areas[area]) {
        errno = EPERM;
        return NULL;
    }
    void *memory = area_take(context->areas[area], bytes);
    if (!memory)
        errno = ENOMEM;
    return memory;
}

int scj_enter_private(struct scj_context *context, scj_method *method, void *data)
{
    struct area *area = context->areas[SCJ_PRIVATE];
    if (!area)
        return EPERM;
    size_t mark = atomic_load(&area->used);
    method(context, data);
    area_clear(area, mark);
    return 0;
}

void scj_event(const struct scj_context *context, const char *channel,
               const struct scj_value *values, size_t count)
{
    if (*scj_recording_.event)
        scj_log_event_(context->name, channel, values, count);
}
