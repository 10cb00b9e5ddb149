/*
 * docs/semantics.md, read as plainly as possible: terms are rewritten one nanosecond at a time, and
 * every choice is tried. It shares only the parser with the product, and knows what the generator
 * writes: one process, small integers, and names that differ within a component.
 */
#ifndef TESTS_REFERENCE_INTERPRETER_H
#define TESTS_REFERENCE_INTERPRETER_H

#include "syntax/ast.h"

enum {
    DATA_VALUES = 3, /* a field is 0, 1 or 2; on the channel e, K0, K1 or K2 */
    NO_VALUE = -1,   /* left out, or the channel has none */
    MAX_VARIABLES = 18,
    MAX_TRACE = 24
};

/* What only some models have. */
enum feature {
    FEATURE_NONE,
    FEATURE_MARKS,       /* m and n, which hold `now` and are used only as marks may be */
    FEATURE_PLAIN_TIMES, /* t, and the sequence q */
    FEATURE_SINCE,
    FEATURE_SEQUENCES, /* s */
    FEATURE_SETS,      /* z */
    FEATURE_SHARING,   /* `||` inside a process */
    FEATURE_SUBJECTS,  /* the channel e */
    FEATURE_COMPONENTS,
    FEATURE_PERFORMS,
    FEATURE_COUNT
};

struct sample_event {
    int time;
    char channel;
    int value;
};

struct sample_trace {
    struct sample_event events[MAX_TRACE];
    int count, end;
};

struct interpreter {
    const struct ast *program;
    int latency;
    const char *unobserved; /* the channels' letters */
    const char *untraced;   /* those, and the channels that the model lacks */
    enum feature misread;   /* on purpose, to see whether it matters to a trace */
    struct arena arena;
    const char *variables[MAX_VARIABLES];
    bool gave_up; /* on too many states */
};

enum {
    ACCEPTED = -1
};

/* The last instant that some run reaches, or ACCEPTED if one explains the whole trace. */
int interpret(struct interpreter *interpreter, const struct sample_trace *trace);

/* Whether some part of the model could take the event. */
bool interpreter_knows(const struct interpreter *interpreter, struct sample_event event);

/* The trace of a run that is picked at random. */
struct sample_trace interpret_at_random(struct interpreter *interpreter, uint64_t *seed);

#endif
