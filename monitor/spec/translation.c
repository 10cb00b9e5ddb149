#include "spec/translation.h"

#include <string.h>

const struct role *role_of(enum ast_role role)
{
#define CLEANUP(result)                                                                            \
    {                                                                                              \
        "cleanup", "cleanupCall", "cleanupRet", 1, result                                          \
    }
#define JOB                                                                                        \
    {                                                                                              \
        "handleAsyncEvent", "handleAsyncEventCall", "handleAsyncEventRet", 2, NULL                 \
    }
    static const struct role roles[] = {
        [ROLE_SAFELET] = {"safelet",
                          "SafeletFW",
                          NULL,
                          "end_safelet_app",
                          {{"initialize", "safeletInitializeCall", "safeletInitializeRet", 2, NULL},
                           {"getSequencer", "getSequencerCall", "getSequencerRet", 2, "ID"}}},
        [ROLE_SEQUENCER] = {"sequencer",
                            "SequencerFW",
                            NULL,
                            "done_sequencer",
                            {{"getNextMission", "getNextMissionCall", "getNextMissionRet", 0,
                              "ID"}}},
        [ROLE_MISSION] = {"mission",
                          "MissionFW",
                          "start_mission",
                          "done_mission",
                          {{"initialize", "initializeCall", "initializeRet", 1, NULL},
                           CLEANUP("bool")}},
        [ROLE_PERIODIC] = {"handler", "PEHFW", "start_peh", "done_handler", {JOB, CLEANUP(NULL)}},
        [ROLE_APERIODIC] = {"handler", "APEHFW", "start_aeh", "done_handler", {JOB, CLEANUP(NULL)}},
    };
    return &roles[role];
}

const char *fresh_name(struct translation *translation, const char *base)
{
    while (symbols_find(translation->taken, base, strlen(base)))
        base = arena_printf(translation->arena, "%s_", base);
    return base;
}

struct ast *make_event(struct translation *translation, struct place place, const char *channel,
                       struct ast *const *values, size_t count)
{
    struct arena *arena = translation->arena;
    struct ast *fields = make_list(translation, place);
    for (size_t i = 0; i < count && values[i]; i++)
        ast_append(arena, fields,
                   values[i]->kind == AST_INPUT
                       ? values[i]
                       : AST_NODE(arena, AST_OUTPUT, values[i]->place, values[i]));
    return AST_NAMED(arena, AST_PREFIX, place, channel, fields,
                     ast_leaf(arena, AST_SKIP, place, NULL));
}

struct ast *make_sequence(struct translation *translation, struct ast *first, struct ast *then)
{
    if (first->kind == AST_SKIP || then->kind == AST_SKIP)
        return first->kind == AST_SKIP ? then : first;
    if (first->kind != AST_PREFIX || first->kids[1]->kind != AST_SKIP)
        return AST_NODE(translation->arena, AST_SEQUENCE, first->place, first, then);
    struct ast *prefix = ast_copy(translation->arena, first);
    prefix->kids[1] = then;
    return prefix;
}
