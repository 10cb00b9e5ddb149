/* Takes one event into a run that is awake, whether the model allows it or not. */
#ifndef ENGINE_TAKE_H
#define ENGINE_TAKE_H

#include "engine/offer.h"

void run_take(struct engine *engine, struct run *run, struct delivery delivery);

static inline uint64_t channel_bit(const struct channel *channel)
{
    return UINT64_C(1) << channel->name % 64;
}

#endif
