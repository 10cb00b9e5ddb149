/* Writes a fuzzer's input as a YAML spec, its model.circus and a trace, split at lines "=====". */
#ifndef TESTS_FUZZ_SPEC_FILES_H
#define TESTS_FUZZ_SPEC_FILES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct spec_files {
    char *folder, *yaml, *model, *trace;
};

/* False for an input that is not to be tried. Destroy the files whatever it returns. */
bool spec_files_create(struct spec_files *files, const uint8_t *data, size_t size);
void spec_files_destroy(struct spec_files *files);

void write_file(const char *path, const void *data, size_t size);

#endif
