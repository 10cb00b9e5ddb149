#include "infer/listing.h"

#include "spec/handler_list.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum {
    MOST_NAMED = 3
};

static const char *const REASONS[OMISSION_COUNT] = {
    [OMITTED_IRREGULAR] = "calls that follow no grid, and that nothing releases",
    [OMITTED_INNER] = "waits inside, before or after a thread's loop",
    [OMITTED_BUSY] = "more than 20,000 waits a second, which --auto does not log",
    [OMITTED_RARE] = "too few jobs for a loop",
    [OMITTED_BRIEF] = "jobs in only a burst or two, as at set-up",
    [OMITTED_UNWRITABLE] = "a name that is empty, too long or unprintable",
    [OMITTED_SURPLUS] = "a spec holds no more handlers"};

/* Our own handlers' names are distinct and come first, so only a made-up name is ever changed. */
static const char *take_name(struct table *taken, symbol name, struct symbols *symbols)
{
    const char *stem = symbols_name(symbols, name);
    for (size_t number = 2; table_find(taken, name, 0); number++) {
        struct text numbered = {0};
        text_printf(&numbered, "%s_%zu", stem, number);
        name = symbols_intern(symbols, numbered.bytes);
        text_release(&numbered);
    }
    table_add(taken, name, 0, 1);
    return symbols_name(symbols, name);
}

/* The one place where a draft gets its names. */
static void name_entry(struct entry *entry, const struct survey *survey, struct table *taken)
{
    const struct history *history = entry->history;
    symbol releaser = aliases_prefer(&survey->aliases, survey->symbols, history->releaser);
    symbol name = aliases_prefer(&survey->aliases, survey->symbols, history->name);
    entry->name = take_name(taken, name, survey->symbols);
    entry->releaser = releaser ? symbols_name(survey->symbols, releaser) : NULL;
}

static bool is_loop(const struct history *history)
{
    enum profile_kind kind = profile_of(history).kind;
    return history->jobs >= LEAST_JOBS_PAST_SET_UP && !history->is_inner && !history->is_busy &&
           (kind == PROFILE_PERIODIC || kind == PROFILE_APERIODIC);
}

/* A wait that came a few times, as at set-up, may not come at all in the next run. */
static bool is_rare(const struct entry *entry, bool beside_a_loop)
{
    const struct history *history = entry->history;
    if (entry->profile.kind == PROFILE_TOO_FEW_JOBS)
        return true;
    if (!history->is_candidate)
        return false;
    if (entry->profile.kind == PROFILE_PERIODIC)
        return beside_a_loop && history->jobs < GRID_LEAST_JOBS;
    return history->jobs < (beside_a_loop ? LEAST_JOBS_PAST_SET_UP : GRID_LEAST_JOBS);
}

static bool is_brief(const struct entry *entry, int64_t longest_loop)
{
    const struct history *history = entry->history;
    return history->is_candidate && history->released_by_code &&
           history_active_span(history) < longest_loop / BRIEF_SHARE;
}

/* `longest_loop` is an active span, or TIME_NONE if the trace has no loop. */
static entries *list_for(struct listing *listing, const struct entry *entry,
                         const struct symbols *symbols, int64_t longest_loop)
{
    if (entry->history->is_inner)
        return &listing->omitted[OMITTED_INNER];
    if (entry->history->is_busy)
        return &listing->omitted[OMITTED_BUSY];
    if (is_rare(entry, longest_loop != TIME_NONE))
        return &listing->omitted[OMITTED_RARE];
    if (is_brief(entry, longest_loop))
        return &listing->omitted[OMITTED_BRIEF];
    if (entry->profile.kind == PROFILE_IRREGULAR)
        return &listing->omitted[OMITTED_IRREGULAR];
    if (!entry_is_writable(entry, symbols))
        return &listing->omitted[OMITTED_UNWRITABLE];
    return listing->listed.count == MAX_HANDLERS ? &listing->omitted[OMITTED_SURPLUS]
                                                 : &listing->listed;
}

/* Of two runs of digits, the shorter comes first: worker_2, worker_10. */
static int compare_entries(const void *a, const void *b)
{
    static const char DIGITS[] = "0123456789";
    const char *left = ((const struct entry *)a)->name, *right = ((const struct entry *)b)->name;
    for (; *left || *right; left++, right++) {
        size_t digits = strspn(left, DIGITS), others = strspn(right, DIGITS);
        if (digits && others && digits != others)
            return digits < others ? -1 : 1;
        if (*left != *right)
            return (unsigned char)*left - (unsigned char)*right;
    }
    return 0;
}

static void sort(entries *list)
{
    if (list->count)
        qsort(list->items, list->count, sizeof *list->items, compare_entries);
}

struct listing listing_of(const struct survey *survey)
{
    int64_t longest_loop = TIME_NONE;
    for (size_t i = 0; i < survey->handlers.count; i++) {
        const struct history *history = survey->handlers.items[i];
        if (is_loop(history))
            longest_loop = time_max(longest_loop, history_active_span(history));
    }
    struct listing listing = {0};
    struct table taken = {0};
    for (size_t i = 0; i < survey->handlers.count; i++) {
        const struct history *history = survey->handlers.items[i];
        struct entry entry = {.history = history, .profile = profile_of(history)};
        name_entry(&entry, survey, &taken);
        entries *list = list_for(&listing, &entry, survey->symbols, longest_loop);
        PUSH(*list, entry);
    }
    table_release(&taken);
    sort(&listing.listed);
    for (size_t i = 0; i < OMISSION_COUNT; i++)
        sort(&listing.omitted[i]);
    return listing;
}

void listing_release(struct listing *listing)
{
    free(listing->listed.items);
    for (size_t i = 0; i < OMISSION_COUNT; i++)
        free(listing->omitted[i].items);
}

void listing_describe(struct text *text, const struct listing *listing, enum omission omission)
{
    const entries *list = &listing->omitted[omission];
    for (size_t i = 0; i < list->count && i < MOST_NAMED; i++) {
        uint64_t jobs = list->items[i].history->jobs;
        text_add(text, i ? ", " : "");
        text_add_in_comment(text, list->items[i].name);
        text_printf(text, " (%" PRIu64 " job%s)", jobs, jobs == 1 ? "" : "s");
    }
    if (list->count > MOST_NAMED)
        text_printf(text, " and %zu more", list->count - MOST_NAMED);
    text_printf(text, ": %s", REASONS[omission]);
}
