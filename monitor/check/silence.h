/*
 * What a handler's silence means. It counts for as long as the process is known to live, and
 * beyond that if the process ends in the middle of its work.
 *
 * An open-ended handler has no way to say "done", so a call that it misses after its process's last
 * sign of life is held back. It becomes a finding if the handler emits again, if the process does a
 * period later, or if that turns out to have lived on until it was killed. The period is for loops
 * that end together, each after its own last job.
 */
#ifndef CHECK_SILENCE_H
#define CHECK_SILENCE_H

#include "check/process.h"

/* Whether a missing call of this handler, which was due then, must be held back. */
bool silence_may_excuse(const struct process *process, symbol handler, int64_t due);

/* Takes ownership. They come in order of serial. */
void silence_hold(struct process *process, struct entry *entry);

/* NULL unless that violation is being held back. */
struct entry *silence_find_held(const struct process *process, uint64_t serial);

/* Of `count` releases that got no call from the entry's on, those that the process lived to see. */
uint64_t silence_count_owed(const struct process *process, const struct entry *entry,
                            uint64_t count);

/* After an event of the process: publishes the missing calls that it shows to have been owed. */
void silence_publish_owed(struct process *process);

/* The process was last known to be alive at `time`. It needs its events to have been stepped. */
void silence_end_process(struct process *process, int64_t time, enum ending ending);

/*
 * Whether the process owes nothing once it has ended so. Otherwise it has left work unfinished, and
 * its bounds go on to break.
 */
bool silence_is_excused_by(const struct process *process, enum ending ending);

/* Notes the handlers that were done long before the process ended. */
void silence_note_early_ends(struct checker *checker, const struct activity *activity,
                             int64_t time);

/* The process emits no more, so what is still held back is no finding. */
void silence_close(struct process *process);

#endif
