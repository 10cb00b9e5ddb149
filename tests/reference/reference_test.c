/*
 * Compares the compiler and the engine with the reference interpreter, on random processes and on
 * their own, mutated and random traces. A trace that both accept is also tried with a piece lost.
 *
 *     reference_test [PAIRS [FIRST-SEED]]
 */
#include "check/model.h"
#include "engine/engine.h"
#include "reference/generator.h"
#include "reference/traces.h"
#include "support/suite.h"
#include "syntax/parser.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    TRACES_PER_MODEL = 10
};

static long wanted_pairs = 20000;
static uint64_t first_seed = 1;

struct tally {
    long models, refused, pairs, accepted, undecided, disagreements;
    long decided_by[FEATURE_COUNT]; /* pairs that come out otherwise if the feature is misread */
};

static const char *const FEATURE_NAMES[FEATURE_COUNT] = {
    [FEATURE_MARKS] = "marks",       [FEATURE_PLAIN_TIMES] = "plain times",
    [FEATURE_SINCE] = "since",       [FEATURE_SEQUENCES] = "sequences",
    [FEATURE_SETS] = "sets",         [FEATURE_SHARING] = "||",
    [FEATURE_SUBJECTS] = "subjects", [FEATURE_COMPONENTS] = "components",
    [FEATURE_PERFORMS] = "performs"};

struct outcome {
    int64_t first; /* the earliest time at which it found a fault, or ACCEPTED */
    bool doubts;
};

static void note_violation(void *context, const struct violation *violation)
{
    struct outcome *outcome = context;
    int64_t time = violation->event ? violation->at : violation->due;
    if (outcome->first == ACCEPTED || time < outcome->first)
        outcome->first = time;
}

static void ignore_sequel(void *context, const struct sequel *sequel)
{
    (void)context;
    (void)sequel;
}

static void note_doubt(void *context, int64_t time, const char *reason)
{
    (void)time;
    (void)reason;
    ((struct outcome *)context)->doubts = true;
}

struct cut {
    bool is_beginning;
    int from, to;
};

static const struct cut NO_CUT = {.from = -1, .to = -1};

static struct value field_of(const struct model *model, struct sample_event event)
{
    const char name[] = {'K', (char)('0' + event.value)};
    return event.channel == 'e'
               ? value_of(VALUE_ID, symbols_intern_bytes(model->symbols, name, sizeof name))
               : value_of(VALUE_INT, event.value);
}

/* Stops at the first instant with a finding: what follows rests on recovery, not on semantics. */
static struct outcome monitor(const struct model *model, const struct sample_trace *trace,
                              bool eagerly, struct cut cut)
{
    struct outcome outcome = {.first = ACCEPTED};
    struct engine_observer observer = {&outcome, note_violation, ignore_sequel, note_doubt, NULL};
    struct engine *engine = engine_create(
        model->network, observer, cut.is_beginning ? ENGINE_JOINED : ENGINE_FROM_THE_START, 0);
    int time = -1, next = 0;
    while (time < trace->end && outcome.first == ACCEPTED) {
        time++;
        struct engine_event events[MAX_TRACE];
        struct value values[MAX_TRACE];
        size_t count = 0;
        for (; next < trace->count && trace->events[next].time == time; next++, count++) {
            struct sample_event event = trace->events[next];
            values[count] = field_of(model, event);
            events[count] = (struct engine_event){
                .channel = symbols_intern_bytes(model->symbols, &event.channel, 1),
                .count = event.value != NO_VALUE,
                .values = &values[count],
                .origin = TIME_NONE,
                .claimed = TIME_NONE};
        }
        if (time == cut.from)
            engine_lose(engine, cut.from, cut.to);
        if (time <= cut.to && (cut.is_beginning || time >= cut.from))
            count = cut.is_beginning || time % 2 ? 0 : count / 2;
        if (eagerly)
            engine_advance(engine, time);
        if (count && outcome.first == ACCEPTED)
            engine_step(engine, time, events, count);
    }
    /* A component that has had no event for a while may still owe an earlier finding. */
    engine_finish(engine, time);
    engine_destroy(engine);
    return outcome;
}

/* Loses the events of a random span, or all before its end. What is left must give no finding. */
static bool survives_a_cut(const struct model *model, const struct sample_trace *trace,
                           uint64_t *random)
{
    struct cut cut = {.is_beginning = !below(random, 3), .from = below(random, trace->end + 1)};
    cut.to = cut.from + below(random, trace->end + 1 - cut.from);
    if (monitor(model, trace, below(random, 2), cut).first == ACCEPTED)
        return true;
    printf("\na false finding with events lost from %dns to %dns", cut.is_beginning ? -1 : cut.from,
           cut.to);
    return false;
}

static bool accepts_until(const struct model *model, struct sample_trace trace, int end)
{
    trace.end = end;
    return end < 0 || monitor(model, &trace, false, NO_CUT).first == ACCEPTED;
}

/* Each component has its own guess at a value that is left out, and its own order of an instant. */
static bool may_miss_faults(const struct sample_model *sample, const struct sample_trace *trace)
{
    for (int i = 0; sample->may_have[FEATURE_COMPONENTS] && i < trace->count; i++) {
        const struct sample_event *event = &trace->events[i];
        if (channel_has_data(event->channel) && event->value == NO_VALUE)
            return true;
        if (i > 0 && event[-1].time == event->time &&
            (event[-1].channel != event->channel || event[-1].value != event->value))
            return true;
    }
    return sample->has_open_times;
}

/*
 * A late pinned event may start a limit that was due already, and no run gets past that event. With
 * `since` the limit may be long past, so there it counts when the fault comes to light.
 */
static bool agree(const struct sample_model *sample, const struct model *model,
                  const struct sample_trace *trace, int64_t found, int reached)
{
    if (found == ACCEPTED || reached == ACCEPTED)
        return found == reached || (found == ACCEPTED && may_miss_faults(sample, trace));
    if (found > reached)
        return may_miss_faults(sample, trace);
    return found >= reached - sample->latency ||
           (sample->may_have[FEATURE_SINCE] &&
            accepts_until(model, *trace, reached - sample->latency - 1));
}

static void print_case(uint64_t seed, const char *model, const struct interpreter *interpreter,
                       const struct sample_trace *trace)
{
    printf("\nseed %llu, latency %dns, unobserved '%s':\n%s", (unsigned long long)seed,
           interpreter->latency, interpreter->unobserved, model);
    for (int i = 0; i < trace->count; i++)
        printf(trace->events[i].value == NO_VALUE ? "%dns %c\n"
               : trace->events[i].channel == 'e'  ? "%dns %c K%d\n"
                                                  : "%dns %c %d\n",
               trace->events[i].time, trace->events[i].channel, trace->events[i].value);
    printf("%dns end\n", trace->end);
}

static void write_file(const char *path, const char *text)
{
    unlink(path); /* truncating would make the file system flush it */
    FILE *file = fopen(path, "w");
    if (!file || fputs(text, file) < 0 || fclose(file))
        abort();
}

static struct model *load(const char *text, const struct interpreter *interpreter,
                          struct diag *diag)
{
    const char *unobserved = *interpreter->unobserved ? "u, w" : "";
    char *spec = xprintf("model: model.circus\nlatency: %dns\nunobserved: [%s]\n",
                         interpreter->latency, unobserved);
    write_file("model.circus", text);
    write_file("spec.yaml", spec);
    free(spec);
    return model_load("spec.yaml", NULL, diag);
}

/* Components pass over an event that none of them mentions, as one that the spec does not know. */
static void drop_unknown_events(const struct interpreter *interpreter, struct sample_trace *trace)
{
    int kept = 0;
    for (int i = 0; i < trace->count; i++)
        if (interpreter_knows(interpreter, trace->events[i]))
            trace->events[kept++] = trace->events[i];
    trace->count = kept;
}

static void tally_features(const struct sample_model *sample, struct interpreter *interpreter,
                           const struct sample_trace *trace, int reached, struct tally *tally)
{
    for (int feature = 0; feature < FEATURE_COUNT && !may_miss_faults(sample, trace); feature++) {
        interpreter->misread = feature;
        if (sample->may_have[feature] && interpret(interpreter, trace) != reached)
            tally->decided_by[feature] += !interpreter->gave_up;
    }
    interpreter->misread = FEATURE_NONE;
}

static void compare_traces(uint64_t seed, uint64_t *random, const struct sample_model *sample,
                           const struct model *model, struct interpreter *interpreter,
                           struct tally *tally)
{
    for (int i = 0; i < TRACES_PER_MODEL; i++) {
        struct sample_trace trace = i == 0 ? random_trace(random, interpreter->untraced)
                                           : interpret_at_random(interpreter, random);
        for (int mutations = i / 3; mutations > 0; mutations--)
            mutate_trace(random, &trace, interpreter->untraced);
        if (sample->may_have[FEATURE_COMPONENTS])
            drop_unknown_events(interpreter, &trace);
        int reached = interpret(interpreter, &trace);
        struct outcome lazy = monitor(model, &trace, false, NO_CUT),
                       eager = monitor(model, &trace, true, NO_CUT);
        if (interpreter->gave_up || lazy.doubts || eager.doubts) {
            tally->undecided++;
            continue;
        }
        tally->pairs++;
        tally->accepted += reached == ACCEPTED;
        if (!agree(sample, model, &trace, lazy.first, reached) ||
            !agree(sample, model, &trace, eager.first, reached) ||
            (reached == ACCEPTED && !survives_a_cut(model, &trace, random))) {
            print_case(seed, text_borrow(&sample->text), interpreter, &trace);
            printf("the interpreter gives %d, and the engine %lld or, advanced eagerly, %lld\n",
                   reached, (long long)lazy.first, (long long)eager.first);
            tally->disagreements++;
            return;
        }
        tally_features(sample, interpreter, &trace, reached, tally);
    }
}

static void compare_model(uint64_t seed, struct tally *tally)
{
    uint64_t random = seed * 1000003;
    struct arena syntax = {0};
    struct diag diag = {0};
    struct sample_model sample = generate_model(&random);
    struct source source = {.file = "model.circus", .text = text_borrow(&sample.text)};
    struct interpreter interpreter = {.program = parse_program(&syntax, source, &diag),
                                      .latency = sample.latency,
                                      .unobserved = sample.unobserved,
                                      .untraced = sample.untraced};
    struct model *model = interpreter.program ? load(source.text, &interpreter, &diag) : NULL;
    tally->models++;
    if (model) {
        compare_traces(seed, &random, &sample, model, &interpreter, tally);
    } else if (strstr(diag.text, "monitor") || strstr(diag.text, "automaton")) {
        tally->refused++;
    } else {
        printf("\n%s%s\n", source.text, diag.text);
        tally->disagreements++;
    }
    model_destroy(model);
    arena_release(&interpreter.arena);
    arena_release(&syntax);
    text_release(&sample.text);
}

static void the_engine_agrees_with_the_interpreter(void)
{
    struct tally tally = {0};
    for (uint64_t seed = first_seed; tally.pairs < wanted_pairs && tally.disagreements < 5; seed++)
        compare_model(seed, &tally);
    printf("\n%ld pairs (%ld accepted) on %ld models (%ld refused); %ld more pairs undecided\n",
           tally.pairs, tally.accepted, tally.models, tally.refused, tally.undecided);
    CU_ASSERT_EQUAL(tally.disagreements, 0);
    /* The comparison says little unless it sees both verdicts often, and sets few cases aside. */
    CU_ASSERT(tally.accepted > tally.pairs / 5 && tally.accepted < tally.pairs / 5 * 4);
    CU_ASSERT(tally.refused < tally.models / 20);
    CU_ASSERT(tally.undecided < tally.pairs / 50);
    for (int feature = FEATURE_NONE + 1; feature < FEATURE_COUNT; feature++) {
        printf("%ld pairs depend on %s\n", tally.decided_by[feature], FEATURE_NAMES[feature]);
        CU_ASSERT(tally.decided_by[feature] > tally.pairs / 1000);
    }
}

int main(int argc, char **argv)
{
    if (argc > 1)
        wanted_pairs = strtol(argv[1], NULL, 10);
    if (argc > 2)
        first_seed = strtoull(argv[2], NULL, 10);
    char folder[] = "/tmp/scjmon-reference.XXXXXX";
    if (!mkdtemp(folder) || chdir(folder))
        return 2;
    int status = RUN_SUITE("reference", TEST(the_engine_agrees_with_the_interpreter));
    unlink("model.circus");
    unlink("spec.yaml");
    rmdir(folder);
    return status;
}
