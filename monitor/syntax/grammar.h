/*
 * What the parts of the parser share. After an error the parser stands at TOKEN_END, so every loop
 * ends, and every rule still returns a node: no rule needs to check the one that it called.
 */
#ifndef SYNTAX_GRAMMAR_H
#define SYNTAX_GRAMMAR_H

#include "syntax/operators.h"
#include "syntax/token.h"
#include "syntax/tree.h"

struct parser {
    struct arena *arena;
    struct diag *diag;
    enum notation notation;
    const struct token *first, *at, *end;
    int depth;
    bool in_field; /* of an event, where a dot begins the next field */
};

/* The token `ahead` places on, or TOKEN_END. */
const struct token *parser_peek(const struct parser *parser, size_t ahead);

/* The token that follows `token`, or the brackets that it opens. */
const struct token *parser_after(const struct parser *parser, const struct token *token);

const struct token *parser_advance(struct parser *parser);
bool parser_sees(const struct parser *parser, const char *text);
bool parser_accept(struct parser *parser, const char *text);
void parser_expect(struct parser *parser, const char *text);
void parser_close(struct parser *parser, const char *text, const struct token *opening);

/* Whether `Name =` or `Name(...) =` begins at `token`. That is how the definition before ends. */
bool parser_defines(const struct parser *parser, const struct token *token);

/* Accepts a word that is a keyword only here, unless it is the name of the next definition. */
bool parser_accept_keyword(struct parser *parser, const char *word);

bool token_is_name(const struct token *token);
const char *parser_name(struct parser *parser, const char *what);

/* Both return a node that stands in for the one that was wanted. */
struct ast *parser_fail(struct parser *parser, struct place place, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
struct ast *parser_expected(struct parser *parser, const char *what);

/* Brackets a rule that recurses. Past the nesting limit, it fails. */
void parser_descend(struct parser *parser);
struct ast *parser_ascend(struct parser *parser, struct ast *result);

/* An empty node at the next token. */
struct ast *parser_node(struct parser *parser, enum ast_kind kind);

struct ast *rule_expression(struct parser *parser, enum expression_level level);
struct ast *rule_field(struct parser *parser, enum expression_level level);
struct ast *rule_set_or_range(struct parser *parser, enum expression_level level);
void rule_arguments(struct parser *parser, struct ast *into);
struct ast *rule_type(struct parser *parser);
bool parser_sees_declarations(const struct parser *parser, size_t ahead);
void rule_declarations(struct parser *parser, struct ast *into);
struct ast *rule_channel_set(struct parser *parser);
struct ast *rule_action(struct parser *parser, enum action_level level);
struct ast *rule_begin(struct parser *parser);
struct ast *rule_program(struct parser *parser);

/* Reads `as KIND`, if it is there. */
void rule_label(struct parser *parser, struct ast *into);

#endif
