/* The sections of the HTML report, and the room that each may take. */
#ifndef REPORT_HTML_PARTS_H
#define REPORT_HTML_PARTS_H

#include "check/result.h"
#include "report/faults.h"
#include "report/page.h"

/*
 * Bytes. A list stops at the first item that would begin past its room, and says what it left out.
 * Strings are cut and timelines capped, so that no item is larger than about 200 kB.
 */
enum {
    ROOM_FOR_LIST = 40000, /* each of the traces, threads, doubts, notes and gaps */
    ROOM_FOR_HANDLER_TABLE = 800000,
    ROOM_FOR_FINDING_CARDS = 1400000,
    ROOM_FOR_FINDING_TABLE = 600000,
    ROOM_FOR_HANDLER_CHARTS = 1100000
};

enum {
    MAX_CHARTED_HANDLERS = 60
};

/* The result's handlers, those that need attention first. */
struct ranking {
    const struct handler_result **handlers;
    size_t count;
};

/* The caller frees `handlers`. */
struct ranking rank_handlers(const struct result *result);

/* Its rows link to the charts of the first `charted` handlers. */
void html_handler_table(struct text *page, const struct result *result, struct ranking ranking,
                        size_t charted);

/* Returns for how many handlers there was room. */
size_t html_handler_charts(struct text *page, const struct result *result, struct ranking ranking,
                           const struct faults *faults);

void html_findings(struct text *page, const struct result *result, const struct faults *faults);

/* The threads of the traced processes, with their policies. Nothing if none is known. */
void html_threads(struct text *page, const struct result *result);

/* " · SCHED_FIFO 80", if all the threads that ran the handler's jobs are known to have had that. */
void html_handler_policy(struct text *page, const struct result *result, const char *handler);

/* Draws nothing if the finding has neither jobs nor events around it. */
void html_timeline(struct text *page, const struct result *result, const struct finding *finding);

/* "and 3 more ..." if `shown` is less than `all`. */
void html_left_out(struct text *page, uint64_t shown, uint64_t all, const char *what);

/* A bound that a spec gives, and that can be broken. */
static inline bool is_bound(int64_t length)
{
    return length != TIME_NONE && length < TIME_FOREVER;
}

#endif
