/* How operators are spelt and how tightly they bind: what the parser and the printer agree on. */
#ifndef SYNTAX_OPERATORS_H
#define SYNTAX_OPERATORS_H

#include "syntax/ast.h"

/* Both scales run from loosest to tightest. */
enum action_level {
    ACTION_OPEN, /* mu and var, which reach as far right as they can */
    ACTION_HIDING,
    ACTION_PARALLEL,
    ACTION_CHOICE,
    ACTION_INTERRUPT,
    ACTION_SEQUENCE,
    ACTION_PREFIX,
    ACTION_POSTFIX,
    ACTION_ATOM
};

enum expression_level {
    EXPRESSION_OPEN, /* if then else */
    EXPRESSION_OR,
    EXPRESSION_AND,
    EXPRESSION_NOT,
    EXPRESSION_COMPARISON,
    EXPRESSION_SUM,
    EXPRESSION_PRODUCT,
    EXPRESSION_UNARY,
    EXPRESSION_ATOM
};

struct action_operator {
    const char *text;
    enum ast_kind kind;
    enum action_level level;
};

struct expression_operator {
    const char *text;
    enum ast_operator op;
    enum expression_level level;
    const char *function; /* the built-in that it applies instead of `op`, or NULL */
};

/* The operators that follow an action. NULL if there is none such. */
const struct action_operator *action_operator_spelt(const char *text);
const struct action_operator *action_operator_of(enum ast_kind kind);

const struct expression_operator *infix_operator_spelt(const char *text);
const struct expression_operator *expression_operator_of(enum ast_operator op);

/* The keywords, as in "periodic handler", "vres" and "newPR". */
const char *role_keyword(enum ast_role role);
const char *mode_keyword(enum ast_mode mode);
const char *area_keyword(enum ast_area area);

#endif
