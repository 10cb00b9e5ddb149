/* Prints syntax trees as plain text that parses to the same tree. */
#ifndef SYNTAX_PRINTER_H
#define SYNTAX_PRINTER_H

#include "base/text.h"
#include "syntax/ast.h"

/* An AST_LIST of paragraphs, laid out in lines. */
void print_program(struct text *out, const struct ast *program);

/* An action, expression, type or channel set on one line, as in a message. */
void print_inline(struct text *out, const struct ast *node);

#endif
