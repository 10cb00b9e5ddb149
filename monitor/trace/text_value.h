/* How a text trace spells names, times, values and fields. */
#ifndef TRACE_TEXT_VALUE_H
#define TRACE_TEXT_VALUE_H

#include "base/diag.h"
#include "base/printable.h"
#include "trace/event.h"

enum {
    TEXT_FORMAT_VERSION = 1
};

/* A place in a line that ends with '\n'. Each scan starts at `at`, and leaves it past its text. */
struct scanner {
    const char *at, *line;
    struct place place; /* of the line */
    struct symbols *symbols;
    struct arena arena; /* for what the scans return */
    ARRAY(struct value) stack;
    struct text quoted;
    struct diag *diag;
};

void scanner_release(struct scanner *scanner);

bool scanner_fail(struct scanner *scanner, const char *at, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

static inline const char *blanks_end(const char *at)
{
    for (;; at++) {
        if (is_no_break_space(at))
            at++;
        else if (*at != ' ' && *at != '\t')
            return at;
    }
}

static inline void skip_blanks(struct scanner *scanner)
{
    scanner->at = blanks_end(scanner->at);
}

/* The end of the unquoted word at `at`. A block of input has the padding that this reads. */
const char *word_end(const char *at);

/* A duration, of either sign; a bare number counts `unit`s. */
bool scan_time(struct scanner *scanner, int64_t unit, int64_t *time);

/* Into `quoted`. */
bool scan_quoted(struct scanner *scanner);

bool scan_name(struct scanner *scanner, symbol *name);
bool scan_value(struct scanner *scanner, struct value *value);

/* All but its name. */
bool scan_field(struct scanner *scanner, struct event_field *field);

/* Whether all of the text is a 64-bit integer, in decimal or with 0x. Sets the kind and number. */
bool field_parse_number(const char *text, size_t length, struct event_field *field);

/* All but its name. */
void field_format(struct text *out, const struct event_field *field);

/* Whether a name would be taken for a unit where it follows a number. */
bool is_unit(const char *name, size_t length);

#endif
