/*
 * LTTng-UST tells a tracker in liblttng-ust-common of each descriptor that it opens or closes, and
 * locks it meanwhile. Standing in for that tracker is how this library learns of LTTng's
 * descriptors and threads, wherever the loader has put it. These functions first run from LTTng's
 * constructor, which is before any of ours.
 */
#include "tracer/descriptors.h"
#include "tracer/listeners.h"
#include "tracer/next.h"

#include <scj/probe.h>

SCJ_EXPORT void lttng_ust_lock_fd_tracker(void);
SCJ_EXPORT void lttng_ust_unlock_fd_tracker(void);
SCJ_EXPORT int lttng_ust_add_fd_to_tracker(int fd);
SCJ_EXPORT void lttng_ust_delete_fd_from_tracker(int fd);

DEFINE_NEXT(lttng_ust_lock_fd_tracker)
DEFINE_NEXT(lttng_ust_unlock_fd_tracker)
DEFINE_NEXT(lttng_ust_add_fd_to_tracker)
DEFINE_NEXT(lttng_ust_delete_fd_from_tracker)

void lttng_ust_lock_fd_tracker(void)
{
    static atomic_flag begun = ATOMIC_FLAG_INIT;
    int saved = errno;
    if (!atomic_flag_test_and_set(&begun)) {
        /* A listener could look nothing up, since dlopen holds the loader's lock and awaits it. */
        next_lttng_ust_unlock_fd_tracker();
        next_lttng_ust_add_fd_to_tracker();
        next_lttng_ust_delete_fd_from_tracker();
        descriptors_prepare();
        listeners_expect();
    }
    next_lttng_ust_lock_fd_tracker()();
    descriptors_enter();
    listeners_note_caller();
    errno = saved;
}

void lttng_ust_unlock_fd_tracker(void)
{
    descriptors_leave();
    next_lttng_ust_unlock_fd_tracker()();
}

int lttng_ust_add_fd_to_tracker(int fd)
{
    fd = next_lttng_ust_add_fd_to_tracker()(descriptors_move(fd));
    descriptors_add(fd);
    return fd;
}

void lttng_ust_delete_fd_from_tracker(int fd)
{
    descriptors_remove(fd);
    next_lttng_ust_delete_fd_from_tracker()(fd);
}
