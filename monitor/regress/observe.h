/* Checks one trace against one spec, and keeps what a regression run needs of the result. */
#ifndef REGRESS_OBSERVE_H
#define REGRESS_OBSERVE_H

#include "regress/results.h"

/* `framework` is a folder or NULL. What goes wrong becomes the observation's error. */
struct observation observe(struct arena *arena, const char *spec, const char *framework,
                           const char *trace);

#endif
