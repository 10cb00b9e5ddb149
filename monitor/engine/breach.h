/* Limits that time has broken: reports them, waives them, and says later how each ended. */
#ifndef ENGINE_BREACH_H
#define ENGINE_BREACH_H

#include "engine/run.h"

/*
 * No reading in `seen` lasts. Reports the limit at which the last one dies, and gives the run the
 * readings that got that far, with that limit waived. False if no limit is to blame.
 */
bool breach_waive_last(struct engine *engine, struct run *run, const reading_list *seen);

/* `at` is TIME_NONE if the event has not come. Returns what a sequel needs. */
struct episode breach_report(struct engine *engine, struct run *run, struct episode broken,
                             int64_t at);

/*
 * Notes the limit at which the readings in `seen` die that assume no broadcast, if they all do by
 * `time`. It stays a suspicion, since only the end of the automaton's cycle can bear the others
 * out.
 */
void breach_suspect(struct engine *engine, struct run *run, const reading_list *seen, int64_t time);

/*
 * The same where only readings that assume a broadcast take an event at `time`. In those of `seen`
 * it would have come late.
 */
void breach_suspect_event(struct engine *engine, struct run *run, const reading_list *seen,
                          const struct arrival *arrival, bool is_excused);

/* Reports the suspicion, if there is one. */
void breach_confirm(struct engine *engine, struct run *run, int64_t time);

/* Gives the episode's violation a sequel, of which it fills in what the episode knows. */
void breach_amend(struct engine *engine, struct run *run, struct episode *episode,
                  struct sequel sequel);

/* For a violation that another has come to stand for. It leaves the episode without a serial. */
void breach_withdraw(struct engine *engine, struct run *run, struct episode *episode);

/* For reporting a bound that an event on the channel has closed too late. */
struct episode episode_of_closed(const struct closed_bound *closed, symbol channel);

/* The events that these timers waited for will not come, as far as `time` shows. */
void breach_abandon(struct engine *engine, struct run *run, uint32_t timers, int64_t time);

#endif
