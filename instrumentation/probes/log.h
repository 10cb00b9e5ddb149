/* The events that only the SCJ runtime emits. Not installed. */
#ifndef PROBES_LOG_H
#define PROBES_LOG_H

#include <scj/probe.h>

/* An event on one of the framework's lifecycle channels, with its subject first. */
SCJ_EXPORT void scj_log_step_(const char *by, const char *channel, const struct scj_value *values,
                              size_t count);

SCJ_EXPORT void scj_log_allocate_(const char *who, const char *role, const char *area,
                                  size_t bytes);

#endif
