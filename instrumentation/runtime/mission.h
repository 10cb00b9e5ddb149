/* One mission from start to finish, in the order of specs/framework/MissionFW.circus. */
#ifndef RUNTIME_MISSION_H
#define RUNTIME_MISSION_H

#include "runtime/program.h"

/* Returns whether the sequencer is to go on. */
bool mission_run(const struct scj_context *sequencer, const struct scj_mission *mission);

#endif
