/* Whatever `refine` accepts, each phase's model must be a spec. */
#include "fuzz/fuzz.h"
#include "refine/refine.h"
#include "spec/print.h"

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static struct spec *load(const void *data, size_t size, struct diag *diag)
{
    const char *folder = getenv("TMPDIR");
    char *path = xprintf("%s/scjmon-fuzz.XXXXXX.circus", folder ? folder : "/tmp");
    int file = mkstemps(path, sizeof ".circus" - 1);
    if (file < 0 || write(file, data, size) != (ssize_t)size || close(file))
        abort();
    struct spec *spec = spec_load(path, NULL, diag);
    unlink(path);
    free(path);
    return spec;
}

static void check_model(const struct spec *anchor, struct ast *model)
{
    struct text text = {0};
    struct diag diag = {0};
    spec_print(&text, &(struct spec){.meaning = model, .unit = anchor->unit});
    spec_destroy(load(text_borrow(&text), text.length, &diag));
    if (diag.failed) {
        fprintf(stderr, "%s\n%s", diag.text, text_borrow(&text));
        abort();
    }
    text_release(&text);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct diag diag = {0};
    struct derivation derivation;
    struct spec *spec = load(data, size, &diag);
    if (spec && refine(spec, &derivation, &diag))
        for (int phase = 0; phase < PHASE_COUNT; phase++)
            check_model(spec, derivation.models[phase]);
    spec_destroy(spec);
    return 0;
}
