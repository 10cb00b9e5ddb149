/* For the shim, which must not take the waits that LTTng makes around a fork for the program's. */
#ifndef TRACER_FORK_H
#define TRACER_FORK_H

#include <scj/probe.h>

/* Whether the calling thread is in one. Real-time safe. */
SCJ_EXPORT bool scj_fork_is_under_way_(void);

#endif
