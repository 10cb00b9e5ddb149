#include "infer/history.h"

#include "trace/text_value.h"

#include <ctype.h>
#include <stdlib.h>

symbol pairing_name(const struct pairing *pairing, const char *stem, struct symbols *symbols)
{
    struct text raw = {0}, name = {0};
    text_printf(&raw, "%s ", *stem ? stem : "job");
    if (pairing->where.name)
        field_format(&raw, &pairing->where);
    bool parted = false;
    for (const char *at = text_borrow(&raw); *at; at++) {
        bool kept = isalnum((unsigned char)*at);
        if (kept)
            text_printf(&name, "%s%c", parted && name.length ? "_" : "", *at);
        parted = !kept;
    }
    symbol made = symbols_intern(symbols, name.length ? name.bytes : "job");
    text_release(&raw);
    text_release(&name);
    return made;
}

struct history *history_create(symbol name)
{
    struct history *history = xcalloc(1, sizeof *history);
    *history = (struct history){.name = name, .start = TIME_NONE, .period = TIME_NONE};
    return history;
}

void history_destroy(struct history *history)
{
    if (!history)
        return;
    for (size_t i = 0; i < history->stints.count; i++) {
        free(history->stints.items[i]->jobs.items);
        free(history->stints.items[i]);
    }
    free(history->stints.items);
    free(history);
}

struct stint *history_add_stint(struct history *history)
{
    struct stint *stint = xcalloc(1, sizeof *stint);
    PUSH(history->stints, stint);
    return stint;
}

void stint_add_call(struct stint *stint, int64_t time, int64_t release, bool after_gap)
{
    PUSH(stint->jobs, (struct seen_job){release, time, TIME_NONE, after_gap});
}

void stint_add_return(struct stint *stint, int64_t time, bool after_gap)
{
    struct seen_job *last = stint->jobs.count ? &stint->jobs.items[stint->jobs.count - 1] : NULL;
    if (last && last->end == TIME_NONE && !after_gap)
        last->end = time;
}
