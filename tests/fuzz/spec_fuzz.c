/*
 * Loads a YAML spec and lints it. What follows a line "=====" is its model.circus, so that the
 * translation is fuzzed too. Whatever loads must print as a spec that loads again.
 */
#include "fuzz/fuzz.h"
#include "fuzz/spec_files.h"
#include "lint/lint.h"
#include "spec/print.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void load_and_print(const char *yaml_path, const char *model_path)
{
    struct diag diag = {0};
    struct spec *spec = spec_load(yaml_path, NULL, &diag);
    if (!spec != diag.failed)
        abort();
    if (!spec)
        return;
    lint_report_destroy(lint_report_create(spec, false));
    struct text text = {0};
    spec_print(&text, spec);
    write_file(model_path, text.bytes, text.length);
    struct spec *again = spec_load(model_path, NULL, &diag);
    /* The translation of a model that is near a limit may be past it. */
    if (!again && !strstr(diag.text, "limit")) {
        fprintf(stderr, "%s\n%s\n", text.bytes, diag.text);
        abort();
    }
    spec_destroy(again);
    spec_destroy(spec);
    text_release(&text);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct spec_files files;
    if (spec_files_create(&files, data, size))
        load_and_print(files.yaml, files.model);
    spec_files_destroy(&files);
    return 0;
}
