#include "explore/snapshots.h"

#include <stdlib.h>
#include <string.h>

enum {
    MOST_KEPT = 8
};

static void drop(snapshot_list *snapshots, size_t index, struct stage *stage)
{
    struct snapshot *dropped = &snapshots->items[index];
    for (size_t i = 0; i < stage->network->automata.count; i++)
        reading_destroy(&stage->workspace.pool, dropped->actors[i].reading);
    arena_release(&dropped->arena);
    memmove(dropped, dropped + 1, (--snapshots->count - index) * sizeof *dropped);
}

/* From here on the stage's readings share their collections with the latest snapshot. */
void snapshots_add(snapshot_list *snapshots, struct stage *stage)
{
    size_t count = stage->network->automata.count;
    struct snapshot snapshot = {.lifecycle = stage->lifecycle,
                                .now = stage->now,
                                .events = stage->simulation->script.events.count};
    snapshot.actors = arena_copy(&snapshot.arena, stage->actors, count * sizeof *stage->actors);
    for (size_t i = 0; i < count; i++) {
        struct reading *reading = stage->actors[i].reading;
        for (uint32_t j = 0; j < reading->variable_count; j++)
            reading->variables[j] = value_copy(&snapshot.arena, reading->variables[j]);
        snapshot.actors[i].reading = reading_copy(&stage->workspace.pool, reading);
    }
    arena_reset(&stage->workspace.collections);
    if (snapshots->count == MOST_KEPT)
        drop(snapshots, 1, stage);
    PUSH(*snapshots, snapshot);
}

void snapshots_restore(snapshot_list *snapshots, struct stage *stage, bool further)
{
    if (further && snapshots->count > 1)
        drop(snapshots, snapshots->count - 1, stage);
    const struct snapshot *snapshot = &snapshots->items[snapshots->count - 1];
    for (size_t i = 0; i < stage->network->automata.count; i++) {
        reading_destroy(&stage->workspace.pool, stage->actors[i].reading);
        stage->actors[i] = snapshot->actors[i];
        stage->actors[i].reading =
            reading_copy(&stage->workspace.pool, snapshot->actors[i].reading);
    }
    arena_reset(&stage->workspace.collections);
    stage->lifecycle = snapshot->lifecycle;
    stage->now = snapshot->now;
    stage->simulation->script.events.count = snapshot->events;
    stage->simulation->provenances.count = snapshot->events;
}

void snapshots_release(snapshot_list *snapshots)
{
    for (size_t i = 0; i < snapshots->count; i++)
        arena_release(&snapshots->items[i].arena);
    free(snapshots->items);
}
