#include "instrumentation/fixture.h"

#include <stdio.h>
#include <string.h>

static const struct scj_mission *next_mission(struct scj_context *context, void *data)
{
    struct fixture *fixture = data;
    if (fixture->before_mission)
        fixture->before_mission(context, fixture);
    struct scj_mission *mission = &fixture->missions[fixture->given++];
    mission->data = fixture;
    return mission->name ? mission : NULL;
}

static const struct scj_sequencer *get_sequencer(struct scj_context *context, void *data)
{
    (void)context;
    struct fixture *fixture = data;
    return &fixture->sequencer;
}

int fixture_run(struct fixture *fixture)
{
    sem_init(&fixture->entered, 0, 0);
    sem_init(&fixture->proceed, 0, 0);
    fixture->sequencer = (struct scj_sequencer){.name = "Sequencer",
                                                .next_mission = next_mission,
                                                .data = fixture,
                                                .mission_bytes = AREA_BYTES};
    struct scj_context *program =
        scj_create(&(struct scj_safelet){.name = "Safelet",
                                         .initialize = fixture->initialize_safelet,
                                         .get_sequencer = get_sequencer,
                                         .data = fixture,
                                         .immortal_bytes = AREA_BYTES});
    int error = scj_run(program);
    scj_destroy(program);
    return error;
}

void note(struct fixture *fixture, const char *word)
{
    size_t length = strlen(fixture->diary);
    snprintf(fixture->diary + length, sizeof fixture->diary - length, "%s%s", length ? " " : "",
             word);
}

void note_truth(struct fixture *fixture, bool truth)
{
    note(fixture, truth ? "yes" : "no");
}
