#include "spec/fixture.h"

#include "spec/print.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static void write_file(const char *path, const char *text)
{
    FILE *file = fopen(path, "w");
    if (!file || fputs(text ? text : "", file) < 0 || fclose(file) != 0)
        abort();
}

struct spec *fixture_load(const char *yaml, const char *model, struct diag *diag)
{
    char folder[] = "/tmp/scjmon-spec.XXXXXX";
    if (!mkdtemp(folder))
        abort();
    char *yaml_path = xprintf("%s/spec.yaml", folder);
    char *model_path = xprintf("%s/model.circus", folder);
    write_file(yaml_path, yaml);
    write_file(model_path, model);
    struct spec *spec = spec_load(yaml ? yaml_path : model_path, NULL, diag);
    unlink(yaml_path);
    unlink(model_path);
    rmdir(folder);
    free(yaml_path);
    free(model_path);
    return spec;
}

bool means(const char *yaml, const char *model, const char *expected)
{
    struct diag diag = {0};
    struct text printed = {0}, squeezed = {0};
    struct spec *spec = fixture_load(yaml, model, &diag);
    if (spec)
        spec_print(&printed, spec);
    for (const char *at = text_borrow(&printed); *at; at++)
        if (!isspace((unsigned char)*at))
            text_add_bytes(&squeezed, at, 1);
        else if (!isspace((unsigned char)at[1]))
            text_add(&squeezed, " ");
    bool found = strstr(text_borrow(&squeezed), expected);
    if (!found) {
        const char *own = strstr(text_borrow(&squeezed), "_App =");
        fprintf(stderr, "\nwant: %s\ngot: %s%s\n", expected, diag.text,
                own ? own : text_borrow(&squeezed));
    }
    spec_destroy(spec);
    text_release(&printed);
    text_release(&squeezed);
    return found;
}

bool refused(const char *yaml, const char *model, const char *expected)
{
    struct diag diag = {0};
    spec_destroy(fixture_load(yaml, model, &diag));
    if (!strstr(diag.text, expected))
        fprintf(stderr, "\nwant: %s\ngot: %s\n", expected, diag.text);
    return strstr(diag.text, expected);
}
