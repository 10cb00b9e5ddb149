/* Earlier states of a simulation, to go back to when its choices have led nowhere. */
#ifndef EXPLORE_SNAPSHOTS_H
#define EXPLORE_SNAPSHOTS_H

#include "explore/stage.h"

struct snapshot {
    struct arena arena;
    struct actor *actors;
    struct lifecycle lifecycle;
    int64_t now;
    size_t events;
};

typedef ARRAY(struct snapshot) snapshot_list;

/* Keeps the first and the latest few. This also frees the collections that the stage has made. */
void snapshots_add(snapshot_list *snapshots, struct stage *stage);

/* Goes back to the latest, or to the one before it if there is one and `further` says so. */
void snapshots_restore(snapshot_list *snapshots, struct stage *stage, bool further);

void snapshots_release(snapshot_list *snapshots);

#endif
