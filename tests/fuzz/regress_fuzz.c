/*
 * Reads an input as a manifest, a baseline and results. Results that load are merged, judged, and
 * written in each format. No trace or spec that the input names is opened.
 */
#include "fuzz/fuzz.h"
#include "regress/judge.h"
#include "regress/merge.h"
#include "regress/publish.h"

#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

/* The seeds' results and baseline come from this manifest. */
#define MANIFEST SOURCE_DIR "/tests/fuzz/regress/manifest.yaml"
#define BASELINE SOURCE_DIR "/tests/fuzz/regress/baseline.json"
#define RESULTS SOURCE_DIR "/tests/fuzz/regress/results.json"

/* Returns whether the three files belong together. */
static bool judge(const char *manifest_path, const char *baseline_path, const char *results_path)
{
    struct diag diag = {0};
    struct results results = {0};
    struct trends trends = {0};
    struct manifest *manifest = manifest_load(manifest_path, &diag);
    struct baseline *baseline = manifest ? baseline_load(baseline_path, false, &diag) : NULL;
    bool merged = baseline && merge_shards(manifest, &results_path, 1, &results, &diag) &&
                  trends_read(&trends, results_path, NULL, &diag);
    if (merged == diag.failed)
        abort();
    if (merged) {
        judge_results(manifest, baseline, &results);
        trends_add(&trends, "now", &results);
        for (enum report_format format = REPORT_TEXT; format <= REPORT_HTML; format++)
            if (!results_save("/dev/null", format, &results, &trends, &diag))
                abort();
    }
    trends_release(&trends);
    results_release(&results);
    baseline_destroy(baseline);
    manifest_destroy(manifest);
    return merged;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static bool seeds_agree;
    seeds_agree = seeds_agree || judge(MANIFEST, BASELINE, RESULTS);
    if (!seeds_agree)
        abort();
    int file = memfd_create("input", 0);
    if (file < 0 || write(file, data, size) != (ssize_t)size)
        abort();
    char *path = xprintf("/proc/self/fd/%d", file);
    if (size && *data == '{') {
        judge(MANIFEST, path, RESULTS);
        judge(MANIFEST, BASELINE, path);
    } else {
        judge(path, BASELINE, RESULTS);
    }
    free(path);
    close(file);
    return 0;
}
