#include "infer/infer.h"

#include "infer/draft.h"
#include "spec/handler_list.h"
#include "trace/reader.h"
#include "trace/table.h"
#include "trace/text_writer.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* The handlers of a survey, sorted out. */
struct listing {
    ARRAY(struct entry) entries;
    struct text left_out;
    struct table names; /* that are taken */
};

static const char *why_left_out(const struct listing *listing, const struct entry *entry,
                                const struct symbols *symbols)
{
    if (entry->profile.kind == PROFILE_TOO_FEW_JOBS)
        return "too few jobs to tell its kind";
    if (entry->profile.kind == PROFILE_IRREGULAR)
        return "its calls follow no grid, and nothing releases it";
    if (!*symbols_name(symbols, entry->history->name))
        return "it has no name";
    if (!entry_is_writable(entry->history, symbols))
        return "its name is too long, or cannot be printed";
    return listing->entries.count == MAX_HANDLERS ? "a spec holds no more handlers" : NULL;
}

/* Our own handlers' names are distinct and come first, so only a made-up name is ever changed. */
static const char *take_name(struct listing *listing, symbol name, struct symbols *symbols)
{
    const char *stem = symbols_name(symbols, name);
    for (size_t number = 2; table_find(&listing->names, name, 0); number++) {
        struct text numbered = {0};
        text_printf(&numbered, "%s_%zu", stem, number);
        name = symbols_intern(symbols, numbered.bytes);
        text_release(&numbered);
    }
    table_add(&listing->names, name, 0, 1);
    return symbols_name(symbols, name);
}

static void list_handler(struct listing *listing, const struct history *history,
                         struct symbols *symbols)
{
    struct entry entry = {.history = history, .profile = profile_of(history)};
    const char *reason = why_left_out(listing, &entry, symbols);
    if (!reason) {
        entry.name = take_name(listing, history->name, symbols);
        PUSH(listing->entries, entry);
        return;
    }
    /* A binding under its name would get its own events too. */
    if (!history->pairing.call)
        take_name(listing, history->name, symbols);
    text_add(&listing->left_out, "# Left out: ");
    text_add_in_comment(&listing->left_out, symbols_name(symbols, history->name));
    text_printf(&listing->left_out, " (%zu job%s): %s.\n", entry.profile.jobs,
                entry.profile.jobs == 1 ? "" : "s", reason);
}

static void explain_emptiness(const struct listing *listing, const struct survey *survey,
                              const char *path, struct diag *diag)
{
    struct place place = {.file = path};
    const char *first = strchr(text_borrow(&listing->left_out), ':');
    if (first)
        diag_fail(diag, place, "no handler can be drafted; the first is%.*s",
                  (int)strcspn(first + 1, "\n") - 1, first + 1);
    else
        diag_fail(diag, place,
                  "no handler is among its %" PRIu64 " events: there are no jobs from the probes "
                  "or --auto, and no events that pair up like job_start and job_end, or "
                  "that recur on a grid",
                  survey->events);
}

static void listing_release(struct listing *listing)
{
    free(listing->entries.items);
    text_release(&listing->left_out);
    table_release(&listing->names);
}

/* `name` is what the user calls the trace. */
static void draft_from(struct trace_paths trace, const char *name, unsigned margin,
                       struct text *draft, struct diag *diag)
{
    struct survey survey;
    struct listing listing = {0};
    struct trial trial = {0};
    if (survey_read(&survey, trace.items, trace.count, diag)) {
        for (size_t i = 0; i < survey.handlers.count; i++)
            list_handler(&listing, survey.handlers.items[i], survey.symbols);
        struct tuning tuning = {listing.entries.items, listing.entries.count, survey.symbols, trace,
                                margin, false};
        if (!tuning.count) {
            explain_emptiness(&listing, &survey, name, diag);
        } else if (tuning_run(&tuning, &trial, diag)) {
            draft_write(draft, &survey, &tuning, trial.result);
            if (listing.left_out.length)
                text_printf(draft, "\n%s", listing.left_out.bytes);
        }
    }
    trial_release(&trial);
    listing_release(&listing);
    survey_release(&survey);
}

bool infer_loops(const char *const *paths, size_t count, struct text *spec, struct diag *diag)
{
    struct survey survey;
    struct listing listing = {0};
    struct trial trial = {0};
    if (survey_read(&survey, paths, count, diag))
        for (size_t i = 0; i < survey.handlers.count; i++)
            list_handler(&listing, survey.handlers.items[i], survey.symbols);
    struct tuning tuning = {listing.entries.items, listing.entries.count, survey.symbols,
                            {paths, count},        INFER_DEFAULT_MARGIN,  true};
    if (tuning.count && tuning_run(&tuning, &trial, diag)) {
        text_add(spec, "handlers:\n");
        for (size_t i = 0; i < tuning.count; i++)
            entry_write(spec, &tuning.entries[i], &tuning.entries[i].keys, survey.symbols);
    }
    trial_release(&trial);
    listing_release(&listing);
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
