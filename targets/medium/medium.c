/*
 * The paper's running example: a medium that is sent three copies of each message. The Reader takes
 * in one copy a period and releases the Checker, which says whether the last three agree.
 * Its delays are chosen against the bounds in specs/medium/.
 */
#include "common/load.h"
#include "common/options.h"
#include "common/power.h"

#include <stdio.h>
#include <string.h>

enum {
    COPIES = 3,
    PERIOD_MS = 300,
    READER_WORK_NS = 2000000,
    CHECKER_WORK_NS = 1000000,
    /* On one CPU the Checker runs inside the Reader's budget, unless it may outlast the cycle. */
    READER_PRIORITY = 70,
    CHECKER_PRIORITY = 71,
    OVERLAPPING_CHECKER_PRIORITY = 69,
    CEILING = 71
};

enum pattern {
    LOCKSTEP,
    SELECTIVE,
    OVERLAP,
    SELECTIVE_OVERLAP,
    PATTERN_COUNT
};

static const struct choice PATTERNS[PATTERN_COUNT + 1] = {
    [LOCKSTEP] = {"lockstep", "the Checker runs in every cycle, and ends within it"},
    [SELECTIVE] = {"selective", "it runs in every third cycle, and ends within it"},
    [OVERLAP] = {"overlap", "it runs in every cycle, and may outlast it"},
    [SELECTIVE_OVERLAP] = {"selective-overlap", "it runs in every third cycle, and may outlast it"},
};

enum fault {
    NONE,
    OVERRUN,
    LATE_START,
    DRIFT,
    EARLY_CALL,
    OUT_OF_ORDER,
    LATE_INPUT,
    LATE_OUTPUT,
    READER_BUDGET,
    CHECKER_BUDGET,
    READER_DEADLINE,
    CHECKER_DEADLINE,
    WRONG_OUTPUT,
    FORBIDDEN_ALLOCATION,
    LOST_RELEASE,
    SHIFTED_GRID,
    EXTRA_RUN,
    EARLY_CLEANUP,
    FAULT_COUNT
};

static const struct choice FAULTS[FAULT_COUNT + 1] = {
    [NONE] = {"none", "a healthy run"},
    [OVERRUN] = {"overrun", "the Reader works past its deadline"},
    [LATE_START] = {"late-start", "the Reader is called late"},
    [DRIFT] = {"drift", "the Reader's periods become too long"},
    [EARLY_CALL] = {"early-call", "the Reader is called before its release"},
    [OUT_OF_ORDER] = {"out-of-order", "handlers start before the mission is initialised"},
    [LATE_INPUT] = {"late-input", "the input misses ID"},
    [LATE_OUTPUT] = {"late-output", "the output misses OD"},
    [READER_BUDGET] = {"reader-budget", "the Reader's work outlasts PTB"},
    [CHECKER_BUDGET] = {"checker-budget", "the Checker's work outlasts ATB"},
    [READER_DEADLINE] = {"reader-deadline", "the Reader stalls before the buffer and misses PD"},
    [CHECKER_DEADLINE] = {"checker-deadline", "the Checker stalls before the buffer and misses AD"},
    [WRONG_OUTPUT] = {"wrong-output", "the Checker gives the wrong answer"},
    [FORBIDDEN_ALLOCATION] = {"forbidden-allocation", "the mission asks for per-release memory"},
    [LOST_RELEASE] = {"lost-release", "a release is lost while the Checker runs (pattern overlap)"},
    [SHIFTED_GRID] = {"shifted-grid", "the Reader outlasts its period, and its grid shifts"},
    [EXTRA_RUN] = {"extra-run", "the Reader runs once more after termination"},
    [EARLY_CLEANUP] = {"early-cleanup", "the mission is cleaned up before its handlers stop"},
};

static const struct target TARGET = {
    .name = "scj-medium",
    .summary = "A medium that compares three copies of each message.",
    .cycles = 10,
    .at = 3,
    .faults = FAULTS,
    .patterns = PATTERNS,
    .can_work_first = true,
};

struct buffer {
    int64_t copies[COPIES]; /* the latest last */
    size_t count;
};

struct medium {
    struct options options;
    struct scj_sequencer sequencer;
    struct scj_mission mission;
    bool mission_given;

    struct scj_lock *lock;
    struct buffer *buffer; /* in mission memory, under `lock` */
    struct scj_handler *checker;

    int64_t cycle; /* the Reader's */
    struct {
        int64_t runs, agreements;
        bool struck; /* by the fault */
    } checks;        /* the Checker's */
};

static bool is_selective(const struct options *options)
{
    return options->pattern == SELECTIVE || options->pattern == SELECTIVE_OVERLAP;
}

static bool overlaps(const struct options *options)
{
    return options->pattern == OVERLAP || options->pattern == SELECTIVE_OVERLAP;
}

/* Each message arrives three times, and the line garbles the middle copy of every third message. */
static int64_t receive(int64_t cycle)
{
    int64_t message = (cycle - 1) / COPIES;
    uint32_t state = (uint32_t)message;
    int64_t value = load_random(&state) % 256;
    bool garbled = message % 3 == 1 && (cycle - 1) % COPIES == 1;
    return garbled ? value ^ 0x10 : value;
}

static void append(struct buffer *buffer, int64_t copy)
{
    if (buffer->count == COPIES)
        memmove(buffer->copies, buffer->copies + 1, --buffer->count * sizeof copy);
    buffer->copies[buffer->count++] = copy;
}

static bool copies_agree(const struct buffer *buffer)
{
    return buffer->count == COPIES && buffer->copies[0] == buffer->copies[1] &&
           buffer->copies[1] == buffer->copies[2];
}

static void emit(struct scj_context *context, const char *channel, struct scj_value value)
{
    scj_event(context, channel, &value, 1);
}

static void emit_buffer(struct scj_context *context, const char *channel, const struct buffer *from)
{
    emit(context, channel, scj_seq(from->copies, from->count));
}

static void block_if(bool condition, const struct options *options, int64_t milliseconds)
{
    if (condition)
        load_block(options_ms(options, milliseconds));
}

static void read_copy(struct scj_context *context, void *data)
{
    struct medium *medium = data;
    const struct options *options = &medium->options;
    int64_t cycle = ++medium->cycle;
    int fault = cycle == options->at ? options->fault : NONE;

    block_if(fault == LATE_INPUT, options, 110);
    int64_t copy = receive(cycle);
    emit(context, "input", scj_int(copy));

    block_if(fault == READER_DEADLINE, options, 220);
    scj_lock(context, medium->lock);
    emit_buffer(context, "getBuffer", medium->buffer);
    append(medium->buffer, copy);
    emit_buffer(context, "setBuffer", medium->buffer);
    scj_unlock(medium->lock);
    if (!is_selective(options) || cycle % COPIES == 0)
        scj_release(context, medium->checker);

    load_compute(READER_WORK_NS);
    block_if(fault == READER_BUDGET, options, 135);
    block_if(fault == OVERRUN, options, 220);
    block_if(fault == SHIFTED_GRID, options, PERIOD_MS * 3 / 2);
    if (cycle == options->cycles)
        power_off();
}

/* The Checker suffers the fault once: in its first run in or after the chosen cycle. */
static int checker_fault(struct medium *medium)
{
    int64_t cycle = medium->checks.runs * (is_selective(&medium->options) ? COPIES : 1);
    if (medium->checks.struck || cycle < medium->options.at)
        return NONE;
    medium->checks.struck = true;
    return medium->options.fault;
}

static void do_checker_work(const struct medium *medium, int fault)
{
    const struct options *options = &medium->options;
    load_compute(CHECKER_WORK_NS);
    /* Every other run files its result on a slow device, into the next cycle. */
    bool files = overlaps(options) && medium->checks.runs % 2 == 1;
    if (fault == CHECKER_BUDGET)
        load_block(options_ms(options, overlaps(options) ? 480 : 80));
    else
        block_if(files, options, 360);
}

static void check_copies(struct scj_context *context, void *data)
{
    struct medium *medium = data;
    const struct options *options = &medium->options;
    medium->checks.runs++;
    int fault = checker_fault(medium);

    block_if(fault == CHECKER_DEADLINE, options, overlaps(options) ? 720 : 160);
    scj_lock(context, medium->lock);
    struct buffer buffer = *medium->buffer;
    emit_buffer(context, "getBuffer", &buffer);
    scj_unlock(medium->lock);

    if (options->work_first)
        do_checker_work(medium, fault);
    /* After `wait 0..ATB`, the output is late only once ATB and OD have both passed. */
    block_if(fault == LATE_OUTPUT, options, options->work_first ? 115 : 70);
    bool agree = copies_agree(&buffer) != (fault == WRONG_OUTPUT);
    medium->checks.agreements += agree;
    emit(context, "output", scj_bool(agree));
    if (!options->work_first)
        do_checker_work(medium, fault);
}

static void initialize(struct scj_context *context, void *data)
{
    struct medium *medium = data;
    const struct options *options = &medium->options;
    medium->buffer = scj_new(context, SCJ_MISSION, sizeof *medium->buffer);
    if (options->fault == FORBIDDEN_ALLOCATION)
        scj_new(context, SCJ_PER_RELEASE, sizeof *medium->buffer);

    struct scj_handler_config checker = {
        .name = "Checker",
        .handle = check_copies,
        .data = medium,
        .priority = overlaps(options) ? OVERLAPPING_CHECKER_PRIORITY : CHECKER_PRIORITY,
    };
    struct scj_handler_config reader = {
        .name = "Reader",
        .handle = read_copy,
        .data = medium,
        .period = options_ms(options, PERIOD_MS),
        .priority = READER_PRIORITY,
    };
    medium->checker = scj_register(context, &checker);
    scj_register(context, &reader);
}

static const struct scj_mission *next_mission(struct scj_context *context, void *data)
{
    (void)context;
    struct medium *medium = data;
    if (medium->mission_given)
        return NULL;
    medium->mission_given = true;
    medium->mission =
        (struct scj_mission){.name = "MediumMission", .initialize = initialize, .data = medium};
    return &medium->mission;
}

static const struct scj_sequencer *get_sequencer(struct scj_context *context, void *data)
{
    (void)context;
    struct medium *medium = data;
    medium->sequencer = (struct scj_sequencer){.name = "MediumSequencer",
                                               .next_mission = next_mission,
                                               .data = medium,
                                               .mission_bytes = sizeof(struct buffer)};
    return &medium->sequencer;
}

static struct scj_fault runtime_fault(const struct options *options)
{
    static const struct {
        enum scj_fault_kind kind;
        int64_t milliseconds;
    } IN_RUNTIME[FAULT_COUNT] = {
        [LATE_START] = {SCJ_FAULT_LATE_START, 100},
        [DRIFT] = {SCJ_FAULT_DRIFT, 15},
        [EARLY_CALL] = {SCJ_FAULT_EARLY_CALL, 100},
        [OUT_OF_ORDER] = {SCJ_FAULT_EARLY_START, 0},
        [LOST_RELEASE] = {SCJ_FAULT_LOST_RELEASE, 0},
        [SHIFTED_GRID] = {SCJ_FAULT_SHIFTED_GRID, 0},
        [EXTRA_RUN] = {SCJ_FAULT_EXTRA_RUN, 0},
        [EARLY_CLEANUP] = {SCJ_FAULT_EARLY_CLEANUP, 0},
    };
    return (struct scj_fault){
        .kind = IN_RUNTIME[options->fault].kind,
        .handler = options->fault == LOST_RELEASE ? "Checker" : "Reader",
        .job = options->at,
        .amount = options_ms(options, IN_RUNTIME[options->fault].milliseconds),
    };
}

int main(int argc, char **argv)
{
    struct medium medium = {.options = options_parse(&TARGET, argc, argv)};
    if (medium.options.fault == LOST_RELEASE && medium.options.pattern != OVERLAP)
        options_refuse(&TARGET, "lost-release needs --pattern overlap");
    medium.lock = scj_lock_create(CEILING);
    if (!medium.lock) {
        perror(TARGET.name);
        return 1;
    }
    struct scj_safelet safelet = {.name = "MediumSafelet",
                                  .get_sequencer = get_sequencer,
                                  .data = &medium,
                                  .lock_memory = true};
    int status = power_run(&safelet, runtime_fault(&medium.options));
    scj_lock_destroy(medium.lock);
    fprintf(stderr, "%s: %lld copies read, %lld checks, %lld found three alike\n", TARGET.name,
            (long long)medium.cycle, (long long)medium.checks.runs,
            (long long)medium.checks.agreements);
    return status;
}
