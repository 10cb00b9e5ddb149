/* Starts and stops LTTng's daemons, within isolation_enter. Their output goes to `home`. */
#ifndef RECORD_DAEMONS_H
#define RECORD_DAEMONS_H

#include "base/diag.h"

#include <sys/types.h>

/* On 127.0.0.1. */
struct relay_ports {
    int control, data, live;
};

/* Both wait until the daemon serves, and return 0 on failure. */
pid_t daemon_start_session(const char *home, struct diag *diag);
pid_t daemon_start_relay(const char *home, const char *output, struct relay_ports *ports,
                         struct diag *diag);

/* Does nothing for 0. */
void daemon_stop(pid_t daemon);

/* For one that is known not to heed a request. */
void daemon_kill(pid_t daemon);

#endif
