/*
 * Decides whether every timed trace of one ideal model is a timed trace of another.
 *
 * It searches pairs of beliefs, one for each model, in the order of fewest visible events and then
 * least time. A move that the concrete model has and the abstract one lacks ends a counterexample.
 */
#ifndef EXPLORE_REFINEMENT_H
#define EXPLORE_REFINEMENT_H

#include "explore/ideal.h"
#include "explore/script.h"

struct refinement_options {
    int64_t least, most; /* the whole numbers to try */
    int64_t step;        /* of time, made finer if the bounds need it; 0 for half their divisor */
    uint64_t most_states;
};

/* Each is also the exit status. */
enum refinement_verdict {
    REFINEMENT_HOLDS = 0,
    REFINEMENT_FAILS = 1,
    REFINEMENT_UNDECIDED = 3
};

struct counterexample {
    struct script script; /* a run of the concrete model, with its internal events */
    int64_t parting_time;
    size_t parting;    /* the index of the first event that the abstract model cannot match */
    bool is_silence;   /* it cannot match the time that passes before that event, or the end */
    bool is_confirmed; /* `check` passes it for the concrete model, and fails it for the other */
};

struct refinement {
    enum refinement_verdict verdict;
    int64_t step;
    uint64_t states;
    struct counterexample counterexample;

    /* If it is undecided: why, and that no counterexample has fewer events, or as many sooner. */
    struct diag obstacle;
    uint32_t events_reached;
    int64_t time_reached;

    /* Signs that it may hold for a poor reason. */
    int64_t time_stops_at; /* an instant at which the concrete model is stuck, or TIME_NONE */
    symbol starved;        /* a channel that it offers, but with no value that was tried */
};

struct refinement refinement_decide(const struct ideal_pair *pair,
                                    const struct refinement_options *options);
void refinement_release(struct refinement *refinement);

#endif
