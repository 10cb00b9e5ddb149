#include "fuzz/spec_files.h"

#include "yaml/fields.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

void write_file(const char *path, const void *data, size_t size)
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

bool spec_files_create(struct spec_files *files, const uint8_t *data, size_t size)
{
    static const char divider[] = "\n=====\n";
    files->folder = xstrdup("/tmp/scjmon-fuzz.XXXXXX");
    if (!mkdtemp(files->folder))
        abort();
    char *paths[] = {files->yaml = xprintf("%s/spec.yaml", files->folder),
                     files->model = xprintf("%s/model.circus", files->folder),
                     files->trace = xprintf("%s/trace.txt", files->folder)};
    if (!size)
        return false;
    const uint8_t *end = data + size;
    for (size_t i = 0; i < COUNT_OF(paths); i++) {
        const uint8_t *split = memmem(data, (size_t)(end - data), divider, strlen(divider));
        write_file(paths[i], data, (size_t)((split ? split : end) - data));
        data = split ? split + strlen(divider) : end;
    }
    return !names_another_file(files->yaml);
}

void spec_files_destroy(struct spec_files *files)
{
    char *paths[] = {files->yaml, files->model, files->trace, files->folder};
    for (size_t i = 0; i < COUNT_OF(paths); i++) {
        remove(paths[i]);
        free(paths[i]);
    }
}
