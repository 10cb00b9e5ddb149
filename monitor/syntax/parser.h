/*
 * Reads SCJ-Circus, in plain text or in the paper's LaTeX markup, into a syntax tree.
 *
 * The parser resolves no names. `channel a, b : T` and `x, y : T` give one node a name. An
 * enumeration's names, a paragraph's name and `ReaderID` are all AST_NAME. A class's `initial` and
 * an SCJ paragraph's methods are AST_DEFINE, under the names that the text gives them. A sequence
 * `A ; B ; C` nests to the right, and other chains nest to the left, or are balanced when long.
 */
#ifndef SYNTAX_PARSER_H
#define SYNTAX_PARSER_H

#include "syntax/ast.h"

enum {
    MAX_NESTING = 1000 /* the height of a parsed tree, so that any stage may recurse over one */
};

enum notation {
    NOTATION_TEXT,
    NOTATION_LATEX
};

/* UTF-8 text that ends with a NUL. Places borrow `file`; nothing borrows `text`. */
struct source {
    const char *file;
    const char *text;
    enum notation notation;
    bool has_unit; /* a bare number may be a time, so 100/10ms is a division and no fraction */
};

/* An AST_LIST of paragraphs, or NULL on error. */
struct ast *parse_program(struct arena *arena, struct source source, struct diag *diag);

/*
 * One expression in plain text that begins at `start` of some other file, or NULL on error.
 * `has_unit` is as in a source.
 */
struct ast *parse_expression(struct arena *arena, const char *text, struct place start,
                             bool has_unit, struct diag *diag);

#endif
