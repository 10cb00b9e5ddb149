/* Gives a run its first readings: at its start, or wherever it may be by now. */
#ifndef ENGINE_START_H
#define ENGINE_START_H

#include "engine/run.h"

void run_start(struct engine *engine, struct run *run, int64_t time);

/* It started at any time before, and has done anything since. */
void run_join(struct engine *engine, struct run *run, int64_t time);

/* Joins a dormant run, for the events at `time` that are in its inbox. */
void run_join_for_inbox(struct engine *engine, struct run *run, int64_t time);

/* The readings that joining would give at the run's time; none if they are too many. */
void readings_anywhere(struct engine *engine, const struct run *run, reading_list *out);

/* Whether only a start can take an event on the channel, so that joining could add nothing. */
bool automaton_starts_with(const struct automaton *automaton, const struct channel *channel);

/* Whether no edge leads back to a start, so that an event that leaves one is the first of all. */
bool automaton_starts_once(const struct automaton *automaton);

#endif
