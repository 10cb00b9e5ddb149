/* The tokens that both notations are read into, and the scanning that their lexers share. */
#ifndef SYNTAX_TOKEN_H
#define SYNTAX_TOKEN_H

#include "syntax/parser.h"

enum token_kind {
    TOKEN_END,
    TOKEN_SYMBOL,
    TOKEN_WORD,        /* a name or a keyword: the parser tells which */
    TOKEN_QUOTED_NAME, /* `any text`, never a keyword */
    TOKEN_SHARE,       /* what follows `drift`, in parts per billion */
    TOKEN_STRING,
    TOKEN_NUMBER,
    TOKEN_DURATION
};

struct token {
    enum token_kind kind;
    bool joined;    /* nothing parts it from the token before */
    bool displayed; /* a bracket that LaTeX sets around a block of lines */
    const char *text;
    struct place place;
    int64_t number;
    uint32_t fraction; /* of a duration */
    size_t after;      /* the next token; for ( and {, the one after the closing bracket */
};

struct lexer {
    struct arena *arena; /* of the tokens' text */
    struct diag *diag;
    const char *at;
    struct place place;      /* of `at` */
    const char *token_ended; /* where the last token did */
    bool has_unit;           /* as in its source */
    ARRAY(struct token) tokens;
};

/* Each reads the rest of the text into tokens, or fills the diag. */
void lex_text(struct lexer *lexer);
void lex_latex(struct lexer *lexer);

/* Gives numbers their values and units, pairs brackets, and adds TOKEN_END. */
void lexer_finish(struct lexer *lexer);

/*
 * number.c: works out the number, duration or share that begins at `token`, and returns how many
 * tokens it spans. The first `finished` of the lexer's tokens are those before it.
 */
size_t lexer_evaluate_number(struct lexer *lexer, struct token *token, size_t finished);

bool lexer_sees(const struct lexer *lexer, const char *text);
void lexer_skip(struct lexer *lexer, size_t bytes);
void lexer_skip_line(struct lexer *lexer);

/* Makes a token of the next `bytes`. `text` must last as long as the arena. */
struct token *lexer_take(struct lexer *lexer, enum token_kind kind, const char *text, size_t bytes);

/* Takes white space, or a token as plain text spells it, or fails. */
void lexer_take_plain(struct lexer *lexer);

/* The bytes of the word that `text` begins with, or 0. */
size_t word_length(const char *text);

/* Whether a word can never be a name. */
bool word_is_reserved(const char *word);

bool token_is(const struct token *token, const char *symbol_or_word);

#endif
