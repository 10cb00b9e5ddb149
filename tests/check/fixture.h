/* A checker that a test feeds event by event. Times are in microseconds. */
#ifndef TESTS_CHECK_FIXTURE_H
#define TESTS_CHECK_FIXTURE_H

#include "check/checker.h"
#include "support/suite.h"

#define US INT64_C(1000)

struct fixture {
    char path[32];
    struct model *model;
    struct checker *checker;
    struct trace_sink sink;
    struct event next; /* the process, CPU and flags of the events to come */
};

struct fixture fixture_create(const char *yaml, struct checker_options options);
void fixture_destroy(struct fixture *fixture);

/* Each returns whether the checker wants more. */
bool emit(struct fixture *fixture, int64_t time, const char *channel, const char *handler);
bool complete(struct fixture *fixture, int64_t time);

void call(struct fixture *fixture, int64_t time, const char *handler);
void leave(struct fixture *fixture, int64_t time, const char *handler);
void job(struct fixture *fixture, int64_t from, int64_t to, const char *handler);

/* Ends the test program if the checker refuses the trace. */
const struct result *finish(struct fixture *fixture, int64_t time);

#endif
