/* Makes a draft the network's next automaton: numbers its variables, and shares out its timers. */
#ifndef COMPILE_LAYOUT_H
#define COMPILE_LAYOUT_H

#include "compile/draft.h"

void lay_out(struct builder *builder, const struct draft *draft, const struct part *part);

#endif
