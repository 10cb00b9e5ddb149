/*
 * All that an ideal model may be doing after some visible events at some times: one state of the
 * subset construction.
 *
 * Time counts from the present, so `now` is always 0, and it passes in steps. Every bound is a
 * multiple of the step, and a zone stands for its points on that grid.
 */
#ifndef EXPLORE_BELIEF_H
#define EXPLORE_BELIEF_H

#include "engine/firing.h"
#include "explore/domain.h"
#include "explore/ideal.h"

enum {
    MOST_CANDIDATES = 100000 /* in one belief */
};

/* An event. As a move of the search, one without a channel is a step of time. */
struct label {
    const struct channel *channel;
    struct value fields[FIELD_COUNT];
};

typedef ARRAY(struct label) label_list;

/* The events, internal ones too, that led to a candidate. */
struct trail {
    const struct trail *before;
    size_t length;
    int64_t time;
    bool is_visible;
    struct label label;
};

struct candidate {
    struct reading *reading;
    uint64_t digest; /* of its location and data */
    uint32_t alike;  /* the number, from 1, of an earlier one in the same bucket; or 0 */
    bool is_urgent;
    const struct trail *trail;
};

typedef ARRAY(struct candidate) belief;

/* What the beliefs of one search share. */
struct exploration {
    struct workspace workspace;
    struct domain domain;
    int64_t step;
    int64_t grain;   /* divides the length of every wait and limit that has been started */
    int64_t horizon; /* the longest of them */
    uint64_t visited, most_visited;
    ARRAY(uint32_t) buckets; /* of the belief that is being built */
    struct diag obstacle;    /* why beliefs are incomplete from here on */

    struct arena *trails; /* NULL unless they are kept */
    int64_t time;         /* since the start, for the trails */
};

/* Each adds to `to`, which must be empty, and follows internal steps as far as they go. */
void belief_begin(struct exploration *exploration, const struct ideal *ideal, belief *to);
void belief_move(struct exploration *exploration, const struct ideal *ideal, const belief *from,
                 const struct label *move, belief *to);

/* Adds the visible events that it may offer, each once. Some may yet be refused. */
void belief_list_events(struct exploration *exploration, const struct ideal *ideal,
                        const belief *from, label_list *events);

void belief_clear(struct exploration *exploration, belief *candidates);

/* Whether they differ in their timers at most. */
bool candidates_agree(const struct candidate *a, const struct candidate *b);

int64_t common_divisor(int64_t a, int64_t b);

#endif
