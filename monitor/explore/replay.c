#include "explore/replay.h"

#include <stdlib.h>

/* A run that has come to rest, if there is one, and of those the shortest. */
static const struct trail *plainest_trail(const belief *candidates)
{
    const struct candidate *best = &candidates->items[0];
    for (const struct candidate *other = best; other < candidates->items + candidates->count;
         other++) {
        bool is_shorter =
            best->trail && (!other->trail || other->trail->length < best->trail->length);
        if (other->is_urgent != best->is_urgent ? best->is_urgent : is_shorter)
            best = other;
    }
    return best->trail;
}

static void write_script(const struct trail *trail, size_t visible_matched,
                         struct counterexample *result)
{
    struct script *script = &result->script;
    ARRAY(const struct trail *) backwards = {0};
    for (; trail; trail = trail->before)
        PUSH(backwards, trail);
    size_t visible = 0;
    while (backwards.count) {
        trail = backwards.items[--backwards.count];
        visible += trail->is_visible;
        result->parting +=
            result->is_silence ? trail->time < result->parting_time : visible <= visible_matched;
        PUSH(script->events,
             script_make_event(script, trail->time, trail->label.channel, trail->label.fields));
    }
    free(backwards.items);
}

bool counterexample_replay(struct exploration *exploration, const struct ideal_pair *pair,
                           const label_list *moves, size_t matched, struct counterexample *result)
{
    struct arena trails = {0};
    belief beliefs[2] = {0};
    size_t visible_matched = 0;
    *result = (struct counterexample){.is_silence = !moves->items[matched].channel};
    exploration->trails = &trails;
    exploration->time = 0;
    belief_begin(exploration, &pair->concrete, &beliefs[0]);
    for (size_t i = 0; i < moves->count; i++) {
        const struct label *move = &moves->items[i];
        exploration->time += move->channel ? 0 : exploration->step;
        visible_matched += move->channel && i < matched;
        if (i == matched)
            result->parting_time = exploration->time;
        belief_move(exploration, &pair->concrete, &beliefs[i % 2], move, &beliefs[(i + 1) % 2]);
        belief_clear(exploration, &beliefs[i % 2]);
    }
    belief *last = &beliefs[moves->count % 2];
    bool arrived = last->count && !exploration->obstacle.failed;
    if (arrived) {
        write_script(plainest_trail(last), visible_matched, result);
        result->script.end = exploration->time;
        result->is_confirmed =
            script_judge(&result->script, &pair->concrete.monitored).passes &&
            script_judge(&result->script, &pair->abstract.monitored).finding_count;
    }
    belief_clear(exploration, last);
    free(beliefs[0].items);
    free(beliefs[1].items);
    exploration->trails = NULL;
    arena_release(&trails);
    return arrived;
}
