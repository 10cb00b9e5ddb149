#include "cli/overview.h"

#include "base/printable.h"
#include "check/reading.h"

bool overview_open(struct overview *overview, enum purpose purpose, const char *loops,
                   struct diag *diag)
{
    /* A handler list cannot be empty. */
    *overview = (struct overview){
        .model = *loops
                     ? model_parse("the trace's loops", loops, diag)
                     : model_parse("nothing.circus", "process Nothing = begin @ Stop end\n", diag)};
    struct checker_options options = {.purpose = purpose, .max_findings = 1};
    if (overview->model)
        overview->checker = checker_create(overview->model, &options);
    return overview->model;
}

void overview_close(struct overview *overview)
{
    checker_destroy(overview->checker);
    model_destroy(overview->model);
}

static void print_notes(struct checker *checker)
{
    struct diag diag = {0};
    const struct result *result = checker_finish(checker, &diag);
    for (size_t i = 0; result && i < result->notes.count; i++) {
        fputs("scjmon: ", stderr);
        print_printable(stderr, result->notes.items[i]);
        fputc('\n', stderr);
    }
}

static void read_for_notes(enum purpose purpose, const char *const *paths, size_t count)
{
    struct overview overview;
    struct diag diag = {0};
    if (overview_open(&overview, purpose, "", &diag) &&
        checker_read(overview.checker, paths, count, &diag))
        print_notes(overview.checker);
    overview_close(&overview);
}

void explain_lack_of_loops(const char *const *paths, size_t count)
{
    read_for_notes(PURPOSE_OVERVIEW, paths, count);
}

void explain_if_without_jobs(const char *folder)
{
    read_for_notes(PURPOSE_LACK_OF_JOBS, &folder, 1);
}

void name_unrecorded_threads(const struct recording *recording)
{
    struct overview overview;
    struct diag diag = {0};
    if (overview_open(&overview, PURPOSE_THREADS, "", &diag)) {
        recording_tell_facts(recording, checker_open(overview.checker, ""));
        print_notes(overview.checker);
    }
    overview_close(&overview);
}
