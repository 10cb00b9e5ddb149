/* A simulated heart, about ten times as fast as a human one, and a detector for its beats. */
#ifndef PACEMAKER_HEART_H
#define PACEMAKER_HEART_H

#include <stdbool.h>
#include <stdint.h>

enum chamber {
    ATRIUM,
    VENTRICLE,
    CHAMBER_COUNT
};

/* A zeroed struct is ready. */
struct lead {
    uint32_t noise;
    int32_t level, baseline; /* microvolts */
    bool above;
};

/*
 * Samples the chamber, once a tick, and says whether a beat has just begun. The heart is silent at
 * first; then its atrium races, and every other beat reaches the ventricle, until the path fails.
 */
bool lead_senses_beat(struct lead *lead, enum chamber chamber, int64_t tick);

#endif
