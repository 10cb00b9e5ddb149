#include "syntax/operators.h"

#include <string.h>

static const struct action_operator action_operators[] = {
    {"\\", AST_HIDE, ACTION_HIDING},
    {"[|", AST_PARALLEL, ACTION_PARALLEL},
    {"|||", AST_INTERLEAVE, ACTION_PARALLEL},
    {"||", AST_SHARING, ACTION_PARALLEL},
    {"[]", AST_EXTERNAL, ACTION_CHOICE},
    {"|~|", AST_INTERNAL, ACTION_CHOICE},
    {"/\\", AST_INTERRUPT, ACTION_INTERRUPT},
    {";", AST_SEQUENCE, ACTION_SEQUENCE},
    {"startby", AST_STARTBY, ACTION_POSTFIX},
    {"endby", AST_ENDBY, ACTION_POSTFIX},
    {"latency", AST_LATENCY, ACTION_POSTFIX},
    {"drift", AST_DRIFT, ACTION_POSTFIX},
    {"overrun", AST_OVERRUN, ACTION_POSTFIX},
    {"component", AST_COMPONENT, ACTION_POSTFIX},
    {"performs", AST_PERFORMS, ACTION_POSTFIX},
};

/* An operator's first spelling is the one that is printed. Only LaTeX yields the last three. */
static const struct expression_operator expression_operators[] = {
    {"or", OPERATOR_OR, EXPRESSION_OR, NULL},
    {"and", OPERATOR_AND, EXPRESSION_AND, NULL},
    {"not", OPERATOR_NOT, EXPRESSION_NOT, NULL},
    {"==", OPERATOR_EQUAL, EXPRESSION_COMPARISON, NULL},
    {"=", OPERATOR_EQUAL, EXPRESSION_COMPARISON, NULL},
    {"!=", OPERATOR_UNEQUAL, EXPRESSION_COMPARISON, NULL},
    {"<", OPERATOR_LESS, EXPRESSION_COMPARISON, NULL},
    {"<=", OPERATOR_AT_MOST, EXPRESSION_COMPARISON, NULL},
    {">", OPERATOR_GREATER, EXPRESSION_COMPARISON, NULL},
    {">=", OPERATOR_AT_LEAST, EXPRESSION_COMPARISON, NULL},
    {"in", OPERATOR_IN, EXPRESSION_COMPARISON, NULL},
    {"notin", OPERATOR_NOT_IN, EXPRESSION_COMPARISON, NULL},
    {"+", OPERATOR_ADD, EXPRESSION_SUM, NULL},
    {"-", OPERATOR_SUBTRACT, EXPRESSION_SUM, NULL},
    {"^", OPERATOR_CONCAT, EXPRESSION_SUM, NULL},
    {"*", OPERATOR_MULTIPLY, EXPRESSION_PRODUCT, NULL},
    {"/", OPERATOR_DIVIDE, EXPRESSION_PRODUCT, NULL},
    {"div", OPERATOR_DIVIDE, EXPRESSION_PRODUCT, NULL},
    {"%", OPERATOR_MODULO, EXPRESSION_PRODUCT, NULL},
    {"mod", OPERATOR_MODULO, EXPRESSION_PRODUCT, NULL},
    {"-", OPERATOR_NEGATE, EXPRESSION_UNARY, NULL},
    {"#", OPERATOR_SIZE, EXPRESSION_UNARY, NULL},
    {"\\cup", OPERATOR_ADD, EXPRESSION_SUM, "union"},
    {"\\setminus", OPERATOR_SUBTRACT, EXPRESSION_SUM, "diff"},
    {"\\cap", OPERATOR_MULTIPLY, EXPRESSION_PRODUCT, "inter"},
};

const struct action_operator *action_operator_spelt(const char *text)
{
    for (size_t i = 0; i < COUNT_OF(action_operators); i++)
        if (*text == *action_operators[i].text && !strcmp(text, action_operators[i].text))
            return &action_operators[i];
    return NULL;
}

const struct action_operator *action_operator_of(enum ast_kind kind)
{
    for (size_t i = 0; i < COUNT_OF(action_operators); i++)
        if (action_operators[i].kind == kind)
            return &action_operators[i];
    return NULL;
}

const struct expression_operator *infix_operator_spelt(const char *text)
{
    for (size_t i = 0; i < COUNT_OF(expression_operators); i++) {
        const struct expression_operator *row = &expression_operators[i];
        if (*text == *row->text && row->level != EXPRESSION_NOT && row->level != EXPRESSION_UNARY &&
            !strcmp(text, row->text))
            return row;
    }
    return NULL;
}

const struct expression_operator *expression_operator_of(enum ast_operator op)
{
    const struct expression_operator *row = expression_operators;
    while (row->op != op)
        row++;
    return row;
}

const char *role_keyword(enum ast_role role)
{
    static const char *const words[] = {"safelet", "sequencer", "mission", "periodic handler",
                                        "aperiodic handler"};
    return words[role];
}

const char *mode_keyword(enum ast_mode mode)
{
    static const char *const words[] = {"val", "res", "vres"};
    return words[mode];
}

const char *area_keyword(enum ast_area area)
{
    static const char *const words[] = {"newI", "newM", "newPR", "newPM"};
    return words[area];
}
