#include "auto/handler.h"

#include "probes/log.h"

#include <poll.h>
#include <pthread.h>

enum access {
    FREE,
    BUSY,
    CLOSED
};

enum {
    CLOSE_ATTEMPTS = 100,
    CLOSE_PAUSE_MS = 1
};

void handler_init(struct handler *handler, const char *suffix)
{
    *handler = (struct handler){.probe = SCJ_PROBE_OPEN_ENDED(handler->name)};
    names_compose(handler->name, suffix);
}

static bool enter(struct handler *handler, enum access access)
{
    int expected = FREE;
    return atomic_compare_exchange_strong(&handler->access, &expected, (int)access);
}

static void leave(struct handler *handler)
{
    atomic_store_explicit(&handler->access, FREE, memory_order_release);
}

void handler_forget(struct handler *handler)
{
    handler->active = handler->running = false;
    leave(handler);
}

static void log_end(struct handler *handler, bool done)
{
    if (handler->running)
        scj_probe_return(&handler->probe);
    if (handler->active && done)
        scj_probe_done(&handler->probe);
    handler->running = false;
    handler->active &= !done;
}

void handler_call(struct handler *handler, int64_t release, int64_t period)
{
    if (!enter(handler, BUSY))
        return;
    log_end(handler, false);
    if (period > 0 && !handler->active)
        scj_probe_start_periodic(&handler->probe, release, period);
    if (period == PERIOD_NONE)
        scj_log_past_release_(&handler->probe, release);
    scj_probe_call(&handler->probe, release);
    handler->active = handler->running = true;
    leave(handler);
}

static void end(struct handler *handler, bool done)
{
    if (enter(handler, BUSY)) {
        log_end(handler, done);
        leave(handler);
    }
}

void handler_return(struct handler *handler)
{
    end(handler, false);
}

void handler_finish(struct handler *handler)
{
    end(handler, true);
}

static void pause_uncancelled(void)
{
    int cancellation;
    pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &cancellation);
    poll(NULL, 0, CLOSE_PAUSE_MS);
    pthread_setcancelstate(cancellation, NULL);
}

/* It gives up in the end, since exit() may have been called from a signal handler. */
void handler_close(struct handler *handler)
{
    for (int attempt = 0; attempt < CLOSE_ATTEMPTS && handler->access != CLOSED; attempt++) {
        if (enter(handler, CLOSED)) {
            log_end(handler, true);
            return;
        }
        pause_uncancelled();
    }
}

void handler_reopen(struct handler *handler)
{
    int expected = CLOSED;
    atomic_compare_exchange_strong(&handler->access, &expected, FREE);
}
