#include "auto/handler.h"

#include "probes/log.h"

void handler_init(struct handler *handler, const char *suffix)
{
    *handler = (struct handler){.probe = SCJ_PROBE_OPEN_ENDED(handler->name)};
    names_compose(handler->name, suffix);
}

void handler_call(struct handler *handler, int64_t release, bool requested)
{
    handler->active = handler->running = true;
    if (requested)
        scj_log_past_release_(&handler->probe, release);
    scj_probe_call(&handler->probe, release);
}

void handler_return(struct handler *handler)
{
    if (handler->running)
        scj_probe_return(&handler->probe);
    handler->running = false;
}

void handler_finish(struct handler *handler)
{
    handler_return(handler);
    if (handler->active)
        scj_probe_done(&handler->probe);
    handler->active = false;
}
