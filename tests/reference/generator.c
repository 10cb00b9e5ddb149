#include "reference/generator.h"

#include <string.h>

enum {
    MAX_INPUTS = 8
};

int below(uint64_t *seed, int count)
{
    uint64_t mixed = *seed += UINT64_C(0x9E3779B97F4A7C15);
    mixed = (mixed ^ mixed >> 30) * UINT64_C(0xBF58476D1CE4E5B9);
    mixed = (mixed ^ mixed >> 27) * UINT64_C(0x94D049BB133111EB);
    return (int)((mixed ^ mixed >> 31) % (uint64_t)count);
}

bool channel_has_data(char channel)
{
    return strchr("cdw", channel) != NULL;
}

struct writer {
    uint64_t *seed;
    struct text *out;
    int inputs, loops;
};

struct position {
    int depth;
    const char *assignable; /* the letters of variables */
    int input;              /* the number of one that is in scope, or 0 */
    int loop;               /* that may be called from here, or 0 */
    bool is_guarded;        /* an event or a wait has come since that loop began */
    bool may_interrupt;     /* on the right of an interrupt, before its first event */
    bool may_call;
};

static int roll(struct writer *writer, int count)
{
    return below(writer->seed, count);
}

static void write_variable(struct writer *writer, struct position at)
{
    if (at.input && roll(writer, 2))
        text_printf(writer->out, "v%d", at.input);
    else
        text_add(writer->out, roll(writer, 2) ? "x" : "y");
}

static void write_value(struct writer *writer, struct position at)
{
    int form = roll(writer, 3);
    if (form == 0) {
        text_printf(writer->out, "%d", roll(writer, DATA_VALUES));
        return;
    }
    text_add(writer->out, form == 1 ? "((" : "");
    write_variable(writer, at);
    text_add(writer->out, form == 1 ? " + 1) % 3)" : "");
}

static void write_condition(struct writer *writer, struct position at)
{
    static const char *const relations[] = {" == ", " != ", " < ", " >= "};
    text_add(writer->out, "(");
    write_variable(writer, at);
    text_add(writer->out, relations[roll(writer, 4)]);
    write_value(writer, at);
    text_add(writer->out, ")");
}

static void write_length(struct writer *writer, struct position at, int most)
{
    if (roll(writer, 8)) {
        text_printf(writer->out, "%dns", roll(writer, most + 1));
        return;
    }
    text_add(writer->out, "(");
    write_variable(writer, at);
    text_add(writer->out, " * 2ns)");
}

static void write_action(struct writer *writer, struct position at);

static void write_prefix(struct writer *writer, struct position at)
{
    char channel = "aabbccduw"[roll(writer, 9)];
    text_printf(writer->out, "%c", channel);
    if (channel_has_data(channel) && writer->inputs < MAX_INPUTS && roll(writer, 2)) {
        at.input = ++writer->inputs;
        text_printf(writer->out, "?v%d", at.input);
        if (!roll(writer, 4))
            text_printf(writer->out, ":(v%d != x)", at.input);
    } else if (channel_has_data(channel)) {
        text_add(writer->out, "!");
        write_value(writer, at);
    }
    text_add(writer->out, " -> ");
    at.is_guarded = true;
    at.may_interrupt = false;
    write_action(writer, at);
}

static void write_wait(struct writer *writer, struct position at)
{
    int shortest = roll(writer, 4);
    text_add(writer->out, "wait ");
    if (roll(writer, 3))
        write_length(writer, at, 3);
    else
        text_printf(writer->out, "%dns..%dns", shortest, shortest + roll(writer, 4));
}

static void write_simple(struct writer *writer, struct position at)
{
    int form = roll(writer, 12);
    if (at.loop && at.is_guarded && form < 8) {
        text_printf(writer->out, "X%d", at.loop);
    } else if (form < 3 && *at.assignable && !at.may_interrupt) {
        text_printf(writer->out, "%c := ", at.assignable[roll(writer, (int)strlen(at.assignable))]);
        write_value(writer, at);
    } else if (form == 3 && at.may_call && !at.may_interrupt) {
        text_add(writer->out, "Send(");
        write_value(writer, at);
        text_add(writer->out, ")");
    } else if (form < 6) {
        write_wait(writer, at);
    } else {
        text_add(writer->out, form < 9 ? "a -> Skip" : roll(writer, 6) ? "Skip" : "Stop");
    }
}

static struct position not_last(struct position at)
{
    at.loop = 0;
    return at;
}

static void write_pair(struct writer *writer, struct position left, const char *between,
                       struct position right)
{
    write_action(writer, left);
    text_add(writer->out, between);
    write_action(writer, right);
}

static void write_parallel(struct writer *writer, struct position at)
{
    static const char *const operators[] = {" ||| ",
                                            " ||| ",
                                            " [| {| a |} |] ",
                                            " [| {| a, c |} |] ",
                                            " [| {| b, u, w |} |] ",
                                            " [| {| c.1, d |} |] "};
    struct position left = not_last(at), right = not_last(at);
    left.assignable = strchr(at.assignable, 'x') ? "x" : "";
    right.assignable = strchr(at.assignable, 'y') ? "y" : "";
    write_pair(writer, left, operators[roll(writer, COUNT_OF(operators))], right);
}

static void write_loop(struct writer *writer, struct position at)
{
    at.loop = ++writer->loops;
    at.is_guarded = false;
    text_printf(writer->out, "mu X%d @ ", at.loop);
    write_action(writer, at);
}

static void write_guard(struct writer *writer, struct position at)
{
    write_condition(writer, at);
    text_add(writer->out, " & ");
    if (at.may_interrupt || roll(writer, 2))
        write_prefix(writer, at);
    else
        write_action(writer, at);
}

static void write_compound(struct writer *writer, struct position at)
{
    struct text *out = writer->out;
    struct position other = at;
    int form = roll(writer, 26);
    if (form < 6) {
        write_prefix(writer, at);
    } else if (form < 9) {
        write_pair(writer, not_last(at), " ; ", at);
    } else if (form < 11) {
        write_wait(writer, at);
        text_add(out, " ; ");
        write_action(writer, at);
    } else if (form < 14) {
        write_pair(writer, at, form == 13 ? " |~| " : " [] ", at);
    } else if (form < 15) {
        other.may_interrupt = true;
        write_pair(writer, not_last(at), " /\\ ", other);
    } else if (form < 17) {
        write_parallel(writer, at);
    } else if (form < 21) {
        write_action(writer, form == 20 ? not_last(at) : at);
        text_add(out, form == 20 ? " endby " : " startby ");
        write_length(writer, at, form == 17 ? 0 : form == 20 ? 7 : 3);
    } else if (form < 22) {
        write_guard(writer, at);
    } else if (form < 23) {
        text_add(out, "if ");
        write_condition(writer, at);
        text_add(out, " then ");
        write_pair(writer, at, " else ", at);
        text_add(out, " fi");
    } else if (form < 24) {
        write_action(writer, not_last(at));
        text_add(out, roll(writer, 2) ? " \\ {| a |}" : " \\ {| c, u |}");
    } else {
        write_loop(writer, at);
    }
}

static void write_action(struct writer *writer, struct position at)
{
    text_add(writer->out, "(");
    if (at.depth-- == 0 || !roll(writer, 10))
        write_simple(writer, at);
    else
        write_compound(writer, at);
    text_add(writer->out, ")");
}

void generate_model(uint64_t *seed, struct text *out)
{
    struct writer writer = {.seed = seed, .out = out};
    struct position at = {.depth = 3 + roll(&writer, 3), .assignable = "xy", .may_call = true};
    text_add(out, "channel a, b, u\nchannel c, d, w : 0..2\nprocess P = begin\n"
                  "  state [x, y : nat]\n"
                  "  Send = p : nat @ wait 0ns..1ns ; d!p -> Skip\n"
                  "  @ x := 0 ; y := 1 ; ");
    bool repeats = !roll(&writer, 3);
    text_add(out, repeats ? "mu Again @ " : "");
    write_action(&writer, at);
    text_add(out, repeats ? " ; (b -> Skip [] wait 2ns) ; Again\nend\n" : "\nend\n");
}

struct sample_event random_event(uint64_t *seed, int time, const char *unobserved)
{
    struct sample_event event = {.time = time};
    do
        event.channel = "aabcdcduw"[below(seed, 9)];
    while (strchr(unobserved, event.channel));
    event.value = channel_has_data(event.channel) ? below(seed, DATA_VALUES) : NO_VALUE;
    return event;
}

struct sample_trace random_trace(uint64_t *seed, const char *unobserved)
{
    struct sample_trace trace = {0};
    for (int count = below(seed, 5); trace.count < count; trace.end += below(seed, 4))
        trace.events[trace.count++] = random_event(seed, trace.end, unobserved);
    return trace;
}

static void sort_by_time(struct sample_trace *trace)
{
    for (int i = 1; i < trace->count; i++) {
        for (int j = i; j > 0 && trace->events[j - 1].time > trace->events[j].time; j--) {
            struct sample_event later = trace->events[j - 1];
            trace->events[j - 1] = trace->events[j];
            trace->events[j] = later;
        }
    }
    if (trace->count && trace->events[trace->count - 1].time > trace->end)
        trace->end = trace->events[trace->count - 1].time;
}

void mutate_trace(uint64_t *seed, struct sample_trace *trace, const char *unobserved)
{
    int form = trace->count ? below(seed, 8) : 6 + below(seed, 2);
    int index = trace->count ? below(seed, trace->count) : 0;
    struct sample_event *event = &trace->events[index];
    if (form == 0) {
        event->time += 1 + below(seed, 2);
    } else if (form == 1) {
        event->time -= event->time > 0;
    } else if (form == 2) {
        for (int i = index; i < trace->count; i++)
            trace->events[i].time++;
    } else if (form == 3) {
        *event = trace->events[--trace->count];
    } else if (form == 4) {
        *event = random_event(seed, event->time, unobserved);
    } else if (form == 5) {
        event->value = NO_VALUE;
    } else if (form == 6 && trace->count < MAX_TRACE) {
        trace->events[trace->count++] = random_event(seed, below(seed, trace->end + 1), unobserved);
    } else {
        trace->end += 1 + below(seed, 6);
    }
    sort_by_time(trace);
}
