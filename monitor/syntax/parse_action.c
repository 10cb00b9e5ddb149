/* The grammar of actions. */
#include "base/finding_kind.h"
#include "base/overrun.h"
#include "syntax/grammar.h"

enum {
    LONGEST_UNBALANCED_CHAIN = 32
};

static const struct action_operator *operator_at(const struct parser *parser,
                                                 const struct token *token)
{
    if (token->kind != TOKEN_SYMBOL && token->kind != TOKEN_WORD)
        return NULL;
    const struct action_operator *row = action_operator_spelt(token->text);
    return row && !parser_defines(parser, token) ? row : NULL;
}

void rule_label(struct parser *parser, struct ast *into)
{
    if (!parser_accept_keyword(parser, "as"))
        return;
    struct place place = parser->at->place;
    const char *word = parser_sees(parser, "startby") ? parser_advance(parser)->text
                                                      : parser_name(parser, "a kind of finding");
    if (parser_accept(parser, "-"))
        word = arena_printf(parser->arena, "%s-%s", word, parser_name(parser, "a kind of finding"));
    enum finding_kind kind;
    if (finding_kind_parse(word, &kind))
        into->label = finding_kind_name(kind);
    else
        parser_fail(parser, place,
                    "'%s' is not a kind of finding: write deadline, start-by, period, budget, "
                    "early, order, value or memory",
                    word);
}

/* A guard and an action may begin alike, so look for the & that ends a run of expression tokens. */
static bool sees_guard(const struct parser *parser)
{
    bool after_operand = false;
    for (const struct token *token = parser->at;; token = parser_after(parser, token)) {
        bool spelt = token->kind == TOKEN_SYMBOL || token->kind == TOKEN_WORD;
        if (token_is(token, "&"))
            return true;
        if (token_is(token, "(") || token_is(token, "{")) {
            after_operand = true;
        } else if (spelt && (after_operand || !token_is_name(token)) &&
                   infix_operator_spelt(token->text)) {
            if (parser_defines(parser, token))
                return false;
            after_operand = false;
        } else if (token_is(token, "not")) {
            continue;
        } else if (token_is(token, "#") || token_is(token, ".") || token_is(token, ",")) {
            after_operand = false;
        } else if (token_is_name(token) || token->kind >= TOKEN_STRING) {
            /* Z's `head~s` sets two operands side by side; else they belong to two definitions. */
            if (after_operand &&
                (parser->notation == NOTATION_TEXT || token->place.line != token[-1].place.line))
                return false;
            after_operand = true;
        } else {
            return false;
        }
    }
}

static bool begins_field(const struct token *token)
{
    return token_is(token, "?") || token_is(token, "!") || token_is(token, ".");
}

static bool continues_prefix(const struct token *token)
{
    return token_is(token, "->") || begins_field(token);
}

static struct ast *field(struct parser *parser, bool after_input)
{
    const struct token *sign = parser_advance(parser);
    if (token_is(sign, ".") && after_input && token_is_name(parser->at))
        return parser_fail(parser, sign->place,
                           "after an input, '.%s' could be an input or an output; write ? or !",
                           parser->at->text);
    if (!token_is(sign, "?"))
        return AST_NODE(parser->arena, AST_OUTPUT, sign->place,
                        rule_field(parser, EXPRESSION_OPEN));
    struct ast *input = parser_node(parser, AST_INPUT);
    input->name = parser_name(parser, "a name for the input");
    ast_append(parser->arena, input,
               parser_accept(parser, ":") ? rule_set_or_range(parser, EXPRESSION_SUM) : NULL);
    return input;
}

static struct ast *prefix(struct parser *parser)
{
    const struct token *channel = parser_advance(parser);
    struct ast *fields = ast_leaf(parser->arena, AST_LIST, channel->place, NULL);
    for (bool after_input = false; begins_field(parser->at);) {
        struct ast *next = field(parser, after_input);
        after_input = next->kind == AST_INPUT;
        ast_append(parser->arena, fields, next);
    }
    if (!parser_accept(parser, "->"))
        parser_expected(parser, "'->' and an action after the event");
    return AST_NAMED(parser->arena, AST_PREFIX, channel->place, channel->text, fields,
                     rule_action(parser, ACTION_PREFIX));
}

static struct ast *assignment(struct parser *parser)
{
    struct ast *node = parser_node(parser, AST_ASSIGN);
    ast_append(parser->arena, node, rule_expression(parser, EXPRESSION_ATOM));
    parser_expect(parser, ":=");
    ast_append(parser->arena, node, rule_expression(parser, EXPRESSION_OPEN));
    return node;
}

static struct ast *call(struct parser *parser)
{
    struct ast *node = parser_node(parser, AST_CALL);
    if (parser_sees(parser, "this") && token_is(parser->at + 1, "."))
        parser->at += 2;
    node->name = parser_advance(parser)->text;
    if (parser_accept(parser, ".")) {
        node->label = node->name;
        node->name = parser_advance(parser)->text;
    }
    rule_arguments(parser, node);
    return node;
}

static struct ast *wait_action(struct parser *parser)
{
    struct ast *node = parser_node(parser, AST_WAIT);
    parser_advance(parser);
    /* The range may stand in brackets of its own, as in wait (1ms..2ms). */
    const struct token *opening = parser->at, *token = parser_peek(parser, 1);
    while (token_is(opening, "(") && token < parser_after(parser, opening) &&
           !token_is(token, ".."))
        token = parser_after(parser, token);
    bool bracketed = token < parser_after(parser, opening) && parser_accept(parser, "(");
    ast_append(parser->arena, node, rule_expression(parser, EXPRESSION_SUM));
    ast_append(parser->arena, node,
               parser_accept(parser, "..") ? rule_expression(parser, EXPRESSION_SUM) : NULL);
    if (bracketed)
        parser_close(parser, ")", opening);
    rule_label(parser, node);
    return node;
}

/* LaTeX parts the branches with \circelse; plain text has only [], so a branch ends at one. */
static struct ast *guarded(struct parser *parser, struct place place, struct ast *condition)
{
    struct ast *node = ast_leaf(parser->arena, AST_GUARDED, place, NULL);
    bool latex = parser->notation == NOTATION_LATEX;
    for (;; condition = rule_expression(parser, EXPRESSION_OPEN)) {
        parser_expect(parser, "->");
        ast_append(parser->arena, node,
                   AST_NODE(parser->arena, AST_GUARD, condition->place, condition,
                            rule_action(parser, latex ? ACTION_OPEN : ACTION_INTERRUPT)));
        if (!parser_accept(parser, latex ? "else" : "[]"))
            return node;
    }
}

static struct ast *branches(struct parser *parser)
{
    parser_descend(parser);
    const struct token *keyword = parser_advance(parser);
    struct ast *condition = rule_expression(parser, EXPRESSION_OPEN);
    if (token_is(keyword, "if") && parser_sees(parser, "->"))
        return parser_ascend(parser, guarded(parser, keyword->place, condition));
    parser_expect(parser, "then");
    struct ast *yes = rule_action(parser, ACTION_OPEN), *no = NULL;
    if (parser_sees(parser, "elif"))
        no = branches(parser);
    else if (parser_accept(parser, "else"))
        no = rule_action(parser, ACTION_OPEN);
    return parser_ascend(parser,
                         AST_NODE(parser->arena, AST_IF, keyword->place, condition, yes, no));
}

/*
 * The paper sets `mu X @ (block)` above a parallel operator to mean that the recursion is one of
 * its operands. Everywhere else, mu reaches as far as it can.
 */
static struct ast *recursion(struct parser *parser)
{
    struct place place = parser_advance(parser)->place;
    const char *name = parser_name(parser, "a name for the recursion");
    parser_expect(parser, "@");
    const struct action_operator *next = operator_at(parser, parser_after(parser, parser->at));
    bool block = parser->at->displayed && next && next->level == ACTION_PARALLEL;
    return AST_NAMED(parser->arena, AST_MU, place, name,
                     rule_action(parser, block ? ACTION_ATOM : ACTION_OPEN));
}

static struct ast *variables(struct parser *parser)
{
    struct place place = parser_advance(parser)->place;
    struct ast *list = parser_node(parser, AST_LIST);
    rule_declarations(parser, list);
    parser_expect(parser, "@");
    return AST_NODE(parser->arena, AST_VAR, place, list, rule_action(parser, ACTION_OPEN));
}

static struct ast *replicated(struct parser *parser, enum ast_kind kind)
{
    struct ast *node = parser_node(parser, AST_REPLICATED);
    node->op = (int)kind;
    parser_advance(parser);
    node->name = parser_advance(parser)->text;
    parser_expect(parser, ":");
    ast_append(parser->arena, node, rule_set_or_range(parser, EXPRESSION_SUM));
    parser_expect(parser, "@");
    ast_append(parser->arena, node, rule_action(parser, ACTION_OPEN));
    return node;
}

/* What follows a name says whether it is a keyword, so a channel may be called `wait`. */
static struct ast *named_operand(struct parser *parser)
{
    const struct token *word = parser->at, *next = word + 1;
    while (token_is(next, ".") && token_is_name(next + 1))
        next += 2;
    if (token_is(next, ":="))
        return assignment(parser);
    bool method = next == word + 3 || (next == word + 5 && token_is(word, "this"));
    if (method && token_is(next, "(") && !continues_prefix(parser_after(parser, next)))
        return call(parser);
    if (continues_prefix(word + 1))
        return prefix(parser);
    if (token_is(word, "wait"))
        return wait_action(parser);
    if (token_is(word, "var"))
        return variables(parser);
    return token_is(word, "begin") ? rule_begin(parser) : call(parser);
}

static struct ast *operand(struct parser *parser)
{
    const struct token *token = parser->at;
    struct arena *arena = parser->arena;
    bool keyword = token_is(token, "begin") && !token_is(token + 1, "&");
    if (!keyword && sees_guard(parser)) {
        struct ast *condition = rule_expression(parser, EXPRESSION_OPEN);
        parser_expect(parser, "&");
        return AST_NODE(arena, AST_GUARD, token->place, condition,
                        rule_action(parser, ACTION_PREFIX));
    }
    if (token_is_name(token))
        return named_operand(parser);
    if (parser_accept(parser, "Skip") || parser_accept(parser, "SKIP"))
        return ast_leaf(arena, AST_SKIP, token->place, NULL);
    if (parser_accept(parser, "Stop") || parser_accept(parser, "STOP"))
        return ast_leaf(arena, AST_STOP, token->place, NULL);
    if (token_is(token, "mu"))
        return recursion(parser);
    if (token_is(token, "if")) {
        struct ast *node = branches(parser);
        parser_close(parser, "fi", token);
        return node;
    }
    const struct action_operator *row = operator_at(parser, token);
    if (row && ast_is_associative(row->kind) && token_is_name(token + 1) &&
        token_is(token + 2, ":"))
        return replicated(parser, row->kind);
    if (!parser_accept(parser, "("))
        return parser_expected(parser, "an action");
    struct ast *inner = rule_action(parser, ACTION_OPEN);
    parser_close(parser, ")", token);
    return inner;
}

static struct ast *share(struct parser *parser, struct ast *drift)
{
    if (parser->at->kind != TOKEN_SHARE)
        return parser_expected(parser, "a share, such as 50ppm, after 'drift'");
    drift->number = parser_advance(parser)->number;
    return drift;
}

static struct ast *policy(struct parser *parser, struct ast *overrun)
{
    for (overrun->op = OVERRUN_SKIP; overrun->op <= OVERRUN_RESTART; overrun->op++)
        if (parser_accept(parser, overrun_policy_name((enum overrun_policy)overrun->op)))
            return overrun;
    return parser_expected(parser, "'skip' or 'restart' after 'overrun'");
}

static struct ast *postfix(struct parser *parser, enum ast_kind kind, struct ast *action)
{
    struct arena *arena = parser->arena;
    struct ast *node = AST_NODE(arena, kind, parser_advance(parser)->place, action);
    if (kind == AST_DRIFT || kind == AST_OVERRUN)
        return (kind == AST_DRIFT ? share : policy)(parser, node);
    if (kind == AST_HIDE || kind == AST_PERFORMS) {
        ast_append(arena, node, rule_channel_set(parser));
        return node;
    }
    ast_append(arena, node, rule_expression(parser, EXPRESSION_SUM));
    if (kind == AST_COMPONENT) {
        node->number = parser_accept_keyword(parser, "optional");
        return node;
    }
    if (kind != AST_LATENCY)
        ast_append(arena, node,
                   parser_accept_keyword(parser, "since") ? rule_expression(parser, EXPRESSION_SUM)
                                                          : NULL);
    rule_label(parser, node);
    return node;
}

/* NULL for the paper's {| ... |}, which leaves the shared channels to the reader. */
static struct ast *synchronisation_set(struct parser *parser)
{
    if (!parser_sees(parser, "{|") || !token_is(parser->at + 1, "..."))
        return rule_channel_set(parser);
    parser->at += 2;
    parser_expect(parser, "|}");
    return NULL;
}

/* In [| ns1 | cs | ns2 |], the sets of names only repeat which variables each side assigns. */
static struct ast *parallel(struct parser *parser, struct ast *left)
{
    const struct token *opening = parser_advance(parser);
    struct ast *set = synchronisation_set(parser);
    if (parser_accept(parser, "|")) {
        set = synchronisation_set(parser);
        parser_expect(parser, "|");
        rule_channel_set(parser);
    }
    parser_close(parser, "|]", opening);
    struct ast *right = rule_action(parser, ACTION_PARALLEL + 1);
    return set ? AST_NODE(parser->arena, AST_PARALLEL, opening->place, left, right, set)
               : AST_NODE(parser->arena, AST_SHARING, opening->place, left, right);
}

static struct ast *chain(struct parser *parser, const struct action_operator *row,
                         struct ast *first)
{
    struct arena *arena = parser->arena;
    ARRAY(struct ast *) operands = {0};
    ARRAY(struct place) places = {0};
    ARENA_PUSH(arena, operands, first);
    do {
        ARENA_PUSH(arena, places, parser_advance(parser)->place);
        ARENA_PUSH(arena, operands, rule_action(parser, row->level + 1));
    } while (parser_sees(parser, row->text));
    if (operands.count > LONGEST_UNBALANCED_CHAIN && ast_is_associative(row->kind))
        return ast_join(arena, row->kind, operands.items, operands.count);
    if (row->kind == AST_SEQUENCE) {
        struct ast *rest = operands.items[places.count];
        for (size_t i = places.count; i--;)
            rest = AST_NODE(arena, row->kind, places.items[i], operands.items[i], rest);
        return rest;
    }
    for (size_t i = 0; i < places.count; i++)
        first = AST_NODE(arena, row->kind, places.items[i], first, operands.items[i + 1]);
    return first;
}

struct ast *rule_action(struct parser *parser, enum action_level level)
{
    parser_descend(parser);
    struct ast *left = operand(parser);
    for (const struct action_operator *row;
         (row = operator_at(parser, parser->at)) && row->level >= level;) {
        if (row->level == ACTION_POSTFIX || row->kind == AST_HIDE)
            left = postfix(parser, row->kind, left);
        else
            left = row->kind == AST_PARALLEL ? parallel(parser, left) : chain(parser, row, left);
    }
    return parser_ascend(parser, left);
}
