/* The parser's entry points, and its cursor over the tokens. */
#include "base/printable.h"
#include "syntax/grammar.h"

#include <stdlib.h>

const struct token *parser_peek(const struct parser *parser, size_t ahead)
{
    return ahead < (size_t)(parser->end - parser->at) ? parser->at + ahead : parser->end;
}

const struct token *parser_after(const struct parser *parser, const struct token *token)
{
    return parser->first + token->after;
}

const struct token *parser_advance(struct parser *parser)
{
    const struct token *token = parser->at;
    parser->at = parser_peek(parser, 1);
    return token;
}

bool parser_sees(const struct parser *parser, const char *text)
{
    return token_is(parser->at, text);
}

bool parser_accept(struct parser *parser, const char *text)
{
    bool seen = parser_sees(parser, text);
    if (seen)
        parser_advance(parser);
    return seen;
}

void parser_expect(struct parser *parser, const char *text)
{
    if (!parser_accept(parser, text) && !parser->diag->failed)
        parser_expected(parser, arena_printf(parser->arena, "'%s'", text));
}

void parser_close(struct parser *parser, const char *text, const struct token *opening)
{
    if (!parser_accept(parser, text) && !parser->diag->failed)
        parser_expected(parser,
                        arena_printf(parser->arena, "'%s' to close the '%s' at %d:%d", text,
                                     opening->text, opening->place.line, opening->place.column));
}

bool token_is_name(const struct token *token)
{
    return token->kind == TOKEN_QUOTED_NAME ||
           (token->kind == TOKEN_WORD && !word_is_reserved(token->text));
}

bool parser_defines(const struct parser *parser, const struct token *token)
{
    if (!token_is_name(token))
        return false;
    const struct token *next = token + 1;
    if (token_is(next, "(") && token_is_name(next + 1) &&
        (token_is(next + 2, ":") || token_is(next + 2, ",") || token_is_name(next + 2)))
        next = parser_after(parser, next);
    return token_is(next, "=");
}

bool parser_accept_keyword(struct parser *parser, const char *word)
{
    return parser_sees(parser, word) && !parser_defines(parser, parser->at) &&
           parser_accept(parser, word);
}

const char *parser_name(struct parser *parser, const char *what)
{
    if (token_is_name(parser->at))
        return parser_advance(parser)->text;
    parser_expected(parser, what);
    return "";
}

struct ast *parser_fail(struct parser *parser, struct place place, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    diag_vfail(parser->diag, place, format, arguments);
    va_end(arguments);
    parser->at = parser->end;
    return parser_node(parser, AST_STOP);
}

/* Names the usual slips that leave an unexpected token. */
static const char *advice(const struct parser *parser)
{
    const struct token *at = parser->at;
    bool in_number = at > parser->first && at[-1].kind == TOKEN_NUMBER && at->joined &&
                     parser_peek(parser, 1)->kind >= TOKEN_NUMBER;
    if (in_number && token_is(at, ","))
        return "; write a decimal point, and no thousands separator";
    if (in_number && token_is(at, "."))
        return "; only a duration has a fraction, as in 1.5ms";
    if (token_is(at, "="))
        return "; an assignment is written ':='";
    if (token_is(at, "->"))
        return "; only an event stands before '->', and ';' follows an action";
    if (token_is(at, "..."))
        return "; write out what the dots stand for";
    if (token_is(at, "&"))
        return "; 'and' joins conditions";
    return "";
}

struct ast *parser_expected(struct parser *parser, const char *what)
{
    const struct token *at = parser->at;
    if (at->kind == TOKEN_END)
        return parser_fail(parser, at->place, "expected %s, but the text ends", what);
    struct text shown = {0};
    text_add_printable(&shown, at->text);
    bool keyword = at->kind == TOKEN_WORD && word_is_reserved(at->text);
    struct ast *node =
        parser_fail(parser, at->place, "expected %s, not %s'%.80s'%s", what,
                    keyword ? "the keyword " : "", text_borrow(&shown), advice(parser));
    text_release(&shown);
    return node;
}

static void fail_too_deep(struct parser *parser, struct place place)
{
    parser_fail(parser, place, "this is nested more than %d deep; give its parts names",
                MAX_NESTING);
}

/* Brackets recurse without adding to the tree, so a tree within the limit may need twice it. */
void parser_descend(struct parser *parser)
{
    if (++parser->depth > 2 * MAX_NESTING)
        fail_too_deep(parser, parser->at->place);
}

struct ast *parser_ascend(struct parser *parser, struct ast *result)
{
    parser->depth--;
    return result;
}

struct ast *parser_node(struct parser *parser, enum ast_kind kind)
{
    return ast_leaf(parser->arena, kind, parser->at->place, NULL);
}

static void check_height(struct parser *parser, const struct ast *node, int depth)
{
    if (node && depth > MAX_NESTING)
        fail_too_deep(parser, node->place);
    for (size_t i = 0; node && i < node->count && !parser->diag->failed; i++)
        check_height(parser, node->kids[i], depth + 1);
}

static struct ast *parse(struct lexer *lexer, enum notation notation,
                         struct ast *(*rule)(struct parser *))
{
    (notation == NOTATION_LATEX ? lex_latex : lex_text)(lexer);
    lexer_finish(lexer);
    struct token *tokens = lexer->tokens.items, *end = tokens + lexer->tokens.count - 1;
    struct parser parser = {.arena = lexer->arena,
                            .diag = lexer->diag,
                            .notation = notation,
                            .first = tokens,
                            .at = lexer->diag->failed ? end : tokens,
                            .end = end};
    struct ast *tree = rule(&parser);
    check_height(&parser, tree, 1);
    free(tokens);
    return parser.diag->failed ? NULL : tree;
}

struct ast *parse_program(struct arena *arena, struct source source, struct diag *diag)
{
    struct lexer lexer = {.arena = arena,
                          .diag = diag,
                          .at = source.text,
                          .place = {source.file, 1, 1},
                          .has_unit = source.has_unit};
    return parse(&lexer, source.notation, rule_program);
}

static struct ast *lone_expression(struct parser *parser)
{
    struct ast *expression = rule_expression(parser, EXPRESSION_OPEN);
    return parser->at == parser->end ? expression : parser_expected(parser, "an operator");
}

struct ast *parse_expression(struct arena *arena, const char *text, struct place start,
                             bool has_unit, struct diag *diag)
{
    struct lexer lexer = {
        .arena = arena, .diag = diag, .at = text, .place = start, .has_unit = has_unit};
    return parse(&lexer, NOTATION_TEXT, lone_expression);
}
