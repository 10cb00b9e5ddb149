/*
 * What the parts of the type checker share. After an error every function still returns a type,
 * TYPE_ANY, and does little else, so no caller needs to check.
 */
#ifndef TYPES_TYPING_H
#define TYPES_TYPING_H

#include "syntax/tree.h"
#include "types/scope.h"

struct typing {
    struct scope scope;
    struct arena *arena; /* the scope's */
    struct diag *diag;
    int64_t unit;
    int depth;
    const struct ast *state; /* the variables that `this` has, or NULL */
    bool constant;           /* the expression in hand is worked out before the trace begins */
};

const struct type *typing_fail(struct typing *typing, struct place place, const char *format, ...)
    __attribute__((format(printf, 3, 4), returns_nonnull));

/* An expression as the spec would have it, cut short for a message. */
const char *typing_quote(struct typing *typing, const struct ast *node);

/* What `node` names, checked if it is a paragraph; or NULL, with an error that says what is near.
 */
struct entry *typing_resolve(struct typing *typing, enum name_space space, const struct ast *node);

/* Adds an entry, which must not repeat the name of one from `first` on. */
struct entry *typing_declare(struct typing *typing, size_t first, struct entry entry);
void typing_declare_variables(struct typing *typing, const struct ast *list, bool assignable);

/* The type that a declaration spells. It may depend on paragraphs and on parameters. */
const struct type *typing_type(struct typing *typing, struct ast *node);
const struct type *typing_collection(struct typing *typing, enum type_kind kind,
                                     const struct type *item, struct place place);

/* The same, for a part of a paragraph other than the one in hand, or of a local action. */
const struct type *typing_declared_type(struct typing *typing, struct ast *node);

const struct type *typing_expression(struct typing *typing, struct ast *node);

/* These check `node` against what `what` wants: "'wait'", "field 1 of 'req'". */
void typing_match(struct typing *typing, const struct ast *node, const struct type *given,
                  const struct type *wanted, const char *what);
void typing_expect(struct typing *typing, struct ast *node, const struct type *wanted,
                   const char *what);
void typing_arguments(struct typing *typing, const struct ast *call, const struct ast *parameters);

/* The index of a class's field, or -1. */
int64_t typing_field_index(const struct ast *fields, const char *name);

void typing_channel_set(struct typing *typing, struct ast *node);
void typing_definition(struct typing *typing, const struct ast *definition);
void typing_class(struct typing *typing, const struct ast *class);

#endif
