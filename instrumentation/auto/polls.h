/* An event loop waits for its timers before it reads them. That wait is no part of a job. */
#ifndef AUTO_POLLS_H
#define AUTO_POLLS_H

#include <poll.h>
#include <sys/select.h>

/* Some versions of glibc declare by mistake that poll only writes to its list. */
#ifndef __clang__
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#endif

/* The calling thread is about to wait for these descriptors. */
void polls_wait_for(int fd);
void polls_wait_for_list(const struct pollfd *fds, nfds_t count);
void polls_wait_for_set(int count, const fd_set *readable);

#endif
