/*
 * Compiles a spec and runs it. The input is the YAML, its model.circus and a text trace, with a
 * line
 * "=====" between them. Whatever is checked must be reported.
 */
#include "check/reading.h"
#include "fuzz/fuzz.h"
#include "fuzz/spec_files.h"
#include "report/report.h"

#include <stdlib.h>

static void check(const struct model *model, const char *trace)
{
    struct diag diag = {0};
    struct checker_options options = report_checker_options(REPORT_TEXT, 20);
    struct checker *checker = checker_create(model, &options);
    const struct result *result =
        checker_read(checker, &trace, 1, &diag) ? checker_finish(checker, &diag) : NULL;
    if (!result != diag.failed ||
        (result && (result->verdict == VERDICT_FAIL) != (result->finding_count > 0)))
        abort();
    if (result && !report_save("/dev/null", REPORT_TEXT, result, &diag))
        abort();
    checker_destroy(checker);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct spec_files files;
    if (spec_files_create(&files, data, size)) {
        struct diag diag = {0};
        struct model *model = model_load(files.yaml, NULL, &diag);
        if (!model != diag.failed)
            abort();
        if (model)
            check(model, files.trace);
        model_destroy(model);
    }
    spec_files_destroy(&files);
    return 0;
}
