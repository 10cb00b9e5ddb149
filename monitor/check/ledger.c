#include "check/ledger.h"

#include <stdlib.h>
#include <string.h>

#define ORDER(a, b) (((a) > (b)) - ((a) < (b)))

void entry_destroy(struct entry *entry)
{
    struct finding *finding = &entry->finding;
    for (size_t i = 0; i < finding->before.count; i++)
        free(finding->before.items[i].text);
    free(finding->before.items);
    free(finding->causes.items);
    free(finding->timeline.items);
    free(finding->event);
    free(finding->late_event);
    free(finding->late_call.text);
    free(finding->release.text);
    free(finding->expected);
    free(entry);
}

bool ledger_wants(const struct ledger *ledger, size_t trace, int64_t due, int64_t at)
{
    if (!ledger->cap || ledger->entries.count - ledger->withdrawn < ledger->cap)
        return true;
    return trace == ledger->last_trace && fault_time(due, at) <= ledger->last_time;
}

void ledger_keep(struct ledger *ledger, struct entry *entry)
{
    const struct finding *finding = &entry->finding;
    int64_t time = fault_time(finding->due, finding->at);
    if (!ledger->entries.count || finding->trace > ledger->last_trace || time > ledger->last_time) {
        ledger->last_trace = finding->trace;
        ledger->last_time = time;
    }
    PUSH(ledger->entries, entry);
}

/* It must not matter in which order different automata and processes reported. */
static int compare_at(const struct entry *a, int64_t a_time, const struct entry *b, int64_t b_time)
{
    int order = ORDER(a->finding.trace, b->finding.trace);
    order = order ? order : ORDER(a_time, b_time);
    order = order ? order : ORDER((uint64_t)a->finding.at, (uint64_t)b->finding.at); /* none last */
    order = order ? order : ORDER(a->finding.process, b->finding.process);
    order = order ? order : strcmp(a->finding.subject, b->finding.subject);
    return order ? order : ORDER(a->serial, b->serial);
}

static int compare_faults(const void *left, const void *right)
{
    const struct entry *a = *(struct entry *const *)left, *b = *(struct entry *const *)right;
    return compare_at(a, fault_time(a->finding.due, a->finding.at), b,
                      fault_time(b->finding.due, b->finding.at));
}

static int compare_dues(const void *left, const void *right)
{
    const struct entry *a = *(struct entry *const *)left, *b = *(struct entry *const *)right;
    return compare_at(a, a->finding.due, b, b->finding.due);
}

/* A group is headed by its first in the list. A job's own overrun is no knock-on of its victims. */
static void join_group(struct entry *entry)
{
    struct finding *finding = &entry->finding;
    struct entry *start = chain_start(entry);
    bool is_victim = finding->causes.count && finding->causes.items[0].kind == CAUSE_OTHER_HANDLER;
    if (start->group && (start != entry || is_victim))
        finding->knock_on_of = start->group;
    else
        start->group = finding->id;
}

void ledger_close(struct ledger *ledger, struct result *result)
{
    struct entry **entries = ledger->entries.items;
    size_t count = 0;
    for (size_t i = 0; i < ledger->entries.count; i++) {
        struct entry *entry = entries[i];
        if (entry->is_withdrawn)
            continue;
        entries[i] = entries[count];
        entries[count++] = entry;
    }
    if (ledger->cap && count > ledger->cap) {
        qsort(entries, count, sizeof *entries, compare_faults);
        count = ledger->cap;
    }
    if (count)
        qsort(entries, count, sizeof *entries, compare_dues);
    for (size_t i = 0; i < count; i++) {
        struct entry *entry = entries[i];
        entry->finding.id = i + 1;
        join_group(entry);
        if (entry->handler)
            entry->finding.usual_span = histogram_percentile(&entry->handler->own_span, 50);
        PUSH(result->findings, &entry->finding);
    }
}

void ledger_release(struct ledger *ledger)
{
    for (size_t i = 0; i < ledger->entries.count; i++)
        entry_destroy(ledger->entries.items[i]);
    free(ledger->entries.items);
}
