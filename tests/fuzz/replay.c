/* Stands in for libFuzzer in ordinary builds: gives a fuzzer each file of a folder, once. */
#include "base/alloc.h"
#include "base/text.h"
#include "fuzz/fuzz.h"

#include <dirent.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static bool replay(const char *path)
{
    FILE *file = fopen(path, "rb");
    if (!file)
        return false;
    struct text text = {0};
    char block[4096];
    for (size_t size; (size = fread(block, 1, sizeof block, file));)
        text_add_bytes(&text, block, size);
    bool whole = !ferror(file);
    fclose(file);
    /* A block of the exact size lets ASan see a read past the end. */
    uint8_t *data = xrealloc(NULL, text.length ? text.length : 1, 1);
    memcpy(data, text_borrow(&text), text.length);
    LLVMFuzzerTestOneInput(data, text.length);
    free(data);
    text_release(&text);
    return whole;
}

static int is_input(const struct dirent *entry)
{
    return entry->d_name[0] != '.';
}

int main(int argc, char **argv)
{
    struct dirent **entries = NULL;
    int count = argc == 2 ? scandir(argv[1], &entries, is_input, alphasort) : 0;
    int status = count > 0 ? 0 : 2;
    if (status)
        fprintf(stderr, "usage: %s FOLDER, which must hold an input\n", argv[0]);
    for (int i = 0; i < count; i++) {
        char *path = xprintf("%s/%s", argv[1], entries[i]->d_name);
        fprintf(stderr, "%s\n", path);
        if (!replay(path)) {
            perror(path);
            status = 2;
        }
        free(path);
        free(entries[i]);
    }
    free(entries);
    return status;
}
