/* Checks one trace against one spec, and keeps what a regression run needs of the result. */
#ifndef REGRESS_OBSERVE_H
#define REGRESS_OBSERVE_H

#include "regress/manifest.h"
#include "regress/results.h"

/*
 * Returns the observation as JSON, which the caller frees. What goes wrong becomes its error.
 * `framework` is a folder or NULL. The process is left in the manifest's folder.
 */
char *observe(struct arena *arena, const struct manifest *manifest, const char *framework,
              const struct regress_case *subject);

#endif
