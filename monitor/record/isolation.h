/*
 * Makes this process, and the LTTng daemons that it starts, a world of their own under one
 * LTTNG_HOME. Only programs that are given that variable find the session daemon, so a recording
 * holds the command and its children and nothing else, and disturbs no one else's sessions.
 */
#ifndef RECORD_ISOLATION_H
#define RECORD_ISOLATION_H

#include "base/diag.h"

bool isolation_enter(const char *home, struct diag *diag);

/* Call it when the daemons have ended. Returns whether their files belong to another user. */
bool isolation_leave(void);

#endif
