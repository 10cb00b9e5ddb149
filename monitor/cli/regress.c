/* scjmon regress: checks a manifest's traces against its expectations and its baseline. */
#include "base/output.h"
#include "cli/command.h"
#include "regress/corpus.h"
#include "regress/judge.h"
#include "regress/merge.h"
#include "regress/publish.h"
#include "regress/workers.h"

#include <errno.h>
#include <sched.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static const struct {
    enum report_format format;
    const char *suffix;
} kept_formats[] = {{REPORT_JSON, "json"}, {REPORT_JUNIT, "xml"}, {REPORT_HTML, "html"}};

struct run {
    const struct invocation *invocation;
    bool update, merge;
    int64_t shard, shards;
    struct worker_options workers;
    const char *kept[COUNT_OF(kept_formats)]; /* the files of --output, or NULLs */

    struct manifest *manifest;
    struct baseline *baseline;
    struct trends trends;
    struct results results;
};

static bool read_shard(const char *text, struct run *run, struct diag *diag)
{
    char *end = NULL;
    run->shard = strtoll(text, &end, 10);
    run->shards = *end == '/' ? strtoll(end + 1, &end, 10) : 0;
    return (!*end && run->shard >= 1 && run->shard <= run->shards && run->shards <= MAX_CASES) ||
           diag_fail(diag, NOWHERE, "--shard takes K/N, with K from 1 to N, not '%s'", text);
}

static void show_progress(size_t done, size_t total)
{
    if (done < total)
        fprintf(stderr, "\r%zu of %zu cases", done, total);
    else
        fprintf(stderr, "\r%24s\r", "");
}

static bool read_options(struct run *run, struct diag *diag)
{
    const struct invocation *invocation = run->invocation;
    const char *shard = option_text(invocation, "shard");
    run->update = option_text(invocation, "update");
    run->merge = option_text(invocation, "merge");
    if (invocation->format == REPORT_TRACE_EVENT)
        return diag_fail(diag, NOWHERE, "regress writes text, json, junit or html");
    if (run->merge && invocation->operands.count == 1)
        return diag_fail(diag, NOWHERE, "--merge needs the shards' JSON results after MANIFEST");
    if (!run->merge && invocation->operands.count > 1)
        return diag_fail(diag, NOWHERE,
                         "regress takes one manifest; results follow it with --merge");
    if (shard && run->update)
        return diag_fail(diag, NOWHERE,
                         "a shard cannot update the baseline; give --update to --merge");
    if (run->merge && (shard || invocation->framework))
        return diag_fail(diag, NOWHERE, "--merge checks no trace, so it takes no --%s",
                         shard ? "shard" : "framework");

    cpu_set_t cpus;
    run->workers = (struct worker_options){
        .count = sched_getaffinity(0, sizeof cpus, &cpus) ? 1 : CPU_COUNT(&cpus),
        .timeout = TIME_FOREVER,
        .progress = isatty(STDERR_FILENO) ? show_progress : NULL};
    return read_shard(shard ? shard : "1/1", run, diag) &&
           option_number(invocation, "jobs", 1, MAX_WORKERS, &run->workers.count, diag) &&
           option_duration(invocation, "timeout", &run->workers.timeout, diag) &&
           (run->workers.timeout > 0 || diag_fail(diag, NOWHERE, "--timeout must be above 0"));
}

static bool prepare_output(struct run *run, const char *folder, struct diag *diag)
{
    struct arena *arena = &run->results.arena;
    char *path = arena_printf(arena, "%s/", folder);
    for (char *slash = strchr(path + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        if (mkdir(path, 0777) && errno != EEXIST)
            return diag_fail(diag, (struct place){.file = path}, "cannot make this folder: %s",
                             strerror(errno));
        *slash = '/';
    }
    for (size_t i = 0; i < COUNT_OF(kept_formats); i++) {
        run->kept[i] =
            arena_printf(arena, "%s/" RESULTS_STEM ".%s", folder, kept_formats[i].suffix);
        if (!output_is_possible(run->kept[i], diag))
            return false;
    }
    return true;
}

static bool read_history(struct run *run, struct diag *diag)
{
    const struct invocation *invocation = run->invocation;
    const char *replaced = run->kept[0] ? run->kept[0] : invocation->report;
    for (size_t i = 0; i < invocation->options.count; i++)
        if (!strcmp(invocation->options.items[i].name, "history") &&
            !trends_read(&run->trends, invocation->options.items[i].value, replaced, diag))
            return false;
    for (size_t i = 0; i < run->trends.warnings.count; i++)
        fprintf(stderr, "scjmon: left out of the trends: %s\n", run->trends.warnings.items[i]);
    return true;
}

/* All that can be found wrong before the long part begins. */
static bool prepare(struct run *run, struct diag *diag)
{
    const char *output = option_text(run->invocation, "output");
    run->manifest = manifest_load(run->invocation->operands.items[0], diag);
    if (!run->manifest)
        return false;
    const char *baseline = run->manifest->baseline;
    if (run->update && !baseline)
        return diag_fail(diag, (struct place){.file = run->manifest->path},
                         "--update needs a baseline here, such as 'baseline: baseline.json'");
    /* A shard may run before there is one, for a merge that makes it. */
    if (baseline) {
        run->baseline = baseline_load(baseline, run->update || run->shards > 1, diag);
        if (!run->baseline || (run->update && !output_is_possible(baseline, diag)))
            return false;
    }
    return (!output || prepare_output(run, output, diag)) && read_history(run, diag);
}

static bool observe_cases(struct run *run, struct diag *diag)
{
    const struct invocation *invocation = run->invocation;
    if (run->merge)
        return merge_shards(run->manifest, invocation->operands.items + 1,
                            invocation->operands.count - 1, &run->results, diag);
    char *framework = invocation->framework ? realpath(invocation->framework, NULL) : NULL;
    if (invocation->framework && !framework)
        return diag_fail(diag, (struct place){.file = invocation->framework}, "cannot read: %s",
                         strerror(errno));
    run->workers.framework = framework;
    bool observed = corpus_list(run->manifest, run->shard, run->shards, &run->results, diag) &&
                    workers_observe(run->manifest, &run->workers, &run->results, diag);
    free(framework);
    return observed;
}

/* Each file is attempted, so that a closed pipe does not cost the night's results. */
static bool conclude(struct run *run, struct diag *diag)
{
    const struct invocation *invocation = run->invocation;
    judge_results(run->manifest, run->update ? NULL : run->baseline, &run->results);
    trends_add(&run->trends, "now", &run->results);
    for (size_t i = 0; i < COUNT_OF(kept_formats) && run->kept[i]; i++)
        results_save(run->kept[i], kept_formats[i].format, &run->results, &run->trends, diag);
    results_save(invocation->report, invocation->format, &run->results, &run->trends, diag);
    if (diag->failed || !run->update)
        return !diag->failed;
    if (!baseline_update(run->baseline, &run->results, diag))
        return false;
    fprintf(stderr, "scjmon: the baseline now has the timing of the cases that passed\n");
    return true;
}

static int run_regress(const struct invocation *invocation)
{
    static const int statuses[CASE_OUTCOME_COUNT] = {VERDICT_PASS, VERDICT_FAIL, VERDICT_FAIL,
                                                     EXIT_ERROR};
    struct diag diag = {0};
    struct run run = {.invocation = invocation};
    if (!read_options(&run, &diag))
        return cli_usage_error(invocation->command, "%s", diag.text);
    int status = prepare(&run, &diag) && observe_cases(&run, &diag) && conclude(&run, &diag)
                     ? statuses[results_outcome(&run.results)]
                     : cli_fail(&diag);
    results_release(&run.results);
    trends_release(&run.trends);
    baseline_destroy(run.baseline);
    manifest_destroy(run.manifest);
    return status;
}

const struct command regress_command = {
    .name = "regress",
    .summary = "check a corpus of traces against expectations and a baseline",
    .description = "Checks each trace that the YAML file MANIFEST lists, and compares its verdict\n"
                   "and findings with those expected, and its timing with the baseline.\n"
                   "The exit status is 2 if a case could not be checked, else 1 if one failed\n"
                   "or regressed.",
    .operands = "MANIFEST [RESULTS...]",
    .shared = TAKES_FORMAT | TAKES_REPORT | TAKES_FRAMEWORK,
    .options =
        (const struct cli_option[]){
            {"jobs", 'j', "N", "check N traces at a time (one for each CPU)"},
            {"timeout", 0, "TIME", "give up on a trace after this long, such as 600s"},
            {"update", 0, NULL, "accept this run's timing as the baseline"},
            {"output", 'o', "DIR", "also write results.json, .xml and .html there"},
            {"history", 0, "PATH", "earlier results, for trends; may be repeated"},
            {"shard", 0, "K/N", "check only the Kth of N shares of the cases"},
            {"merge", 0, NULL, "judge the shards' JSON RESULTS as one run"},
            {0}},
    .run = run_regress,
};
