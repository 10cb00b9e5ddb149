/* Joins digits, points, slashes and units into numbers, durations and shares. */
#include "base/drift.h"
#include "base/duration.h"
#include "base/fine_time.h"
#include "syntax/operators.h"
#include "syntax/token.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

static bool is_hexadecimal(const struct token *number)
{
    return strpbrk(number->text, "xX");
}

/* Whether `sign` and a number stand at `token`, with no space before or between them. */
static bool continues_with(const struct token *token, const char *sign)
{
    return token_is(token, sign) && token->joined && token[1].kind == TOKEN_NUMBER &&
           token[1].joined;
}

/* The tokens of "12" or "1.5". */
static size_t decimal_span(const struct token *number)
{
    return continues_with(number + 1, ".") ? 3 : 1;
}

/* Whether a word that follows a number is meant as its unit, and does not begin a definition. */
static bool is_unit(const struct token *word, const struct token *number)
{
    if (word->kind != TOKEN_WORD)
        return false;
    if (word->joined)
        return true;
    if (word->place.line != number->place.line || token_is(word + 1, "="))
        return false;
    if (is_rate_unit(word->text, strlen(word->text)))
        return !token_is(word + 1, "(") && !token_is(word + 1, ":");
    char text[8];
    int64_t ignored;
    return snprintf(text, sizeof text, "0%s", word->text) < (int)sizeof text &&
           !duration_parse(text, strlen(text), 0, &ignored);
}

/* In `P*3/2ms` and `P * -3/2ms` the slash divides a product. */
static bool continues_product(const struct lexer *lexer, size_t finished)
{
    const struct token *tokens = lexer->tokens.items;
    while (finished && token_is(&tokens[finished - 1], "-"))
        finished--;
    const struct expression_operator *row = finished && tokens[finished - 1].kind <= TOKEN_WORD
                                                ? infix_operator_spelt(tokens[finished - 1].text)
                                                : NULL;
    return row && row->level == EXPRESSION_PRODUCT;
}

/* 0 needs no unit to be divided by a time. In `c.1.0/2ms` the point parts two fields. */
static bool ends_in_zero_operand(const struct token *number, const struct token *before)
{
    const struct token *last = number + decimal_span(number) - 1;
    return !last->text[strspn(last->text, "0")] &&
           (last == number || (before && (token_is(before, ".") || token_is(before, "!"))));
}

/* A slash divides wherever the types allow that. They never do with a rate, as in 30000/1001Hz. */
static bool begins_fraction(const struct lexer *lexer, const struct token *token, size_t finished)
{
    const struct token *slash = token + decimal_span(token);
    if (!continues_with(slash, "/") || is_hexadecimal(token) || continues_product(lexer, finished))
        return false;
    const struct token *unit = slash + 1 + decimal_span(slash + 1);
    const struct token *before = finished ? &lexer->tokens.items[finished - 1] : NULL;
    return is_rate_unit(unit->text, strlen(unit->text)) ||
           (!lexer->has_unit && !ends_in_zero_operand(token, before));
}

/* The tokens of the duration that begins here, with its unit; or 0. */
static size_t duration_span(const struct lexer *lexer, const struct token *token, size_t finished)
{
    size_t span = decimal_span(token);
    if (begins_fraction(lexer, token, finished))
        span += 1 + decimal_span(token + span + 1);
    return is_unit(token + span, token) ? span + 1 : 0;
}

static void join(struct lexer *lexer, struct token *token, size_t span, enum token_kind kind)
{
    token->kind = kind;
    for (size_t i = 1; i < span; i++)
        token->text = arena_printf(lexer->arena, "%s%s", token->text, token[i].text);
}

static void refuse(struct lexer *lexer, const struct token *token, const char *cause)
{
    if (cause)
        diag_fail(lexer->diag, token->place, "'%.60s' %s", token->text, cause);
}

static bool is_share_unit(const struct token *token)
{
    return token->kind == TOKEN_WORD &&
           (!strcasecmp(token->text, "ppm") || !strcasecmp(token->text, "ppb"));
}

static size_t evaluate_share(struct lexer *lexer, struct token *token)
{
    size_t span = decimal_span(token);
    const struct token *unit = token + span;
    span += token_is(unit, "%") || (unit->kind == TOKEN_WORD && unit->joined) ||
            (is_share_unit(unit) && !token_is(unit + 1, "="));
    join(lexer, token, span, TOKEN_SHARE);
    uint32_t drift = 0;
    refuse(lexer, token, drift_parse(token->text, strlen(token->text), &drift));
    token->number = drift;
    return span;
}

size_t lexer_evaluate_number(struct lexer *lexer, struct token *token, size_t finished)
{
    /* No number can follow a name, so here `drift` is the operator. */
    if (finished && token_is(&lexer->tokens.items[finished - 1], "drift"))
        return evaluate_share(lexer, token);
    size_t span = duration_span(lexer, token, finished);
    if (span) {
        struct fine_time time = {0};
        join(lexer, token, span, TOKEN_DURATION);
        refuse(lexer, token,
               is_share_unit(token + span - 1)
                   ? "can only stand right after 'drift', without a sign"
                   : fine_time_parse(token->text, strlen(token->text), 0, &time));
        token->number = time.whole;
        token->fraction = time.fraction;
        return span;
    }
    errno = 0;
    token->number = strtoll(token->text, NULL, is_hexadecimal(token) ? 16 : 10);
    refuse(lexer, token, errno ? "does not fit in 64 bits" : NULL);
    return 1;
}
