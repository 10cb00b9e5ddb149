/* Keeps the result's handlers, gaps and remarks within bounds, and draws the verdict. */
#ifndef CHECK_OUTCOME_H
#define CHECK_OUTCOME_H

#include "check/state.h"

/* Lists the spec's handlers, and gives the framework's channels their meanings. */
void outcome_begin(struct checker *checker);

/* For a handler that only the model's text names. Returns its meaning, which is none past a limit.
 */
struct meaning outcome_add_handler(struct checker *checker, symbol name);

void outcome_add_gap(struct checker *checker, int64_t from, int64_t to);

/* A doubt rules out a pass; any other remark is a note. Each is listed once. */
void outcome_remark(struct checker *checker, bool doubt, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* Stops the check, because a trace went past a limit. */
void outcome_refuse(struct checker *checker, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Whether a note says that this one of the result's handlers ended long before its process. */
bool outcome_has_ended_early(const struct checker *checker, size_t handler);

/* Whether the traces have nothing that the spec speaks of. */
bool outcome_saw_nothing(const struct checker *checker);

/* Sets the verdict, as things stand. */
void outcome_judge(struct checker *checker);

/* Says what never appeared, fell silent or matched nothing, and lists the findings. */
void outcome_close(struct checker *checker);
void outcome_release(struct checker *checker);

#endif
