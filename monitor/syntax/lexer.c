/* The lexer of plain text. */
#include "base/printable.h"
#include "syntax/token.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

/* A symbol stands before any that it begins with. */
static const char *const symbols[] = {"|||", "|~|", "...", "::=", "->", "[]", "[|", "|]", "{|",
                                      "|}",  "||",  "/\\", ":=",  "==", "!=", "<=", ">=", "..",
                                      "(",   ")",   "[",   "]",   "{",  "}",  "<",  ">",  ",",
                                      ";",   ":",   ".",   "@",   "&",  "?",  "!",  "=",  "+",
                                      "-",   "*",   "/",   "%",   "^",  "#",  "|",  "\\"};

static const char *const reserved[] = {
    "process", "channel", "channelset", "const", "end",  "if",  "then", "elif",    "else",  "fi",
    "mu",      "Skip",    "Stop",       "SKIP",  "STOP", "and", "or",   "startby", "endby", "not"};

bool word_is_reserved(const char *word)
{
    for (size_t i = 0; i < COUNT_OF(reserved); i++)
        if (*word == *reserved[i] && !strcmp(word, reserved[i]))
            return true;
    return false;
}

bool token_is(const struct token *token, const char *symbol_or_word)
{
    return (token->kind == TOKEN_SYMBOL || token->kind == TOKEN_WORD) &&
           *token->text == *symbol_or_word && !strcmp(token->text, symbol_or_word);
}

static bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

/* Outside ASCII, all but the blocks of punctuation, arrows and mathematical signs is a letter. */
static size_t letter_length(const char *text)
{
    unsigned char first = (unsigned char)*text;
    if (first < 0x80)
        return first == '_' || ((first | 0x20) >= 'a' && (first | 0x20) <= 'z');
    size_t length = utf8_length(text);
    if (!length)
        return 0;
    unsigned char second = (unsigned char)text[1];
    bool sign = (first == 0xC2 && second != 0xB5) || first == 0xE2 || first >= 0xEE ||
                (first == 0xC3 && (second == 0x97 || second == 0xB7)) ||
                (first == 0xE3 && second == 0x80);
    return sign ? 0 : length;
}

size_t word_length(const char *text)
{
    size_t length = letter_length(text);
    for (size_t step = length; step; length += step)
        step = is_digit(text[length]) || text[length] == '\'' ? 1 : letter_length(text + length);
    return length;
}

bool lexer_sees(const struct lexer *lexer, const char *text)
{
    return *lexer->at == *text && !strncmp(lexer->at, text, strlen(text));
}

void lexer_skip(struct lexer *lexer, size_t bytes)
{
    for (; bytes && *lexer->at; bytes--) {
        char c = *lexer->at++;
        if (c == '\n' || (c == '\r' && *lexer->at != '\n')) {
            lexer->place.line++;
            lexer->place.column = 1;
        } else if ((c & 0xC0) != 0x80) {
            lexer->place.column++;
        }
    }
}

void lexer_skip_line(struct lexer *lexer)
{
    lexer_skip(lexer, strcspn(lexer->at, "\r\n"));
}

struct token *lexer_take(struct lexer *lexer, enum token_kind kind, const char *text, size_t bytes)
{
    PUSH(lexer->tokens, (struct token){.kind = kind,
                                       .joined = lexer->at == lexer->token_ended,
                                       .text = text,
                                       .place = lexer->place});
    lexer_skip(lexer, bytes);
    lexer->token_ended = lexer->at;
    return &lexer->tokens.items[lexer->tokens.count - 1];
}

/* Adds the character that an escape stands for, and returns the escape's length; 0 if it is bad. */
static size_t unescape(struct text *text, const char *escape)
{
    if (escape[1] && strchr("\"`\\", escape[1])) {
        text_add_bytes(text, escape + 1, 1);
        return 2;
    }
    if (escape[1] != 'x' || !isxdigit((unsigned char)escape[2]) ||
        !isxdigit((unsigned char)escape[3]))
        return 0;
    char byte = (char)strtol((char[]){escape[2], escape[3], 0}, NULL, 16);
    text_add_bytes(text, &byte, 1);
    return byte ? 4 : 0;
}

static void take_quoted(struct lexer *lexer)
{
    char quote = *lexer->at;
    struct text text = {0};
    const char *at = lexer->at + 1;
    for (size_t step = 1; step && *at != quote && !strchr("\r\n", *at); at += step) {
        step = *at == '\\' ? unescape(&text, at) : 1;
        if (*at != '\\')
            text_add_bytes(&text, at, 1);
    }
    if (*at == '\\')
        diag_fail(lexer->diag, lexer->place, "in quotes, \\ must begin \\%c, \\\\ or \\xHH", quote);
    else if (*at != quote)
        diag_fail(lexer->diag, lexer->place, "this %c is not closed on its line", quote);
    else if (!text.length)
        diag_fail(lexer->diag, lexer->place, "a name in quotes cannot be empty");
    else
        lexer_take(lexer, quote == '"' ? TOKEN_STRING : TOKEN_QUOTED_NAME,
                   arena_strdup(lexer->arena, text_borrow(&text)), (size_t)(at + 1 - lexer->at));
    text_release(&text);
}

static size_t number_length(const char *text)
{
    bool hex = text[0] == '0' && (text[1] | 0x20) == 'x' && isxdigit((unsigned char)text[2]);
    return hex ? 2 + strspn(text + 2, "0123456789abcdefABCDEF") : strspn(text, "0123456789");
}

static size_t space_length(const struct lexer *lexer)
{
    static const char *const wide[] = {"\xC2\xA0", "\xE2\x80\x89", "\xE2\x80\xAF", "\xEF\xBB\xBF"};
    for (size_t i = 0; i < COUNT_OF(wide); i++)
        if (lexer_sees(lexer, wide[i]))
            return strlen(wide[i]);
    return strspn(lexer->at, " \t\r\n\f\v");
}

static void take_symbol(struct lexer *lexer)
{
    /* The end of a sequence, and then a comparison. */
    if (lexer_sees(lexer, ">==")) {
        lexer_take(lexer, TOKEN_SYMBOL, ">", 1);
        return;
    }
    for (size_t i = 0; i < COUNT_OF(symbols); i++) {
        if (lexer_sees(lexer, symbols[i])) {
            lexer_take(lexer, TOKEN_SYMBOL, symbols[i], strlen(symbols[i]));
            return;
        }
    }
    size_t length = utf8_length(lexer->at);
    struct text shown = {0};
    text_add_printable(&shown, arena_strndup(lexer->arena, lexer->at, length ? length : 1));
    diag_fail(lexer->diag, lexer->place, "unexpected character '%s'", text_borrow(&shown));
    text_release(&shown);
}

void lexer_take_plain(struct lexer *lexer)
{
    const char *at = lexer->at;
    size_t space = space_length(lexer), word = word_length(at), number = number_length(at);
    if (space)
        lexer_skip(lexer, space);
    else if (word)
        lexer_take(lexer, TOKEN_WORD, arena_strndup(lexer->arena, at, word), word);
    else if (number)
        lexer_take(lexer, TOKEN_NUMBER, arena_strndup(lexer->arena, at, number), number);
    else if (*at == '"' || *at == '`')
        take_quoted(lexer);
    else
        take_symbol(lexer);
}

static void skip_block_comment(struct lexer *lexer)
{
    const char *end = strstr(lexer->at + 2, "-}");
    if (end)
        lexer_skip(lexer, (size_t)(end + 2 - lexer->at));
    else
        diag_fail(lexer->diag, lexer->place, "this comment has no closing -}");
}

void lex_text(struct lexer *lexer)
{
    while (*lexer->at && !lexer->diag->failed) {
        if (lexer_sees(lexer, "--"))
            lexer_skip_line(lexer);
        else if (lexer_sees(lexer, "{-") && strchr(" \t\r\n-", lexer->at[2])) /* not {-1, 1} */
            skip_block_comment(lexer);
        else
            lexer_take_plain(lexer);
    }
}

static void pair_brackets(struct token *tokens, size_t count)
{
    ARRAY(size_t) open = {0};
    for (size_t i = 0; i < count; i++) {
        tokens[i].after = tokens[i].kind == TOKEN_END ? i : i + 1;
        if (token_is(&tokens[i], "(") || token_is(&tokens[i], "{")) {
            tokens[i].after = count - 1;
            PUSH(open, i);
        } else if (open.count && (token_is(&tokens[i], ")") || token_is(&tokens[i], "}"))) {
            tokens[open.items[--open.count]].after = i + 1;
        }
    }
    free(open.items);
}

void lexer_finish(struct lexer *lexer)
{
    size_t count = lexer->tokens.count, kept = 0;
    /* What is missing at the end is best looked for after the last token, not in blank lines. */
    if (count)
        lexer->place = lexer->tokens.items[count - 1].place;
    lexer_take(lexer, TOKEN_END, "", 0);
    struct token *tokens = lexer->tokens.items;
    for (size_t i = 0; i <= count; kept++) {
        size_t span =
            tokens[i].kind == TOKEN_NUMBER ? lexer_evaluate_number(lexer, &tokens[i], kept) : 1;
        tokens[kept] = tokens[i];
        i += span;
    }
    lexer->tokens.count = kept;
    pair_brackets(tokens, kept);
}
