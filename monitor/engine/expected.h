/* Says, as a text trace would, which events a run offers. */
#ifndef ENGINE_EXPECTED_H
#define ENGINE_EXPECTED_H

#include "engine/run.h"

/* Of readings whose TIMER_CLOCK says how soon each is reached. Valid until the engine's next text.
 */
const char *describe_expected(struct engine *engine, const struct run *run,
                              const reading_list *readings);

#endif
