/*
 * What the adapters for calls that take a time_t share with those for their kin that take none.
 * Times are nanoseconds, as from instant_read.
 */
#ifndef AUTO_CALLS_ADAPTERS_H
#define AUTO_CALLS_ADAPTERS_H

#include "auto/wait.h"

#include <mqueue.h>
#include <poll.h>
#include <semaphore.h>
#include <signal.h>
#include <sys/select.h>

/* Some versions of glibc declare by mistake that poll only writes to its list. */
#ifndef __clang__
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#endif

/* Each function that ends a wait takes and gives the result of its call. */

struct wait sleep_begin_relative(int64_t duration);
struct wait sleep_begin_absolute(clockid_t clock, int64_t reading);
int sleep_end(const struct wait *wait, int result);

/* `roles` are as from roles_behind. */
unsigned poll_roles_of_list(const struct pollfd *fds, nfds_t count);
unsigned poll_roles_of_set(int count, const fd_set *readable);
struct wait poll_begin(unsigned roles, int64_t timeout);
int poll_end(const struct wait *wait, int result);

clockid_t condition_clock(const void *condition);
int condition_end_standard(const struct wait *wait, int result);

struct wait semaphore_begin(sem_t *semaphore, int64_t due);
int semaphore_end(const struct wait *wait, int result);

struct wait signal_begin(const sigset_t *signals, int64_t timeout);
int signal_end(const struct wait *wait, const siginfo_t *info, int result);

struct wait queue_begin_receive(mqd_t queue, int64_t due);
ssize_t queue_end_receive(const struct wait *wait, ssize_t result);
struct wake queue_begin_send(mqd_t queue);
int queue_end_send(struct wake wake, int result);

/* NULL if the process has never set it, unless it is about to. */
struct timer *interval_timer_borrow(bool is_needed);

#endif
