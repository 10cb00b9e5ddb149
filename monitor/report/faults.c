#include "report/faults.h"

#include "base/duration.h"

#include <stdlib.h>
#include <string.h>

#define ORDER(a, b) (((a) > (b)) - ((a) < (b)))

enum {
    FOLDED_FROM = 4 /* like faults; fewer are each told in full */
};

enum manner {
    MANNER_DRIFT,
    MANNER_MOVE,
    MANNER_ABSENT,
    MANNER_LATE,
    MANNER_EARLY,
    MANNER_REFUSED
};

/* A finding while it is being arranged. Findings are named by their index in the caller's list. */
struct item {
    const struct finding *finding;
    size_t index;
    size_t origin; /* the first finding of its chain */
    size_t told;   /* the first occurrence of the fault under which it is told */
};

static enum manner manner_of(const struct finding *finding)
{
    if (finding->rate != 0)
        return MANNER_DRIFT;
    if (finding->moved)
        return MANNER_MOVE;
    if (finding->at == TIME_NONE)
        return MANNER_ABSENT;
    return finding->at > finding->due   ? MANNER_LATE
           : finding->at < finding->due ? MANNER_EARLY
                                        : MANNER_REFUSED;
}

int64_t finding_excess(const struct finding *finding)
{
    if (finding->moved)
        return llabs(finding->moved);
    if (finding->at == TIME_NONE)
        return finding->kind == FINDING_PERIOD ? (int64_t)finding->count : 0;
    return llabs(finding->at - finding->due);
}

const struct finding *worst_of(struct like_findings findings)
{
    const struct finding *worst = findings.items[0];
    for (size_t i = 1; i < findings.count; i++)
        if (finding_excess(findings.items[i]) > finding_excess(worst))
            worst = findings.items[i];
    return worst;
}

static int compare_names(const char *a, const char *b)
{
    return a == b ? 0 : strcmp(a ? a : "", b ? b : "");
}

static int compare_channels(const char *a, const char *b)
{
    if (!a || !b)
        return ORDER(a != NULL, b != NULL);
    size_t length = strcspn(a, " ");
    int order = ORDER(length, strcspn(b, " "));
    return order ? order : memcmp(a, b, length);
}

static int compare_likeness(const struct finding *a, const struct finding *b)
{
    int order = ORDER(a->trace, b->trace);
    order = order ? order : ORDER(a->process, b->process);
    order = order ? order : compare_names(a->subject, b->subject);
    order = order ? order : ORDER(a->kind, b->kind);
    order = order ? order : ORDER(manner_of(a), manner_of(b));
    order = order ? order : compare_names(a->place.file, b->place.file);
    order = order ? order : ORDER(a->place.line, b->place.line);
    order = order ? order : ORDER(a->place.column, b->place.column);
    if (order || manner_of(a) == MANNER_LATE)
        return order;
    return compare_channels(a->event, b->event);
}

/* A miss with another main cause needs another remedy, so it is not hidden among the rest. */
static int compare_faults(const struct finding *a, const struct finding *b)
{
    int order = compare_likeness(a, b);
    order = order ? order : ORDER(a->causes.count > 0, b->causes.count > 0);
    if (order || !a->causes.count)
        return order;
    order = ORDER(a->causes.items[0].kind, b->causes.items[0].kind);
    return order ? order : compare_names(a->causes.items[0].handler, b->causes.items[0].handler);
}

static bool is_consequence(const struct item *item)
{
    return item->origin != item->index;
}

/* Items that are told on one line compare equal. Occurrences come before their consequences. */
static int compare_lines(const struct item *a, const struct item *b)
{
    int order = ORDER(a->told, b->told);
    order = order ? order : ORDER(is_consequence(a), is_consequence(b));
    if (order)
        return order;
    return (is_consequence(a) ? compare_likeness : compare_faults)(a->finding, b->finding);
}

static int by_line(const void *left, const void *right)
{
    const struct item *a = left, *b = right;
    int order = compare_lines(a, b);
    return order ? order : ORDER(a->index, b->index);
}

static int by_first_finding(const void *left, const void *right)
{
    const struct like_findings *a = left, *b = right;
    return ORDER(a->items[0]->id, b->items[0]->id);
}

static size_t end_of_line(const struct item *items, size_t first, size_t count)
{
    size_t end = first + 1;
    while (end < count && !compare_lines(&items[first], &items[end]))
        end++;
    return end;
}

/* Where a chain's first finding is not in the list, the first that is stands for it. */
static struct item *list_items(struct finding *const *findings, size_t count)
{
    struct item *items = xcalloc(count, sizeof *items);
    size_t *origins = xcalloc(findings[count - 1]->id + 1, sizeof *origins); /* by id; from 1 */
    for (size_t i = 0; i < count; i++) {
        size_t chain = findings[i]->knock_on_of ? findings[i]->knock_on_of : findings[i]->id;
        if (!origins[chain])
            origins[chain] = i + 1;
        items[i] = (struct item){.finding = findings[i], .index = i, .origin = origins[chain] - 1};
    }
    free(origins);
    return items;
}

static void fold_like_faults(struct item *items, size_t count)
{
    size_t *told = xcalloc(count, sizeof *told); /* by origin */
    qsort(items, count, sizeof *items, by_line);
    for (size_t first = 0, end = 0; first < count && !is_consequence(&items[first]); first = end) {
        end = end_of_line(items, first, count);
        for (size_t i = first; i < end; i++)
            told[items[i].index] = items[end - first >= FOLDED_FROM ? first : i].index;
    }
    for (size_t i = 0; i < count; i++)
        items[i].told = told[items[i].origin];
    free(told);
}

struct faults faults_arrange(struct finding *const *findings, size_t count)
{
    struct faults faults = {0};
    if (!count)
        return faults;
    struct item *items = list_items(findings, count);
    fold_like_faults(items, count);
    qsort(items, count, sizeof *items, by_line);
    faults.sorted = xcalloc(count, sizeof *faults.sorted);
    faults.told_with = xcalloc(findings[count - 1]->id + 1, sizeof *faults.told_with);
    for (size_t i = 0; i < count; i++) {
        faults.sorted[i] = items[i].finding;
        faults.told_with[items[i].finding->id] = findings[items[i].told]->id;
    }

    for (size_t first = 0, end = 0; first < count; first = end) {
        end = end_of_line(items, first, count);
        struct like_findings line = {faults.sorted + first, end - first};
        if (!first || !is_consequence(&items[first]))
            PUSH(faults.list, (struct fault){.occurrences = line});
        else
            PUSH(faults.list.items[faults.list.count - 1].consequences, line);
        faults.list.items[faults.list.count - 1].finding_count += line.count;
    }
    for (size_t i = 0; i < faults.list.count; i++) {
        struct fault *fault = &faults.list.items[i];
        if (fault->consequences.count)
            qsort(fault->consequences.items, fault->consequences.count,
                  sizeof(struct like_findings), by_first_finding);
    }
    free(items);
    return faults;
}

void faults_release(struct faults *faults)
{
    for (size_t i = 0; i < faults->list.count; i++)
        free(faults->list.items[i].consequences.items);
    free(faults->list.items);
    free(faults->told_with);
    free(faults->sorted);
}
