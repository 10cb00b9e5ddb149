/*
 * A dual-chamber pacemaker. Two sensors sample the heart every tick of 1 ms and release a pacer
 * when a beat is overdue. In the first mission, Tracking, the ventricle follows the atrium. Five
 * fast atrial beats end it; in the second, Fallback, the ventricle keeps a slow rate of its own.
 * Its delays are chosen against the bounds in specs/pacemaker/.
 */
#include "common/load.h"
#include "common/options.h"
#include "common/power.h"
#include "pacemaker/heart.h"

#include <stdio.h>

enum {
    TICK_US = 1000,
    PULSE_US = 2000,
    ESCAPE_TICKS = 100, /* the longest that a chamber may go without a beat */
    FOLLOW_TICKS = 15,  /* from an atrial beat to the ventricular one */
    FAST_TICKS = 40,
    FAST_BEATS = 5,
    SEQUENCER_PRIORITY = 60,
    SENSOR_PRIORITY = 70,
    PACER_PRIORITY = 75
};

enum fault {
    NONE,
    SHORT_PULSE,
    LONG_PULSE,
    OVERRUN,
    FORBIDDEN_ALLOCATION,
    EXTRA_RUN,
    EARLY_CLEANUP,
    FAULT_COUNT
};

static const struct choice FAULTS[FAULT_COUNT + 1] = {
    [NONE] = {"none", "a healthy run"},
    [SHORT_PULSE] = {"short-pulse", "an atrial pulse ends at once"},
    [LONG_PULSE] = {"long-pulse", "an atrial pulse lasts 6 ms"},
    [OVERRUN] = {"overrun", "the AtrialSensor works past its deadline"},
    [FORBIDDEN_ALLOCATION] = {"forbidden-allocation", "the sequencer asks for private memory"},
    [EXTRA_RUN] = {"extra-run", "the AtrialSensor runs once more after termination"},
    [EARLY_CLEANUP] = {"early-cleanup", "a mission is cleaned up before its handlers stop"},
};

static const struct target TARGET = {
    .name = "scj-pacemaker",
    .summary = "A pacemaker that changes mission when the heart races.",
    .cycles = 600,
    .at = 100,
    .faults = FAULTS,
};

enum mode {
    TRACKING,
    FALLBACK,
    MODE_COUNT
};

/* One chamber's sensor and pacer. Each field is written by one of the two. */
struct side {
    struct pacemaker *pacemaker;
    enum chamber chamber;
    struct scj_handler *pacer;
    struct lead lead;
    int64_t last_beat;
    int64_t sensed, paced;
};

struct pacemaker {
    struct options options;
    struct scj_sequencer sequencer;
    struct scj_mission mission;
    int missions_given;
    enum mode mode;
    struct side sides[CHAMBER_COUNT];
    int fast_beats; /* in a row; the AtrialSensor's */
    bool struck;    /* by the fault; the AtrialPacer's */

    struct scj_lock *lock;
    int64_t tick;          /* under `lock`; counted by the AtrialSensor, through both missions */
    int64_t ventricle_due; /* under `lock`; 0 if no atrial beat is waiting to be followed */
};

static void sense_atrium(struct scj_context *context, void *data)
{
    struct side *side = data;
    struct pacemaker *pacemaker = side->pacemaker;
    const struct options *options = &pacemaker->options;

    scj_lock(context, pacemaker->lock);
    int64_t tick = ++pacemaker->tick;
    int64_t interval = tick - side->last_beat;
    bool sensed = lead_senses_beat(&side->lead, ATRIUM, tick);
    bool beat = sensed || interval >= ESCAPE_TICKS;
    if (beat && pacemaker->mode == TRACKING)
        pacemaker->ventricle_due = tick + FOLLOW_TICKS;
    scj_unlock(pacemaker->lock);

    if (beat) {
        side->last_beat = tick;
        side->sensed += sensed;
        pacemaker->fast_beats = interval < FAST_TICKS ? pacemaker->fast_beats + 1 : 0;
        if (!sensed)
            scj_release(context, side->pacer);
        else if (pacemaker->fast_beats == FAST_BEATS && pacemaker->mode == TRACKING)
            scj_request_termination(context);
    }
    if (options->fault == OVERRUN && tick == options->at)
        load_compute(options_us(options, TICK_US * 5 / 4));
    if (tick == options->cycles)
        power_off();
}

static void sense_ventricle(struct scj_context *context, void *data)
{
    struct side *side = data;
    struct pacemaker *pacemaker = side->pacemaker;

    scj_lock(context, pacemaker->lock);
    int64_t tick = pacemaker->tick;
    int64_t due =
        pacemaker->mode == TRACKING ? pacemaker->ventricle_due : side->last_beat + ESCAPE_TICKS;
    bool sensed = lead_senses_beat(&side->lead, VENTRICLE, tick);
    bool beat = sensed || (due > 0 && tick >= due);
    if (beat)
        pacemaker->ventricle_due = 0;
    scj_unlock(pacemaker->lock);

    if (beat) {
        side->last_beat = tick;
        side->sensed += sensed;
        if (!sensed)
            scj_release(context, side->pacer);
    }
}

static int64_t pulse_width(struct side *side)
{
    struct pacemaker *pacemaker = side->pacemaker;
    const struct options *options = &pacemaker->options;
    bool strikes =
        side->chamber == ATRIUM && !pacemaker->struck && side->paced * ESCAPE_TICKS >= options->at;
    if (strikes) {
        pacemaker->struck = true;
        if (options->fault == SHORT_PULSE)
            return 0;
        if (options->fault == LONG_PULSE)
            return options_us(options, 3 * PULSE_US);
    }
    return options_us(options, PULSE_US);
}

static void pace(struct scj_context *context, void *data)
{
    struct side *side = data;
    const char *channel = side->chamber == ATRIUM ? "atrialPulse" : "ventricularPulse";
    struct scj_value on = scj_bool(true), off = scj_bool(false);
    side->paced++;
    scj_event(context, channel, &on, 1);
    load_block(pulse_width(side));
    scj_event(context, channel, &off, 1);
}

static void initialize(struct scj_context *context, void *data)
{
    static const struct {
        const char *pacer, *sensor;
        scj_method *sense;
        int64_t start_us;
    } HANDLERS[CHAMBER_COUNT] = {
        [ATRIUM] = {"AtrialPacer", "AtrialSensor", sense_atrium, 0},
        [VENTRICLE] = {"VentricularPacer", "VentricularSensor", sense_ventricle, TICK_US / 2},
    };
    struct pacemaker *pacemaker = data;
    for (enum chamber chamber = ATRIUM; chamber < CHAMBER_COUNT; chamber++) {
        struct side *side = &pacemaker->sides[chamber];
        side->pacemaker = pacemaker;
        side->chamber = chamber;
        struct scj_handler_config pacer = {.name = HANDLERS[chamber].pacer,
                                           .handle = pace,
                                           .data = side,
                                           .priority = PACER_PRIORITY};
        struct scj_handler_config sensor = {
            .name = HANDLERS[chamber].sensor,
            .handle = HANDLERS[chamber].sense,
            .data = side,
            .start = options_us(&pacemaker->options, HANDLERS[chamber].start_us),
            .period = options_us(&pacemaker->options, TICK_US),
            .priority = SENSOR_PRIORITY,
        };
        side->pacer = scj_register(context, &pacer);
        scj_register(context, &sensor);
    }
}

static bool clean_up(struct scj_context *context, void *data)
{
    (void)context;
    (void)data;
    return !power_is_off();
}

static const struct scj_mission *next_mission(struct scj_context *context, void *data)
{
    struct pacemaker *pacemaker = data;
    if (pacemaker->options.fault == FORBIDDEN_ALLOCATION && pacemaker->missions_given == 0)
        scj_new(context, SCJ_PRIVATE, sizeof(struct scj_mission));
    if (pacemaker->missions_given == MODE_COUNT)
        return NULL;
    pacemaker->mode = pacemaker->missions_given++ == 0 ? TRACKING : FALLBACK;
    pacemaker->mission =
        (struct scj_mission){.name = pacemaker->mode == TRACKING ? "Tracking" : "Fallback",
                             .initialize = initialize,
                             .cleanup = clean_up,
                             .data = pacemaker};
    return &pacemaker->mission;
}

static const struct scj_sequencer *get_sequencer(struct scj_context *context, void *data)
{
    (void)context;
    struct pacemaker *pacemaker = data;
    return &pacemaker->sequencer;
}

int main(int argc, char **argv)
{
    struct pacemaker pacemaker = {
        .options = options_parse(&TARGET, argc, argv),
        .sequencer = {.name = "PacemakerSequencer",
                      .next_mission = next_mission,
                      .data = &pacemaker,
                      .priority = SEQUENCER_PRIORITY},
    };
    pacemaker.lock = scj_lock_create(SENSOR_PRIORITY);
    if (!pacemaker.lock) {
        perror(TARGET.name);
        return 1;
    }
    struct scj_safelet safelet = {.name = "PacemakerSafelet",
                                  .get_sequencer = get_sequencer,
                                  .data = &pacemaker,
                                  .lock_memory = true};
    struct scj_fault fault = {.handler = "AtrialSensor"};
    if (pacemaker.options.fault == EXTRA_RUN)
        fault.kind = SCJ_FAULT_EXTRA_RUN;
    if (pacemaker.options.fault == EARLY_CLEANUP)
        fault.kind = SCJ_FAULT_EARLY_CLEANUP;

    int status = power_run(&safelet, fault);
    scj_lock_destroy(pacemaker.lock);
    const struct side *atrium = &pacemaker.sides[ATRIUM], *ventricle = &pacemaker.sides[VENTRICLE];
    fprintf(stderr,
            "%s: atrium %lld sensed, %lld paced; ventricle %lld sensed, %lld paced; ended in %s\n",
            TARGET.name, (long long)atrium->sensed, (long long)atrium->paced,
            (long long)ventricle->sensed, (long long)ventricle->paced,
            pacemaker.mode == TRACKING ? "Tracking" : "Fallback");
    return status;
}
