/* Carries out an edge's operations on a reading. The caller has set TIMER_NOW. */
#ifndef ENGINE_FIRING_H
#define ENGINE_FIRING_H

#include "engine/reading.h"

enum manner {
    MANNER_EXACT,
    /* For steps that are only assumed: what they compute is unknown, so that loops converge. */
    MANNER_VAGUE,
    /* Wrong data is let through. The model keeps its own, or forgets what disagreed. */
    MANNER_KEEP_DATA,
    MANNER_FORGET_DATA
};

/* What all firings on one trace share. */
struct workspace {
    struct reading_pool pool;
    struct arena collections; /* that variables and fields refer to */
    int64_t unit;
    const char *fault; /* of an expression, until the caller clears it */
    struct place fault_place;
};

struct firing {
    struct workspace *workspace;
    enum manner manner;
    bool marks_unfounded; /* see `is_unfounded` */
    /* If not NULL, the edge's first `since` is this instant: if it is trusted, or the earlier. */
    const int64_t *claimed;
    bool trusts_claim;
    /* Takes each outcome. `fields` are the event's, with what the edge has made known. */
    void (*deliver)(const struct firing *firing, const struct edge *edge, struct reading *outcome,
                    const struct value *fields);
    void *context;
};

/* Takes the reading. `fields` has FIELD_COUNT values in the channel's order; NULL if none is known.
 */
void edge_fire(const struct firing *firing, const struct edge *edge, struct reading *reading,
               const struct value *fields);

/* Sets TIMER_NOW to the latest of the edge's pins. Takes the reading, and fires as above. */
void edge_fire_pinned(const struct firing *firing, const struct edge *edge, struct reading *reading,
                      const struct value *fields);

/* For evaluating on a reading. Pass it to workspace_note afterwards. */
static inline struct evaluation workspace_evaluation(struct workspace *workspace,
                                                     const struct reading *reading,
                                                     const struct value *fields)
{
    return (struct evaluation){.variables = reading->variables,
                               .fields = fields,
                               .unit = workspace->unit,
                               .arena = &workspace->collections};
}

static inline void workspace_note(struct workspace *workspace, const struct evaluation *evaluation)
{
    if (evaluation->fault && !workspace->fault) {
        workspace->fault = evaluation->fault;
        workspace->fault_place = evaluation->fault_place;
    }
}

#endif
