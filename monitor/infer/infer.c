#include "infer/infer.h"

#include "infer/draft.h"
#include "infer/tuning.h"
#include "trace/spool.h"

#include <inttypes.h>

static void explain_emptiness(const struct listing *listing, const struct survey *survey,
                              const char *path, struct diag *diag)
{
    struct place place = {.file = path};
    struct text omitted = {0};
    for (enum omission omission = 0; omission < OMISSION_COUNT; omission++)
        if (listing->omitted[omission].count) {
            text_add(&omitted, "; ");
            listing_describe(&omitted, listing, omission);
        }
    if (omitted.length)
        diag_fail(diag, place, "no handler can be drafted%s", omitted.bytes);
    else
        diag_fail(diag, place,
                  "no handler is among its %" PRIu64 " events: there are no jobs from the probes "
                  "or --auto, and no events that pair up like job_start and job_end, or "
                  "that recur on a grid",
                  survey->events);
    text_release(&omitted);
}

/* `name` is what the user calls the trace. */
static void draft_from(struct trace_paths trace, const char *name, unsigned margin,
                       struct text *draft, struct diag *diag)
{
    struct survey survey;
    if (survey_read(&survey, trace.items, trace.count, diag)) {
        struct listing listing = listing_of(&survey);
        struct tuning tuning = {&listing.listed, survey.symbols, trace, .margin = margin};
        struct trial trial = {0};
        if (!listing.listed.count)
            explain_emptiness(&listing, &survey, name, diag);
        else if (tuning_run(&tuning, &trial, diag))
            draft_write(draft, &survey, &listing, margin, trial.result);
        trial_release(&trial);
        listing_release(&listing);
    }
    survey_release(&survey);
}

bool infer_loops(const char *const *paths, size_t count, struct text *spec, struct diag *diag)
{
    struct survey survey;
    if (survey_read(&survey, paths, count, diag)) {
        struct listing listing = listing_of(&survey);
        entries *listed = &listing.listed;
        struct tuning tuning = {listed, survey.symbols, {paths, count}, INFER_DEFAULT_MARGIN, true};
        struct trial trial = {0};
        if (listed->count && tuning_run(&tuning, &trial, diag)) {
            text_add(spec, "handlers:\n");
            for (size_t i = 0; i < listed->count; i++)
                entry_write(spec, &listed->items[i], &listed->items[i].keys, survey.symbols);
        }
        trial_release(&trial);
        listing_release(&listing);
    }
    survey_release(&survey);
    return !diag->failed;
}

bool infer_spec(const char *const *paths, size_t count, unsigned margin, struct text *draft,
                struct diag *diag)
{
    struct spool spool = {0};
    if (count > 1)
        draft_from((struct trace_paths){paths, count}, paths[0], margin, draft, diag);
    else if (spool_open(&spool, paths[0], diag))
        draft_from((struct trace_paths){&spool.path, 1}, paths[0], margin, draft, diag);
    spool_close(&spool);
    return !diag->failed;
}
