#include "spec/roles.h"

#include <string.h>

const struct role *role_of(enum ast_role role)
{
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
                           {"cleanup", "cleanupCall", "cleanupRet", 1, "bool"}}},
        [ROLE_PERIODIC] = {"handler",
                           "PEHFW",
                           "start_peh",
                           "done_handler",
                           {{"handleAsyncEvent", "handleAsyncEventCall", "handleAsyncEventRet", 2,
                             NULL},
                            {"cleanup", "cleanupCall", "cleanupRet", 1, NULL}}},
        [ROLE_APERIODIC] = {"handler",
                            "APEHFW",
                            "start_aeh",
                            "done_handler",
                            {{"handleAsyncEvent", "handleAsyncEventCall", "handleAsyncEventRet", 2,
                              NULL},
                             {"cleanup", "cleanupCall", "cleanupRet", 1, NULL}}},
    };
    return &roles[role];
}

bool role_has_method(const struct role *role, const char *name)
{
    for (size_t i = 0; i < COUNT_OF(role->methods) && role->methods[i].name; i++)
        if (!strcmp(role->methods[i].name, name))
            return true;
    return false;
}
