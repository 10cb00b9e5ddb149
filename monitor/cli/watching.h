/* What `watch` and `run --live` have in common: telling of findings as they happen. */
#ifndef CLI_WATCHING_H
#define CLI_WATCHING_H

#include "cli/command.h"
#include "record/recording.h"
#include "trace/live.h"

/* clang-format off */
#define WATCHING_OPTIONS \
    {"fail-fast", 0, NULL, "stop at the first finding"}, \
    {"on-finding", 0, "CMD", "run this shell line for each finding, given in $SCJMON_*"}
/* clang-format on */

struct watching;

/* Borrows both. */
struct watching *watching_create(const struct invocation *invocation, const struct model *model);
void watching_destroy(struct watching *watching);

struct checker *watching_borrow_checker(const struct watching *watching);

/* As live_read. */
bool watching_follow(struct watching *watching, const char *url, struct live_watcher *watcher,
                     struct diag *diag);

/* Whether --fail-fast, or output that cannot be written, has ended it. */
bool watching_has_stopped(const struct watching *watching);

/* Sets aside what was followed, and checks the recording instead. No finding is told twice. */
bool watching_reread(struct watching *watching, const struct recording *recording,
                     struct diag *diag);

/* Writes the final report, and returns the exit status. `recording` may be NULL. */
int watching_report(struct watching *watching, const struct recording *recording);

#endif
