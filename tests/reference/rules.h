/* The interpreter's terms, and the rules by which they start, take events and end their waits. */
#ifndef TESTS_REFERENCE_RULES_H
#define TESTS_REFERENCE_RULES_H

#include "reference/data.h"

#include <limits.h>

enum {
    NEVER = INT_MAX,
    UNPINNED = INT_MIN
};

/* NULL has ended. A wait with no syntax is the instant that `Skip` leaves to its rival. */
struct term {
    enum ast_kind kind;
    const struct ast *ast;
    const struct term *sides[2];
    struct store changes[2]; /* that each side keeps to itself */
    int time;                /* of a wait or a limit; of a parallel, when its first side ended */
    bool pins;
};

struct result {
    const struct term *term;
    struct store changes;
    int now;     /* from which whatever follows counts */
    int pin;     /* or UNPINNED */
    bool hidden; /* the event was */
};

typedef ARRAY(struct result) results;

/* An event, or with no channel the end of a wait that is due at `now`. */
struct move {
    char channel;
    int value;
    int now;  /* the instant that it is meant for */
    int time; /* at which an event came */
};

results term_start(struct interpreter *interpreter, const struct ast *action, struct store store,
                   int now);
results term_move(struct interpreter *interpreter, const struct term *term, struct store store,
                  struct move move);

/* Moves by an event, trying each instant that it may be meant for. */
results term_take(struct interpreter *interpreter, const struct term *term, struct store store,
                  struct move event);

bool action_mentions(const struct interpreter *interpreter, const struct ast *action,
                     struct move event, bool even_hidden);

/* The first instant at which a wait runs out, and the last that the limits allow. */
int term_next_expiry(const struct term *term);
int term_deadline(const struct term *term, int latency);

bool terms_equal(const struct term *a, const struct term *b);

#endif
