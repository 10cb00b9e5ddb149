#include "pacemaker/heart.h"

#include "common/load.h"

enum {
    RACE_BEGINS = 250,
    RACE_INTERVAL = 35,
    CONDUCTION_TICKS = 8,
    CONDUCTION_FAILS = 430,
    BEAT_TICKS = 4,
    BEAT_MICROVOLTS = 3000,
    NOISE_MICROVOLTS = 400,
    THRESHOLD_MICROVOLTS = 1000
};

static bool is_beating(enum chamber chamber, int64_t tick)
{
    int64_t since = tick - RACE_BEGINS;
    if (chamber == ATRIUM)
        return since >= 0 && since % RACE_INTERVAL < BEAT_TICKS;
    since -= CONDUCTION_TICKS;
    return since >= 0 && tick < CONDUCTION_FAILS && since % (2 * RACE_INTERVAL) < BEAT_TICKS;
}

bool lead_senses_beat(struct lead *lead, enum chamber chamber, int64_t tick)
{
    int32_t sample = (int32_t)(load_random(&lead->noise) % NOISE_MICROVOLTS) +
                     (is_beating(chamber, tick) ? BEAT_MICROVOLTS : 0);
    /* A fast average less a slow one passes the beat, and neither the noise nor an offset. */
    lead->level += (sample - lead->level) / 2;
    lead->baseline += (sample - lead->baseline) / 32;
    bool was_above = lead->above;
    lead->above = lead->level - lead->baseline > THRESHOLD_MICROVOLTS;
    return lead->above && !was_above;
}
