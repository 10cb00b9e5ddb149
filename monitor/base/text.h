/* A growing string. All zeros is empty. */
#ifndef BASE_TEXT_H
#define BASE_TEXT_H

#include <stddef.h>

struct text {
    char *bytes;
    size_t length, capacity;
};

void text_add_bytes(struct text *text, const char *bytes, size_t length);
void text_add(struct text *text, const char *string);
void text_printf(struct text *text, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* In double quotes, with \" and \\, and \xHH for control characters. */
void text_add_quoted(struct text *text, const char *string);

/* Never NULL; valid until the text changes. */
const char *text_borrow(const struct text *text);
void text_clear(struct text *text);
void text_release(struct text *text);

#endif
