/* The grammar of paragraphs, and of what stands between `begin` and `end`. */
#include "base/suggest.h"
#include "base/value.h"
#include "syntax/grammar.h"

static void parameters_in_brackets(struct parser *parser, struct ast *into)
{
    const struct token *opening = parser->at;
    if (!parser_accept(parser, "("))
        return;
    if (!parser_sees(parser, ")"))
        rule_declarations(parser, into);
    parser_close(parser, ")", opening);
}

/* Name = A, Name = x : T @ A, Name = (x : T @ A) or Name(x : T) = A. */
static struct ast *definition(struct parser *parser)
{
    struct ast *node = parser_node(parser, AST_DEFINE), *parameters = parser_node(parser, AST_LIST);
    node->name = parser_name(parser, "a name to define");
    parameters_in_brackets(parser, parameters);
    parser_expect(parser, "=");
    const struct token *opening = parser->at;
    bool bracketed = token_is(opening, "(") && parser_sees_declarations(parser, 1);
    if (bracketed)
        parser_advance(parser);
    if (parser_sees_declarations(parser, 0)) {
        rule_declarations(parser, parameters);
        parser_expect(parser, "@");
    }
    ast_append(parser->arena, node, parameters);
    ast_append(parser->arena, node, rule_action(parser, ACTION_OPEN));
    if (bracketed)
        parser_close(parser, ")", opening);
    return node;
}

static void state(struct parser *parser, struct ast *into)
{
    /* The paper names its state schemas, but never uses the names. */
    if (token_is_name(parser->at) &&
        (token_is(parser->at + 1, "==") || token_is(parser->at + 1, "=")))
        parser->at += 2;
    if (parser_accept(parser, "[]"))
        return;
    const struct token *opening = parser->at;
    if (!parser_accept(parser, "["))
        parser_expected(parser, "the state's variables in brackets, such as [n : nat]");
    if (!parser_sees(parser, "]"))
        rule_declarations(parser, into);
    if (parser_sees(parser, "|"))
        parser_fail(parser, parser->at->place,
                    "a state invariant cannot be monitored; write it as a guard on the events");
    parser_close(parser, "]", opening);
}

static bool release_parameter(struct parser *parser, const char *word, struct ast **into)
{
    struct place place = parser->at->place;
    if (!parser_accept_keyword(parser, word))
        return false;
    if (*into)
        parser_fail(parser, place, "the handler's %s is given twice", word);
    *into = rule_expression(parser, EXPRESSION_SUM);
    return true;
}

/* Gives `node` its state and definitions, and an SCJ paragraph its start and period too. */
static void members(struct parser *parser, struct ast *node)
{
    struct ast *variables = parser_node(parser, AST_LIST), *start = NULL, *period = NULL;
    struct ast *definitions = parser_node(parser, AST_LIST);
    bool scj = node->kind == AST_SCJ;
    while (token_is_name(parser->at)) {
        if (parser_accept_keyword(parser, "state"))
            state(parser, variables);
        else if (scj && (release_parameter(parser, "start", &start) ||
                         release_parameter(parser, "period", &period)))
            continue;
        else if (token_is(parser->at + 1, "=") || token_is(parser->at + 1, "("))
            ast_append(parser->arena, definitions, definition(parser));
        else
            parser_expected(parser, node->kind == AST_BEGIN
                                        ? "an operator, a definition, or '@' and the main action"
                                        : "an operator, a definition or 'end'");
    }
    ast_append(parser->arena, node, variables);
    ast_append(parser->arena, node, definitions);
    if (scj) {
        ast_append(parser->arena, node, start);
        ast_append(parser->arena, node, period);
    }
}

struct ast *rule_begin(struct parser *parser)
{
    struct ast *node = parser_node(parser, AST_BEGIN);
    const struct token *opening = parser_advance(parser);
    members(parser, node);
    if (!parser_accept(parser, "@"))
        parser_expected(parser, "'@' and the main action");
    ast_append(parser->arena, node, rule_action(parser, ACTION_OPEN));
    parser_close(parser, "end", opening);
    return node;
}

static struct ast *named_paragraph(struct parser *parser, enum ast_kind kind)
{
    struct ast *node = parser_node(parser, kind);
    node->name = parser_name(parser, "a name");
    return node;
}

static void block(struct parser *parser, struct ast *node)
{
    const struct token *opening = parser->at;
    parser_expect(parser, "begin");
    members(parser, node);
    if (parser_sees(parser, "@"))
        parser_fail(parser, parser->at->place, "only a process has a main action");
    parser_close(parser, "end", opening);
}

static void scj_paragraph(struct parser *parser, struct ast *program, const struct token *keyword)
{
    if (token_is(keyword, "periodic") || token_is(keyword, "aperiodic"))
        parser_accept_keyword(parser, "handler");
    struct ast *node = named_paragraph(parser, AST_SCJ);
    parser_expect(parser, "=");
    /* The paper's figures leave out whole paragraphs with dots. */
    if (parser_accept(parser, "..."))
        return;
    block(parser, node);
    struct ast *timing = node->kids[2] ? node->kids[2] : node->kids[3];
    node->op = token_is(keyword, "periodic") || (token_is(keyword, "handler") && timing)
                   ? ROLE_PERIODIC
                   : ROLE_APERIODIC;
    for (int role = ROLE_SAFELET; role <= ROLE_MISSION; role++)
        if (token_is(keyword, role_keyword((enum ast_role)role)))
            node->op = role;
    if (timing && node->op != ROLE_PERIODIC)
        parser_fail(parser, timing->place, "only a periodic handler has a start and a period");
    ast_append(parser->arena, program, node);
}

static void class_paragraph(struct parser *parser, struct ast *program)
{
    struct ast *node = named_paragraph(parser, AST_CLASS);
    parser_expect(parser, "=");
    block(parser, node);
    struct ast *methods = node->kids[1];
    for (size_t i = 0; i < methods->count; i++)
        if (i || !ast_is(methods->kids[i], AST_DEFINE, "initial"))
            parser_fail(parser, methods->kids[i]->place,
                        "a class has only state and one 'initial'; write '%s' as a function",
                        methods->kids[i]->name);
    node->kids[1] = methods->count ? methods->kids[0] : NULL;
    ast_append(parser->arena, program, node);
}

/* Appends a node for each of `a, b, c`, and returns the index of the first. */
static size_t paragraph_names(struct parser *parser, struct ast *program, enum ast_kind kind)
{
    size_t first = program->count;
    do
        ast_append(parser->arena, program, named_paragraph(parser, kind));
    while (parser_accept(parser, ","));
    return first;
}

static void channel_fields(struct parser *parser, struct ast *channel)
{
    do {
        struct place place = parser->at->place;
        if (parser_accept(parser, "subject")) {
            if (channel->number >= 0)
                parser_fail(parser, place, "a channel has only one subject");
            channel->number = (int64_t)channel->count;
        }
        if (channel->count == MAX_EVENT_VALUES)
            parser_fail(parser, place, "a channel has at most %d fields", MAX_EVENT_VALUES);
        ast_append(parser->arena, channel, rule_type(parser));
    } while (parser_accept(parser, "*") || parser_accept(parser, "."));
}

static void channel_paragraph(struct parser *parser, struct ast *program)
{
    size_t first = paragraph_names(parser, program, AST_CHANNEL);
    struct ast *shape = parser_node(parser, AST_CHANNEL);
    shape->number = -1;
    if (parser_accept(parser, ":"))
        channel_fields(parser, shape);
    rule_label(parser, shape);
    for (size_t i = first; i < program->count; i++) {
        shape->name = program->kids[i]->name;
        shape->place = program->kids[i]->place;
        program->kids[i] = ast_copy(parser->arena, shape);
    }
}

static void const_paragraph(struct parser *parser, struct ast *program)
{
    do {
        size_t first = paragraph_names(parser, program, AST_CONST);
        struct ast *type = parser_accept(parser, ":") ? rule_type(parser) : NULL;
        struct ast *value = parser_accept(parser, "=") || parser_accept(parser, "==")
                                ? rule_expression(parser, EXPRESSION_OPEN)
                                : NULL;
        for (size_t i = first; i < program->count; i++) {
            ast_append(parser->arena, program->kids[i], type);
            ast_append(parser->arena, program->kids[i], value);
        }
    } while (parser_accept(parser, ","));
}

static void channelset_paragraph(struct parser *parser, struct ast *program)
{
    struct ast *node = named_paragraph(parser, AST_CHANSET_DEF);
    if (!parser_accept(parser, "=="))
        parser_expect(parser, "=");
    ast_append(parser->arena, node, rule_channel_set(parser));
    ast_append(parser->arena, program, node);
}

static void type_paragraph(struct parser *parser, struct ast *program)
{
    struct ast *node = named_paragraph(parser, AST_TYPE_DEF);
    bool names = parser_accept(parser, "::=");
    if (!names && !parser_accept(parser, "=="))
        parser_expect(parser, "=");
    struct ast *type = parser_node(parser, AST_ENUM_TYPE);
    if (names || token_is(parser_peek(parser, 1), "|")) {
        do
            ast_append(parser->arena, type, named_paragraph(parser, AST_NAME));
        while (parser_accept(parser, "|"));
    } else {
        type = rule_type(parser);
    }
    ast_append(parser->arena, node, type);
    ast_append(parser->arena, program, node);
}

static void function_paragraph(struct parser *parser, struct ast *program)
{
    struct ast *node = named_paragraph(parser, AST_FUNCTION);
    ast_append(parser->arena, node, parser_node(parser, AST_LIST));
    parameters_in_brackets(parser, node->kids[0]);
    parser_expect(parser, "=");
    ast_append(parser->arena, node, rule_expression(parser, EXPRESSION_OPEN));
    ast_append(parser->arena, program, node);
}

static void process_paragraph(struct parser *parser, struct ast *program)
{
    ast_append(parser->arena, program, definition(parser));
}

static const struct {
    const char *keyword;
    void (*read)(struct parser *, struct ast *); /* NULL for an SCJ paragraph */
} paragraphs[] = {
    {"process", process_paragraph},
    {"channel", channel_paragraph},
    {"channelset", channelset_paragraph},
    {"const", const_paragraph},
    {"type", type_paragraph},
    {"datatype", type_paragraph},
    {"nametype", type_paragraph},
    {"function", function_paragraph},
    {"class", class_paragraph},
    {"safelet", NULL},
    {"sequencer", NULL},
    {"mission", NULL},
    {"periodic", NULL},
    {"aperiodic", NULL},
    {"handler", NULL},
};

static void paragraph(struct parser *parser, struct ast *program)
{
    const struct token *keyword = parser->at;
    if (token_is_name(keyword) && (token_is(keyword + 1, "=") || token_is(keyword + 1, "("))) {
        process_paragraph(parser, program);
        return;
    }
    struct suggestion suggestion = {.wrong = keyword->text};
    for (size_t i = 0; i < COUNT_OF(paragraphs); i++) {
        if (parser_accept(parser, paragraphs[i].keyword)) {
            if (paragraphs[i].read)
                paragraphs[i].read(parser, program);
            else
                scj_paragraph(parser, program, keyword);
            return;
        }
    }
    for (size_t i = 0; i < COUNT_OF(paragraphs); i++)
        suggestion_consider(&suggestion, paragraphs[i].keyword);
    if (keyword->kind == TOKEN_WORD && suggestion.nearest)
        parser_fail(parser, keyword->place, "no paragraph begins with '%s'; did you mean '%s'?",
                    keyword->text, suggestion.nearest);
    else
        parser_expected(parser, "a paragraph, such as 'channel', 'const' or 'process'");
}

struct ast *rule_program(struct parser *parser)
{
    struct ast *program = parser_node(parser, AST_LIST);
    while (parser->at != parser->end)
        paragraph(parser, program);
    return program;
}
