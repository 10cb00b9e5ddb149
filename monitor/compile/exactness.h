/* Refuses the silent steps whose outcomes are too many to follow. */
#ifndef COMPILE_EXACTNESS_H
#define COMPILE_EXACTNESS_H

#include "compile/compiler.h"

void refuse_inexact_steps(struct compiler *compiler, const struct automaton *automaton);

#endif
