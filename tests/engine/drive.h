/* Drives the engine alone, with healthy events for a list of handlers that it makes up. */
#ifndef TESTS_ENGINE_DRIVE_H
#define TESTS_ENGINE_DRIVE_H

#include "check/model.h"
#include "engine/engine.h"

struct drive {
    struct model *model;
    struct engine *engine;
    size_t periodic, aperiodic;
    struct value *names; /* the periodic handlers first */
    symbol call, ret, release;
    int64_t cycles;
    uint64_t events, violations;
};

/* With every handler started. Aborts on an error. */
struct drive *drive_create(size_t periodic, size_t aperiodic);
void drive_destroy(struct drive *drive);

/* Each handler runs one job. The first overruns if `overrun` is set. */
void drive_cycle(struct drive *drive, bool overrun);

#endif
