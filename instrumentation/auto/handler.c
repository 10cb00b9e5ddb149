#include "auto/handler.h"

#include "auto/instant.h"
#include "probes/log.h"

#include <errno.h>
#include <poll.h>
#include <pthread.h>
#include <string.h>

enum access {
    FREE,
    BUSY,
    CLOSED
};

enum {
    CLOSE_ATTEMPTS = 100,
    CLOSE_PAUSE_MS = 1,
    JOBS_BETWEEN_NAMINGS = 256
};

void handler_name(struct handler *handler, struct identity *identity, const char *suffix)
{
    if (handler->probe.name)
        return;
    name_compose(&handler->name, identity, suffix);
    handler->probe = (struct scj_probe)SCJ_PROBE_OPEN_ENDED(handler->name.text);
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

/* Now and then, since a snapshot, or a second recording, begins without the shim noticing. */
static void log_other_names(struct handler *handler, const struct identity *runner)
{
    if (!*scj_recording_.call ||
        (!handler->thread_name[0] && !identity_get_given_name(runner, handler->thread_name)))
        return;
    int64_t now = instant_roughly_now();
    bool is_resumed = handler->probe.logged_job != handler->probe.job;
    if (now < handler->next_naming && handler->probe.job % JOBS_BETWEEN_NAMINGS && !is_resumed)
        return;
    handler->next_naming = now + NANOSECONDS_PER_SECOND;
    char short_name[NAME_BYTES], long_name[NAME_BYTES];
    name_derive(long_name, &handler->name, handler->thread_name, true);
    /* Without a lineage, the program's own name is the main thread's. */
    name_derive(short_name, &handler->name, handler->thread_name,
                !strncmp(handler->thread_name, program_invocation_short_name, THREAD_NAME_BYTES));
    struct scj_value names[] = {scj_id(short_name), scj_id(long_name), scj_id(handler->name.text)};
    if (strcmp(short_name, handler->name.text) != 0)
        scj_log_step_("", "scj:names", names, sizeof names / sizeof *names);
}

void handler_call(struct handler *handler, struct release release, const struct identity *runner)
{
    if (!enter(handler, BUSY))
        return;
    int saved = errno;
    log_end(handler, false);
    log_other_names(handler, runner);
    if (release.period > 0 && !handler->active)
        scj_probe_start_periodic(&handler->probe, release.instant, release.period);
    if (release.by)
        handler_release(handler, release.instant, release.by);
    scj_probe_call(&handler->probe, release.is_approximate ? SCJ_UNKNOWN : release.instant);
    handler->active = handler->running = true;
    errno = saved;
    leave(handler);
}

void handler_release(const struct handler *handler, int64_t instant, const char *by)
{
    int saved = errno;
    scj_log_earlier_release_(&handler->probe, by, instant);
    errno = saved;
}

static void end(struct handler *handler, bool done)
{
    if (!(done ? handler->active : handler->running) || !enter(handler, BUSY))
        return;
    int saved = errno;
    log_end(handler, done);
    errno = saved;
    leave(handler);
}

void handler_return(struct handler *handler)
{
    end(handler, false);
}

void handler_finish(struct handler *handler)
{
    end(handler, true);
}

void handler_finish_as_busy(struct handler *handler)
{
    if (!handler->active)
        return;
    handler_finish(handler);
    int saved = errno;
    struct scj_value name = scj_id(handler->name.text);
    scj_log_step_("", "scj:busy", &name, 1);
    errno = saved;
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
