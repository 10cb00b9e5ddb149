/*
 * Loads a YAML spec and lints it. What follows a line "=====" is its model.circus, so that the
 * translation is fuzzed too. Whatever loads must print as a spec that loads again.
 */
#include "fuzz/fuzz.h"
#include "lint/lint.h"
#include "spec/print.h"
#include "yaml/fields.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static void write_file(const char *path, const void *data, size_t size)
{
    FILE *file = fopen(path, "w");
    if (!file || fwrite(data, 1, size, file) != size || fclose(file) != 0)
        abort();
}

/* An input must not make the fuzzer read the machine's other files. */
static bool names_another_file(const char *path)
{
    struct arena arena = {0};
    struct diag diag = {0};
    const struct yaml_value *model = yaml_find(yaml_load(&arena, path, &diag), "model");
    bool other = model && strchr(model->text, '/');
    arena_release(&arena);
    return other;
}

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
    static const char divider[] = "\n=====\n";
    char folder[] = "/tmp/scjmon-fuzz.XXXXXX";
    if (!size || !mkdtemp(folder))
        return 0;
    char *yaml_path = xprintf("%s/spec.yaml", folder);
    char *model_path = xprintf("%s/model.circus", folder);
    const uint8_t *end = data + size, *split = memmem(data, size, divider, strlen(divider));
    const uint8_t *model = split ? split + strlen(divider) : end;
    write_file(yaml_path, data, (size_t)((split ? split : end) - data));
    write_file(model_path, model, (size_t)(end - model));
    if (!names_another_file(yaml_path))
        load_and_print(yaml_path, model_path);
    unlink(yaml_path);
    unlink(model_path);
    rmdir(folder);
    free(yaml_path);
    free(model_path);
    return 0;
}
