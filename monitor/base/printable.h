/* Makes untrusted names safe to show: they stay text on a terminal, and are valid UTF-8. */
#ifndef BASE_PRINTABLE_H
#define BASE_PRINTABLE_H

#include "base/text.h"

#include <stdbool.h>
#include <stdio.h>

/* The bytes in the character at `string`; 0 at the end, or if they are not valid UTF-8. */
size_t utf8_length(const char *string);

/* Text that is pasted from a page has these two bytes for some of its spaces. */
static inline bool is_no_break_space(const char *at)
{
    return at[0] == '\xC2' && at[1] == '\xA0';
}

/* Control characters, overrides of direction and invalid bytes become \xHH. */
void text_add_printable(struct text *text, const char *string);
void print_printable(FILE *out, const char *string);

#endif
