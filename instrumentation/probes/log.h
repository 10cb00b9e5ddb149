/* The events that only the SCJ runtime and the preload shim emit. Not installed. */
#ifndef PROBES_LOG_H
#define PROBES_LOG_H

#include <scj/probe.h>

/* An event on one of the framework's lifecycle channels, with its subject first. */
SCJ_EXPORT void scj_log_step_(const char *by, const char *channel, const struct scj_value *values,
                              size_t count);

SCJ_EXPORT void scj_log_allocate_(const char *who, const char *role, const char *area,
                                  size_t bytes);

/* A release that came at `instant`. `by` is empty if no code of the program's made it. */
SCJ_EXPORT void scj_log_earlier_release_(const struct scj_probe *probe, const char *by,
                                         int64_t instant);

/*
 * Prepares a thread that may have little stack, and has LTTng learn its ID now and not during its
 * first job.
 */
SCJ_EXPORT void scj_log_warm_up_(const char *name);

#endif
