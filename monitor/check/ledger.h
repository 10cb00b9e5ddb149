/*
 * Counts all findings, and keeps the earliest. The engine reports them a little out of order, so a
 * few more than the cap are kept until the end. Past those, a finding costs no memory.
 */
#ifndef CHECK_LEDGER_H
#define CHECK_LEDGER_H

#include "base/duration.h"
#include "base/symbols.h"
#include "check/result.h"

/* A finding, and what is needed while more may become known of it. */
struct entry {
    struct finding finding;
    symbol subject;
    struct handler_result *handler; /* if the subject is one */
    uint64_t serial;                /* of its violation */
    struct entry *follows;          /* the first fault of its chain, as far as was known */
    size_t group;      /* of such a first fault: the id that heads its chain in the list */
    bool is_withdrawn; /* an earlier finding has come to stand for it */
    bool unexplained;  /* it waits on its handler's track for the job to end */
};

/* When the fault happened: an early event comes before it is due. */
static inline int64_t fault_time(int64_t due, int64_t at)
{
    return at != TIME_NONE && at < due ? at : due;
}

static inline struct entry *chain_start(struct entry *entry)
{
    while (entry->follows)
        entry = entry->follows;
    return entry;
}

void entry_destroy(struct entry *entry);

/* Start with the cap alone; 0 keeps all. */
struct ledger {
    size_t cap;
    ARRAY(struct entry *) entries;
    size_t withdrawn;  /* of the entries; others may still point to them */
    size_t last_trace; /* with `last_time`, the latest of the first `cap` faults */
    int64_t last_time;
};

/* Whether a fault may yet be among the earliest. */
bool ledger_wants(const struct ledger *ledger, size_t trace, int64_t due, int64_t at);

/* Takes ownership. */
void ledger_keep(struct ledger *ledger, struct entry *entry);

/* Lists the earliest in the result, which borrows them, and numbers and groups them. */
void ledger_close(struct ledger *ledger, struct result *result);
void ledger_release(struct ledger *ledger);

#endif
