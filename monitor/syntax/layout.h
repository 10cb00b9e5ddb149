/* What the parts of the printer share. */
#ifndef SYNTAX_LAYOUT_H
#define SYNTAX_LAYOUT_H

#include "syntax/operators.h"
#include "syntax/printer.h"

enum {
    WIDTH = 100
};

struct printer {
    struct text *out;
    bool flat;         /* no line may be broken */
    size_t limit;      /* while trying whether something fits: the length where it no longer does */
    size_t line_start; /* in `out` */
    size_t indent;     /* of the next line */
};

static inline void put(struct printer *printer, const char *text)
{
    text_add(printer->out, text);
}

/* Whether a trial has failed already, so that printing more is wasted. */
static inline bool printer_gave_up(const struct printer *printer)
{
    return printer->limit && printer->out->length > printer->limit;
}

/* In backquotes, if it would not otherwise be read as a name. */
void print_name(struct printer *printer, const char *name);

/* An expression, type or channel set, in brackets if it binds more loosely than `level`. */
void print_data(struct printer *printer, const struct ast *node, enum expression_level level);

/* The value of an event's field. */
void print_field(struct printer *printer, const struct ast *value);

/* The children of `node`, with commas between them. */
void print_items(struct printer *printer, const char *opening, const struct ast *node,
                 const char *closing);

void print_declarations(struct printer *printer, const struct ast *list, const char *separator);

/* `lead` and the value, unless that is NULL. */
void print_clause(struct printer *printer, const char *lead, const struct ast *value,
                  enum expression_level level);
void print_label(struct printer *printer, const struct ast *node);

void print_action(struct printer *printer, const struct ast *node, enum action_level level);
void print_definition(struct printer *printer, const struct ast *node);

/* From `begin` to `end`, of a process, a class or an SCJ paragraph. */
void print_block(struct printer *printer, const struct ast *node);

#endif
