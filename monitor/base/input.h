/*
 * The one place that decodes text as people save it. UTF-8, UTF-16 and UTF-32, with or without a
 * byte-order mark and with any line ending, come out as valid UTF-8 without NUL, in lines that
 * each end with '\n'. A legacy code page cannot be told from its bytes, so it is an error.
 */
#ifndef BASE_INPUT_H
#define BASE_INPUT_H

#include "base/diag.h"
#include "base/text.h"

enum {
    INPUT_PADDING = 64 /* bytes that may be read past the end of a block */
};

struct input;

/* Borrows `path`; "-" is stdin. A line of more than `longest_line` bytes is an error. */
struct input *input_open(const char *path, size_t longest_line, struct diag *diag);
void input_close(struct input *input);

/* For places: the path, or "<stdin>". It outlives the input. */
const char *input_name(const struct input *input);

/*
 * The next block of whole lines, which the caller may change, valid until the next call. It waits
 * for one line at most. NULL at the end, or on error.
 */
char *input_next(struct input *input, size_t *length, struct diag *diag);

/* Adds a whole file to `text`, unless it is longer than `limit` bytes. */
bool input_read_file(const char *path, size_t limit, struct text *text, struct diag *diag);

#endif
