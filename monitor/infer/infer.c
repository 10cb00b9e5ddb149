#include "infer/infer.h"

#include "infer/draft.h"
#include "infer/tuning.h"
#include "trace/reader.h"
#include "trace/text_writer.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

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

static bool can_be_read_only_once(const char *path)
{
    struct stat status;
    return !strcmp(path, "-") ||
           (stat(path, &status) == 0 && !S_ISREG(status.st_mode) && !S_ISDIR(status.st_mode));
}

/* It has no name, so that nothing is left behind however the command ends. NULL on error. */
static FILE *create_temporary_file(struct diag *diag)
{
    const char *folder = getenv("TMPDIR");
    folder = folder && *folder == '/' ? folder : "/tmp";
    char *path = xprintf("%s/scjmon-infer-XXXXXX", folder);
    int descriptor = mkstemp(path);
    FILE *file = descriptor >= 0 && unlink(path) == 0 ? fdopen(descriptor, "w") : NULL;
    if (!file)
        diag_fail(diag, (struct place){.file = folder}, "cannot make a temporary file: %s",
                  strerror(errno));
    free(path);
    return file;
}

static bool copy_trace(const char *path, FILE *copy, struct diag *diag)
{
    struct symbols *symbols = symbols_create();
    struct text_writer *writer = text_writer_create(copy, symbols);
    struct trace_request request = {
        .symbols = symbols, .sink = text_writer_sink(writer), .with_fields = true};
    bool read = trace_read(&request, &path, 1, diag);
    text_writer_destroy(writer);
    symbols_destroy(symbols);
    if (read && (fflush(copy) != 0 || ferror(copy)))
        return diag_fail(diag, (struct place){.file = path},
                         "cannot be copied to a temporary file: %s", strerror(errno));
    return read;
}

bool infer_spec(const char *const *paths, size_t count, unsigned margin, struct text *draft,
                struct diag *diag)
{
    if (count > 1 || !can_be_read_only_once(paths[0])) {
        draft_from((struct trace_paths){paths, count}, paths[0], margin, draft, diag);
        return !diag->failed;
    }
    FILE *copy = create_temporary_file(diag);
    if (!copy)
        return false;
    char *path = xprintf("/proc/self/fd/%d", fileno(copy));
    if (copy_trace(paths[0], copy, diag))
        draft_from((struct trace_paths){(const char *[]){path}, 1}, paths[0], margin, draft, diag);
    free(path);
    fclose(copy);
    return !diag->failed;
}
