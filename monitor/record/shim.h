/* Finds the preload shim that belongs to this executable, in a build tree or an installation. */
#ifndef RECORD_SHIM_H
#define RECORD_SHIM_H

#include "base/diag.h"

/* The caller frees the path. NULL on error. */
char *shim_find(struct diag *diag);

/* "LD_PRELOAD=...", which the caller frees. It may put a link to the shim into `scratch`. */
char *shim_preload_setting(const char *shim, const char *scratch);

/* "ASAN_OPTIONS=...", likewise. */
char *shim_sanitizer_setting(void);

#endif
