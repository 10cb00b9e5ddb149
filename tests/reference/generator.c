#include "reference/generator.h"

#include "reference/traces.h"

#include <string.h>

enum {
    MAX_INPUTS = 8
};

struct writer {
    uint64_t *seed;
    struct text *out;
    const struct sample_model *model;
    bool may_range, may_hide; /* `wait a..b`, and hiding */
    int inputs, loops;
};

struct position {
    int depth;
    bool owns[2];       /* may assign to x, m, t and s; and to y, n, q and z */
    int input;          /* the number of one that is in scope, or 0 */
    int loop;           /* that may be called from here, or 0 */
    bool is_guarded;    /* an event or a wait has come since that loop began */
    bool may_interrupt; /* on the right of an interrupt, before its first event */
};

static int roll(struct writer *writer, int count)
{
    return below(writer->seed, count);
}

/* True once in `count` times, if the model may have the feature. */
static bool uses(struct writer *writer, enum feature feature, int count)
{
    return writer->model->may_have[feature] && !roll(writer, count);
}

static void write_variable(struct writer *writer, struct position at)
{
    if (at.input && roll(writer, 2))
        text_printf(writer->out, "v%d", at.input);
    else
        text_add(writer->out, roll(writer, 2) ? "x" : "y");
}

static void write_plain_value(struct writer *writer, struct position at)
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

/* Writes one of the forms, with a value from 0 to 2 for each $, and a short time for each ~. */
static void write_one_of(struct writer *writer, struct position at, const char *const *forms,
                         int count)
{
    for (const char *next = forms[roll(writer, count)]; *next; next++) {
        if (*next == '$')
            write_plain_value(writer, at);
        else if (*next == '~')
            text_printf(writer->out, "%dns", roll(writer, 4));
        else
            text_printf(writer->out, "%c", *next);
    }
}

#define WRITE_ONE_OF(writer, at, ...)                                                              \
    write_one_of(writer, at, (const char *[]){__VA_ARGS__},                                        \
                 sizeof((const char *[]){__VA_ARGS__}) / sizeof(const char *))

static void write_value(struct writer *writer, struct position at)
{
    if (uses(writer, FEATURE_SEQUENCES, 2))
        WRITE_ONE_OF(writer, at, "(#s % 3)", "(if s == <> then $ else head(s))",
                     "(if #s > 0 then last(s) else $)", "(if #s >= 2 then s(2) else $)",
                     "head(s ^ <$>)", "max(<$> ^ s)");
    else if (uses(writer, FEATURE_SETS, 2))
        WRITE_ONE_OF(writer, at, "(card(z) % 3)", "(#z % 3)", "(if z == {} then $ else min(z))",
                     "max(union(z, {$}))");
    else
        write_plain_value(writer, at);
}

static void write_comparison(struct writer *writer, struct position at)
{
    static const char *const relations[] = {" == ", " != ", " < ", " >= "};
    text_add(writer->out, "(");
    write_variable(writer, at);
    text_add(writer->out, relations[roll(writer, 4)]);
    write_value(writer, at);
    text_add(writer->out, ")");
}

static void write_condition(struct writer *writer, struct position at)
{
    if (uses(writer, FEATURE_SEQUENCES, 2))
        WRITE_ONE_OF(writer, at, "(s != <>)", "(#s < 2)", "(s == <$>)", "($ in elems(s))",
                     "(s == reverse(s))");
    else if (uses(writer, FEATURE_SETS, 2))
        WRITE_ONE_OF(writer, at, "($ in z)", "($ notin z)", "(z == {$, $})", "(z != {})");
    else
        write_comparison(writer, at);
}

/* A mark stays one only if it is compared with `now` in an `if`. */
static void write_branch_condition(struct writer *writer, struct position at)
{
    if (uses(writer, FEATURE_MARKS, 2))
        WRITE_ONE_OF(writer, at, "m <= now", "m < now", "now <= m", "now > n", "n >= now",
                     "n > now", "now >= n", "now < m");
    else if (uses(writer, FEATURE_PLAIN_TIMES, 2))
        WRITE_ONE_OF(writer, at, "now - t < ~", "t + ~ <= now", "t == now", "now in elems(q)");
    else
        write_condition(writer, at);
}

static void write_first_assignment(struct writer *writer, struct position at)
{
    if (uses(writer, FEATURE_MARKS, 2))
        WRITE_ONE_OF(writer, at, "m := now", "m := now + ~");
    else if (uses(writer, FEATURE_PLAIN_TIMES, 2))
        WRITE_ONE_OF(writer, at, "t := now", "t := now + ~", "t := t + ~", "t := head(q ^ <now>)");
    else if (uses(writer, FEATURE_SEQUENCES, 1))
        WRITE_ONE_OF(writer, at, "s := (if #s < 3 then s ^ <$> else s)",
                     "s := takeLast(s ^ <$>, 2)", "s := take(<$, $> ^ s, 3)",
                     "s := (if s == <> then <$> else tail(s))", "s := front(<$> ^ s)",
                     "s := reverse(s)", "s := take(s ^ s, $)");
    else
        WRITE_ONE_OF(writer, at, "x := $");
}

static void write_second_assignment(struct writer *writer, struct position at)
{
    if (uses(writer, FEATURE_MARKS, 2))
        WRITE_ONE_OF(writer, at, "n := now", "n := now + ~");
    else if (uses(writer, FEATURE_PLAIN_TIMES, 2))
        WRITE_ONE_OF(writer, at, "q := takeLast(q ^ <now>, 2)", "q := tail(q ^ <now>)", "q := <t>");
    else if (uses(writer, FEATURE_SETS, 1))
        WRITE_ONE_OF(writer, at, "z := union(z, {$})", "z := diff(z, {$})", "z := inter({$, $}, z)",
                     "z := {$..$}", "z := diff({0..2}, z)", "z := elems(<$, $>)");
    else
        WRITE_ONE_OF(writer, at, "y := $");
}

static bool may_assign(struct position at)
{
    return (at.owns[0] || at.owns[1]) && !at.may_interrupt;
}

static void write_assignment(struct writer *writer, struct position at)
{
    bool is_first = at.owns[0] && (!at.owns[1] || roll(writer, 2));
    if (!roll(writer, 6)) {
        text_add(writer->out, is_first ? "x := " : "y := ");
        write_value(writer, at);
    } else if (is_first) {
        write_first_assignment(writer, at);
    } else {
        write_second_assignment(writer, at);
    }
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

/* Data matters only if it changes often, so a model that has more than x and y assigns more. */
static void write_after_assignment(struct writer *writer, struct position at)
{
    bool assigns =
        may_assign(at) && (uses(writer, FEATURE_MARKS, 2) || uses(writer, FEATURE_PLAIN_TIMES, 2) ||
                           uses(writer, FEATURE_SEQUENCES, 2) || uses(writer, FEATURE_SETS, 2));
    if (assigns) {
        text_add(writer->out, "(");
        write_assignment(writer, at);
        text_add(writer->out, " ; ");
    }
    write_action(writer, at);
    text_add(writer->out, assigns ? ")" : "");
}

static void write_prefix(struct writer *writer, struct position at)
{
    char channel = "aabbccduwe"[uses(writer, FEATURE_SUBJECTS, 2) ? 9 : roll(writer, 9)];
    text_printf(writer->out, "%c", channel);
    if (channel == 'e') {
        WRITE_ONE_OF(writer, at, "!\"K0\"", "!\"K1\"", "!\"K1\"", "!\"K2\"", "?k");
    } else if (channel_has_data(channel) && writer->inputs < MAX_INPUTS && roll(writer, 2)) {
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
    write_after_assignment(writer, at);
}

static void write_wait(struct writer *writer, struct position at)
{
    int shortest = roll(writer, 4);
    text_add(writer->out, "wait ");
    if (roll(writer, 3) || !writer->may_range)
        write_length(writer, at, 3);
    else
        text_printf(writer->out, "%dns..%dns", shortest, shortest + roll(writer, 4));
}

static void write_simple(struct writer *writer, struct position at)
{
    int form = roll(writer, 12);
    if (at.loop && at.is_guarded && form < 8) {
        text_printf(writer->out, "X%d", at.loop);
    } else if (form < 3 && may_assign(at)) {
        write_assignment(writer, at);
    } else if (form == 3 && writer->may_range && !at.may_interrupt) {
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
    left.owns[1] = right.owns[0] = false;
    bool shares = writer->model->may_have[FEATURE_SHARING] && roll(writer, 4);
    write_pair(writer, left, shares ? " || " : operators[roll(writer, COUNT_OF(operators))], right);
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

static void write_limit(struct writer *writer, struct position at)
{
    static const int longest[] = {0, 3, 3, 7};
    int form = roll(writer, 4);
    bool has_since = writer->model->may_have[FEATURE_SINCE] && roll(writer, 4);
    write_action(writer, form == 3 ? not_last(at) : at);
    text_add(writer->out, form == 3 ? " endby " : " startby ");
    write_length(writer, at, longest[form] * (1 + has_since));
    if (has_since && writer->model->may_have[FEATURE_MARKS])
        WRITE_ONE_OF(writer, at, " since m", " since n");
    else if (has_since)
        WRITE_ONE_OF(writer, at, " since t", " since t", " since (head(q ^ <t>))");
}

static void write_branch(struct writer *writer, struct position at)
{
    text_add(writer->out, "if ");
    write_branch_condition(writer, at);
    text_add(writer->out, " then ");
    write_pair(writer, at, " else ", at);
    text_add(writer->out, " fi");
}

static void write_change_and_output(struct writer *writer, struct position at)
{
    write_assignment(writer, at);
    text_add(writer->out, " ; d!");
    write_value(writer, at);
    text_add(writer->out, " -> ");
    at.is_guarded = true;
    write_after_assignment(writer, at);
}

/* Gives the model's features more than their share. False if it wrote nothing. */
static bool write_feature(struct writer *writer, struct position at)
{
    if (uses(writer, FEATURE_SHARING, 4))
        write_parallel(writer, at);
    else if (uses(writer, FEATURE_MARKS, 8) || uses(writer, FEATURE_PLAIN_TIMES, 8))
        write_branch(writer, at);
    else if (may_assign(at) &&
             (uses(writer, FEATURE_SEQUENCES, 4) || uses(writer, FEATURE_SETS, 4)))
        write_change_and_output(writer, at);
    else
        return false;
    return true;
}

static void write_compound(struct writer *writer, struct position at)
{
    struct text *out = writer->out;
    struct position other = at;
    int form = roll(writer, 26);
    if (form < 6) {
        write_prefix(writer, at);
    } else if (form < 9 && may_assign(at) && !roll(writer, 3)) {
        write_assignment(writer, at);
        text_add(out, " ; ");
        write_action(writer, at);
    } else if (form < 9) {
        write_pair(writer, not_last(at), " ; ", at);
    } else if (form < 11) {
        write_wait(writer, at);
        text_add(out, " ; ");
        write_after_assignment(writer, at);
    } else if (form < 14) {
        write_pair(writer, at, form == 13 ? " |~| " : " [] ", at);
    } else if (form < 15) {
        other.may_interrupt = true;
        write_pair(writer, not_last(at), " /\\ ", other);
    } else if (form < 17) {
        write_parallel(writer, at);
    } else if (form < 21) {
        write_limit(writer, at);
    } else if (form < 22) {
        write_guard(writer, at);
    } else if (form < 23) {
        write_branch(writer, at);
    } else if (form < 24 && writer->may_hide) {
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
    else if (!write_feature(writer, at))
        write_compound(writer, at);
    text_add(writer->out, ")");
}

static void write_block(struct writer *writer, int depth)
{
    struct text *out = writer->out;
    struct position at = {.depth = depth, .owns = {true, true}};
    writer->inputs = 0;
    text_add(out,
             "begin\n"
             "  state [x, y : nat ; m, n, t : time ; q : seq time ; s : seq nat ; z : set nat]\n"
             "  Send = p : nat @ wait 0ns..1ns ; d!p -> Skip\n"
             "  @ x := 0 ; y := 1 ; ");
    if (writer->model->may_have[FEATURE_MARKS])
        text_add(out, "m := now ; n := now + 2ns ; ");
    if (writer->model->may_have[FEATURE_PLAIN_TIMES])
        text_add(out, "t := now ; t := t + 1ns ; q := <> ; ");
    if (writer->model->may_have[FEATURE_SEQUENCES])
        WRITE_ONE_OF(writer, at, "s := <> ; ", "s := <2, 0> ; ");
    if (writer->model->may_have[FEATURE_SETS])
        WRITE_ONE_OF(writer, at, "z := {} ; ", "z := {2, 0} ; ");
    int loop = roll(writer, 2) ? 0 : ++writer->loops;
    if (loop)
        text_printf(out, "mu X%d @ ", loop);
    write_action(writer, at);
    if (loop)
        text_printf(out, " ; (b -> Skip [] wait 2ns) ; X%d", loop);
    text_add(out, "\nend");
}

static void write_components(struct writer *writer)
{
    bool performs = writer->model->may_have[FEATURE_PERFORMS];
    int count = performs ? 2 : 2 + roll(writer, 2);
    for (int i = 0; i < count; i++) {
        text_add(writer->out, i ? " || ((" : "((");
        write_block(writer, 2 + roll(writer, 2));
        text_add(writer->out, performs && roll(writer, 6) ? ") performs {| b, c |}" : ")");
        text_printf(writer->out, ") component \"C%d\"", i);
    }
}

static void choose_features(uint64_t *seed, bool *may_have)
{
    int times = below(seed, 5);
    may_have[FEATURE_MARKS] = times == 0;
    may_have[FEATURE_PLAIN_TIMES] = times == 1;
    may_have[FEATURE_SINCE] = times < 2;
    may_have[FEATURE_SEQUENCES] = !below(seed, 5);
    may_have[FEATURE_SETS] = !below(seed, 5);
    may_have[FEATURE_SHARING] = !below(seed, 5);
    may_have[FEATURE_COMPONENTS] = !below(seed, 4);
    may_have[FEATURE_PERFORMS] = may_have[FEATURE_COMPONENTS] && !below(seed, 2);
    may_have[FEATURE_SUBJECTS] =
        (may_have[FEATURE_SHARING] || may_have[FEATURE_COMPONENTS]) && !below(seed, 2);
}

struct sample_model generate_model(uint64_t *seed)
{
    struct sample_model model = {.latency = below(seed, 2) ? 0 : 1 + below(seed, 2)};
    const bool *may_have = model.may_have;
    choose_features(seed, model.may_have);
    model.has_open_times = may_have[FEATURE_PLAIN_TIMES] && !below(seed, 4);
    /* A hidden or unobserved channel makes components one automaton, whose pins they then share. */
    struct writer writer = {.seed = seed,
                            .out = &model.text,
                            .model = &model,
                            .may_range = model.has_open_times || !may_have[FEATURE_PLAIN_TIMES],
                            .may_hide = !may_have[FEATURE_COMPONENTS] || !model.latency};
    bool has_unobserved = writer.may_range && writer.may_hide && below(seed, 2);
    model.unobserved = has_unobserved ? "uw" : "";
    model.untraced = may_have[FEATURE_SUBJECTS] ? model.unobserved : has_unobserved ? "euw" : "e";
    text_add(&model.text, "channel a, b, u\nchannel c, d, w : 0..2\nchannel e : subject ID\n"
                          "process P = ");
    if (may_have[FEATURE_COMPONENTS])
        write_components(&writer);
    else
        write_block(&writer, 3 + roll(&writer, 3));
    text_add(&model.text, "\n");
    return model;
}
