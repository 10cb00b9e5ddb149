/*
 * Readings that are held in reserve, since they blame more than others do: one that works off a
 * backlog where another skips it, or one that serves a queue in order and has missed a limit
 * where another merges it. A reserve breaks no limit while time passes. It takes over when the
 * others refuse an event, and the limits that it has missed are reported then.
 */
#ifndef ENGINE_RESERVE_H
#define ENGINE_RESERVE_H

#include "engine/offer.h"

/* Of the explored readings, makes reserves of those that miss a limit before another does. */
void reserve_keep_overdue(const struct run *run, const reading_list *seen, int64_t to);

/*
 * At a join or a gap, readings that assume unseen events outlive one whose round simply goes on too
 * long. The first notes the readings. The second, at the next event, makes reserves of such ones.
 */
void reserve_note_silence(struct engine *engine, struct run *run);
void reserve_end_silence(struct engine *engine, struct run *run);

/* For when the offer has been made to all the others. */
void reserve_offer(struct run *run, struct offer *offer);

/* After a round that ended late: lets the grid go on as its overrun policy allows. */
void reserve_apply_overrun_policy(struct engine *engine, struct run *run);

/* Once an event is taken: a reading that needlessly assumes a new grid becomes a reserve. */
void reserve_settle(struct run *run, const struct offer *offer);

/* If the run is left with nothing but reserves, they take over. */
void reserve_ensure_successor(struct engine *engine, struct run *run);

/* Destroys the run's reserves. */
void reserve_drop_all(struct engine *engine, struct run *run);

#endif
