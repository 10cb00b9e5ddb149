/* The grammar of expressions, types, declarations and channel sets. */
#include "syntax/grammar.h"

#include <string.h>

/* Inside brackets a dot selects a member again. */
static struct ast *enclosed(struct parser *parser, enum expression_level level)
{
    bool in_field = parser->in_field;
    parser->in_field = false;
    struct ast *expression = rule_expression(parser, level);
    parser->in_field = in_field;
    return expression;
}

static void more_items(struct parser *parser, struct ast *into, enum expression_level level)
{
    while (parser_accept(parser, ","))
        ast_append(parser->arena, into, enclosed(parser, level));
}

static void items(struct parser *parser, struct ast *into, const char *closing,
                  enum expression_level level)
{
    const struct token *opening = parser_advance(parser);
    if (!parser_sees(parser, closing)) {
        ast_append(parser->arena, into, enclosed(parser, level));
        more_items(parser, into, level);
    }
    parser_close(parser, closing, opening);
}

void rule_arguments(struct parser *parser, struct ast *into)
{
    if (parser_sees(parser, "("))
        items(parser, into, ")", EXPRESSION_OPEN);
}

static struct ast *braces(struct parser *parser)
{
    struct ast *set = parser_node(parser, AST_SET_OF);
    const struct token *opening = parser_advance(parser);
    if (parser_accept(parser, "}"))
        return set;
    ast_append(parser->arena, set, enclosed(parser, EXPRESSION_OPEN));
    if (parser_accept(parser, "..")) {
        set->kind = AST_RANGE;
        ast_append(parser->arena, set, enclosed(parser, EXPRESSION_OPEN));
    } else {
        more_items(parser, set, EXPRESSION_OPEN);
    }
    parser_close(parser, "}", opening);
    return set;
}

static struct ast *conditional(struct parser *parser)
{
    struct ast *node = parser_node(parser, AST_CONDITIONAL);
    parser_advance(parser);
    ast_append(parser->arena, node, enclosed(parser, EXPRESSION_OPEN));
    parser_expect(parser, "then");
    ast_append(parser->arena, node, enclosed(parser, EXPRESSION_OPEN));
    parser_expect(parser, "else");
    ast_append(parser->arena, node, rule_expression(parser, EXPRESSION_OPEN));
    return node;
}

static struct ast *literal(struct parser *parser, struct place place, int sign)
{
    const struct token *token = parser_advance(parser);
    if (!token->fraction)
        return ast_number(parser->arena, token->kind == TOKEN_NUMBER ? AST_NUMBER : AST_DURATION,
                          place, sign * token->number);
    struct ast *time =
        ast_duration(parser->arena, token->place,
                     (struct fine_time){token->number, token->fraction}, token->text);
    return sign < 0 ? ast_operation(parser->arena, OPERATOR_NEGATE, place, time, NULL) : time;
}

/* Z applies a function without brackets: `head~s`. */
static bool applies_by_juxtaposition(const struct parser *parser, const struct token *function)
{
    static const char *const functions[] = {"head", "tail", "last", "front", "min", "max"};
    if (parser->notation != NOTATION_LATEX || !token_is_name(parser->at) ||
        parser->at->place.line != function->place.line || infix_operator_spelt(parser->at->text))
        return false;
    for (size_t i = 0; i < COUNT_OF(functions); i++)
        if (token_is(function, functions[i]))
            return true;
    return false;
}

static struct ast *named(struct parser *parser)
{
    struct ast *node = parser_node(parser, AST_NAME);
    const struct token *word = parser_advance(parser);
    node->name = token_is(word, "True") ? "true" : token_is(word, "False") ? "false" : word->text;
    for (int area = AREA_IMMORTAL; area <= AREA_PRIVATE; area++) {
        if (token_is(word, area_keyword((enum ast_area)area))) {
            node->kind = AST_NEW;
            node->op = area;
            node->name = parser_name(parser, "the name of a class");
            rule_arguments(parser, node);
            return node;
        }
    }
    if (token_is(word, "new") && token_is_name(parser->at) && token_is(parser->at + 1, "(") &&
        !infix_operator_spelt(parser->at->text) && !parser_defines(parser, parser->at))
        return parser_fail(parser, word->place,
                           "say which memory area this allocates in: newI, newM, newPR or newPM");
    if (parser_sees(parser, "(")) {
        node->kind = AST_APPLY;
        rule_arguments(parser, node);
    } else if (applies_by_juxtaposition(parser, word)) {
        node->kind = AST_APPLY;
        ast_append(parser->arena, node, rule_expression(parser, EXPRESSION_ATOM));
    }
    return node;
}

static struct ast *atom(struct parser *parser)
{
    const struct token *token = parser->at;
    if (token->kind >= TOKEN_NUMBER)
        return literal(parser, token->place, 1);
    if (token->kind == TOKEN_STRING)
        return ast_leaf(parser->arena, AST_IDENTIFIER, token->place, parser_advance(parser)->text);
    if (token_is_name(token))
        return named(parser);
    if (token_is(token, "{"))
        return braces(parser);
    if (token_is(token, "if"))
        return conditional(parser);
    if (token_is(token, "<")) {
        /* Items stop short of comparisons, so that `>` closes the sequence. */
        struct ast *sequence = parser_node(parser, AST_SEQ_OF);
        items(parser, sequence, ">", EXPRESSION_SUM);
        return sequence;
    }
    if (!parser_accept(parser, "("))
        return parser_expected(parser, "a value");
    struct ast *inner = enclosed(parser, EXPRESSION_OPEN);
    parser_close(parser, ")", token);
    return inner;
}

static struct ast *operand(struct parser *parser)
{
    struct place place = parser->at->place;
    if (parser_sees(parser, "-") && parser_peek(parser, 1)->kind >= TOKEN_NUMBER) {
        parser_advance(parser);
        return literal(parser, place, -1);
    }
    static const enum ast_operator unary[] = {OPERATOR_NOT, OPERATOR_NEGATE, OPERATOR_SIZE};
    for (size_t i = 0; i < COUNT_OF(unary); i++) {
        const struct expression_operator *row = expression_operator_of(unary[i]);
        if (parser_accept(parser, row->text))
            return ast_operation(parser->arena, row->op, place, rule_expression(parser, row->level),
                                 NULL);
    }
    struct ast *node = atom(parser);
    while (parser_sees(parser, ".") && token_is_name(parser->at + 1) &&
           (!parser->in_field || ast_is(node, AST_NAME, "this"))) {
        parser_advance(parser);
        const struct token *field = parser_advance(parser);
        node = AST_NAMED(parser->arena, AST_MEMBER, field->place, field->text, node);
    }
    return node;
}

static const struct expression_operator *next_infix(const struct parser *parser)
{
    const struct token *token = parser->at;
    if (token_is(token, "not") && token_is(token + 1, "in"))
        return expression_operator_of(OPERATOR_NOT_IN);
    if (token->kind != TOKEN_SYMBOL && token->kind != TOKEN_WORD)
        return NULL;
    const struct expression_operator *row = infix_operator_spelt(token->text);
    return row && !parser_defines(parser, token) ? row : NULL;
}

struct ast *rule_expression(struct parser *parser, enum expression_level level)
{
    parser_descend(parser);
    struct ast *left = operand(parser);
    bool compared = false;
    for (const struct expression_operator *row;
         (row = next_infix(parser)) && row->level >= level;) {
        struct place place = parser->at->place;
        if (compared && row->level == EXPRESSION_COMPARISON)
            parser_fail(parser, place, "comparisons do not chain; join them with 'and'");
        compared = row->level == EXPRESSION_COMPARISON;
        parser_accept(parser, "not");
        parser_advance(parser);
        struct ast *right = rule_expression(parser, row->level + 1);
        left = row->function
                   ? AST_NAMED(parser->arena, AST_APPLY, place, row->function, left, right)
                   : ast_operation(parser->arena, row->op, place, left, right);
        if (row->level <= EXPRESSION_COMPARISON && parser_sees(parser, ".."))
            parser_fail(parser, parser->at->place, "a range stands in braces here, as in {1..3}");
    }
    return parser_ascend(parser, left);
}

struct ast *rule_field(struct parser *parser, enum expression_level level)
{
    parser->in_field = true;
    struct ast *expression = rule_expression(parser, level);
    parser->in_field = false;
    return expression;
}

struct ast *rule_set_or_range(struct parser *parser, enum expression_level level)
{
    struct ast *set = rule_field(parser, level);
    if (!parser_accept(parser, ".."))
        return set;
    struct ast *most = rule_field(parser, EXPRESSION_SUM);
    return AST_NODE(parser->arena, AST_RANGE, set->place, set, most);
}

/* Has no products, since `*` parts the fields of a channel. */
static struct ast *range_bound(struct parser *parser)
{
    struct ast *sum = rule_field(parser, EXPRESSION_UNARY);
    while (parser_sees(parser, "+") || parser_sees(parser, "-")) {
        const struct token *sign = parser_advance(parser);
        sum = ast_operation(parser->arena, infix_operator_spelt(sign->text)->op, sign->place, sum,
                            rule_field(parser, EXPRESSION_UNARY));
    }
    return sum;
}

static struct ast *braced_type(struct parser *parser)
{
    struct ast *type = braces(parser);
    if (type->kind == AST_RANGE)
        return type;
    type->kind = AST_ENUM_TYPE;
    bool names = type->count > 0;
    for (size_t i = 0; i < type->count; i++)
        names = names && type->kids[i]->kind == AST_NAME;
    return names ? type
                 : parser_fail(parser, type->place,
                               "a type in braces is a range, {0..3}, or names, {red, green}");
}

static struct ast *named_type(struct parser *parser)
{
    static const char *const synonyms[][2] = {{"Int", "int"},
                                              {"Bool", "bool"},
                                              {"sequencer", "ID"},
                                              {"mission", "ID"},
                                              {"handler", "ID"}};
    struct ast *type = parser_node(parser, AST_NAME);
    const struct token *word = parser->at;
    type->name = parser_name(parser, "a type");
    for (size_t i = 0; i < COUNT_OF(synonyms); i++)
        if (token_is(word, synonyms[i][0]))
            type->name = synonyms[i][1];
    return type;
}

struct ast *rule_type(struct parser *parser)
{
    parser_descend(parser);
    const struct token *token = parser->at, *next = parser_after(parser, token);
    struct ast *type;
    if (token->kind >= TOKEN_NUMBER || token_is(token, "-") || token_is(next, "..") ||
        token_is(next, "+") || token_is(next, "-")) {
        type = AST_NODE(parser->arena, AST_RANGE, token->place, range_bound(parser));
        parser_expect(parser, "..");
        ast_append(parser->arena, type, range_bound(parser));
    } else if (parser_accept(parser, "seq") || parser_accept(parser, "Seq")) {
        type = AST_NODE(parser->arena, AST_SEQ_TYPE, token->place, rule_type(parser));
    } else if (parser_accept(parser, "set") || parser_accept(parser, "Set")) {
        type = AST_NODE(parser->arena, AST_SET_TYPE, token->place, rule_type(parser));
    } else if (parser_accept(parser, "(")) {
        type = rule_type(parser);
        parser_close(parser, ")", token);
    } else {
        type = token_is(token, "{") ? braced_type(parser) : named_type(parser);
    }
    return parser_ascend(parser, type);
}

/* The mode that `token` gives to the name after it, or -1. */
static int mode_at(const struct token *token)
{
    for (int mode = MODE_VAL; mode <= MODE_VRES; mode++)
        if (token_is(token, mode_keyword((enum ast_mode)mode)) && token_is_name(token + 1))
            return mode;
    return -1;
}

bool parser_sees_declarations(const struct parser *parser, size_t ahead)
{
    const struct token *token = parser_peek(parser, ahead);
    token += mode_at(token) >= 0;
    while (token_is_name(token) && token_is(token + 1, ","))
        token += 2;
    return token_is_name(token) && token_is(token + 1, ":");
}

void rule_declarations(struct parser *parser, struct ast *into)
{
    do {
        int mode = mode_at(parser->at);
        if (mode >= 0)
            parser_advance(parser);
        size_t first = into->count;
        do {
            struct ast *decl = parser_node(parser, AST_DECL);
            decl->op = mode < 0 ? MODE_VAL : mode;
            decl->name = parser_name(parser, "the name of a variable");
            ast_append(parser->arena, into, decl);
        } while (parser_accept(parser, ","));
        if (!parser_accept(parser, ":"))
            parser_expected(parser, "':' and a type");
        struct ast *type = rule_type(parser);
        for (size_t i = first; i < into->count; i++)
            ast_append(parser->arena, into->kids[i], type);
        if (!parser_accept(parser, ";"))
            parser_accept(parser, ",");
    } while (token_is_name(parser->at));
}

static struct ast *events(struct parser *parser)
{
    struct ast *node = parser_node(parser, AST_EVENTS);
    node->name = parser_name(parser, "the name of a channel");
    while (parser_accept(parser, ".") || parser_accept(parser, "!"))
        ast_append(parser->arena, node, rule_field(parser, EXPRESSION_SUM));
    return node;
}

static struct ast *channel_union(struct parser *parser, struct ast *left, struct ast *right)
{
    if (left->kind != AST_CHANSET)
        left = AST_NODE(parser->arena, AST_CHANSET, left->place,
                        ast_leaf(parser->arena, AST_EVENTS, left->place, left->name));
    if (right->kind != AST_CHANSET)
        ast_append(parser->arena, left,
                   ast_leaf(parser->arena, AST_EVENTS, right->place, right->name));
    for (size_t i = 0; i < right->count; i++)
        ast_append(parser->arena, left, right->kids[i]);
    return left;
}

static struct ast *channel_term(struct parser *parser)
{
    const struct token *opening = parser->at;
    struct ast *set = parser_node(parser, AST_CHANSET);
    if (parser_accept(parser, "{|") || parser_accept(parser, "{")) {
        const char *closing = token_is(opening, "{") ? "}" : "|}";
        if (!parser_sees(parser, closing)) {
            do
                ast_append(parser->arena, set, events(parser));
            while (parser_accept(parser, ","));
        }
        parser_close(parser, closing, opening);
        return set;
    }
    if (token_is(opening, "union") && token_is(opening + 1, "("))
        opening = parser_advance(parser) + 1;
    if (parser_accept(parser, "(")) {
        set = rule_channel_set(parser);
        while (parser_accept(parser, ","))
            set = channel_union(parser, set, rule_channel_set(parser));
        parser_close(parser, ")", opening);
        return set;
    }
    set->kind = AST_NAME;
    set->name = parser_name(parser, "a channel set, such as {| c, d |}");
    return set;
}

struct ast *rule_channel_set(struct parser *parser)
{
    parser_descend(parser);
    struct ast *set = channel_term(parser);
    while (parser_accept(parser, "\\cup"))
        set = channel_union(parser, set, channel_term(parser));
    return parser_ascend(parser, set);
}
