/* Tells a `since` that is an instant which has come from one that the model may have computed. */
#ifndef COMPILE_INSTANTS_H
#define COMPILE_INSTANTS_H

#include "compile/liveness.h"

/* Sets `may_be_ahead` in the draft's operations. */
void flag_instants_ahead(const struct liveness *liveness, const struct draft *draft);

#endif
