#include "explore/traps.h"

#include "base/alloc.h"

#include <stdlib.h>

bool all_enter_traps(const bool *traps, const struct edge *edges, uint32_t count)
{
    for (uint32_t i = 0; i < count; i++)
        if (!traps[edges[i].target])
            return false;
    return true;
}

static bool has_limit(const struct location *location)
{
    for (uint32_t i = 0; i < location->running_count; i++)
        if (!location->running[i].bound->is_wait)
            return true;
    return false;
}

/* Backwards, since an edge mostly leads to a later location. */
static bool *find_traps(const struct automaton *automaton)
{
    bool *traps = xcalloc(automaton->location_count, sizeof *traps);
    for (bool found = true; found;) {
        found = false;
        for (uint32_t i = automaton->location_count; i-- > 0;) {
            const struct location *location = &automaton->locations[i];
            if (!traps[i] && has_limit(location) &&
                all_enter_traps(traps, location->edges, location->edge_count))
                traps[i] = found = true;
        }
    }
    return traps;
}

bool **traps_create(const struct network *network)
{
    bool **traps = xcalloc(network->automata.count, sizeof *traps);
    for (size_t i = 0; i < network->automata.count; i++)
        traps[i] = find_traps(&network->automata.items[i]);
    return traps;
}

void traps_destroy(bool **traps, const struct network *network)
{
    for (size_t i = 0; i < network->automata.count; i++)
        free(traps[i]);
    free(traps);
}
