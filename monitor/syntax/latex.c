/* The lexer of the paper's LaTeX markup. It yields the tokens that plain text would. */
#include "base/suggest.h"
#include "syntax/token.h"

#include <string.h>

/* A macro, and the tokens that it stands for. Any other \circxyz is the word xyz. */
static const struct macro {
    const char *name, *token, *second;
} macros[] = {
    {"circdef", "=", NULL},
    {"defs", "=", NULL},
    {"circspot", "@", NULL},
    {"spot", "@", NULL},
    {"bullet", "@", NULL},
    {"circseq", ";", NULL},
    {"Semi", ";", NULL},
    {"semi", ";", NULL},
    {"then", "->", NULL},
    {"circthen", "->", NULL},
    {"longrightarrow", "->", NULL},
    {"rightarrow", "->", NULL},
    {"to", "->", NULL},
    {"extchoice", "[]", NULL},
    {"Extchoice", "[]", NULL},
    {"Box", "[]", NULL},
    {"intchoice", "|~|", NULL},
    {"Intchoice", "|~|", NULL},
    {"sqcap", "|~|", NULL},
    {"interleave", "|||", NULL},
    {"Interleave", "|||", NULL},
    {"parallel", "||", NULL},
    {"Parallel", "||", NULL},
    {"lpar", "[|", NULL},
    {"rpar", "|]", NULL},
    {"lchanset", "{|", NULL},
    {"rchanset", "|}", NULL},
    {"circhide", "\\", NULL},
    {"hide", "\\", NULL},
    {"circinterrupt", "/\\", NULL},
    {"interrupt", "/\\", NULL},
    {"triangle", "/\\", NULL},
    {"blacktriangleleft", "startby", NULL},
    {"blacktriangleright", "endby", NULL},
    {"circguard", "&", NULL},
    {"guard", "&", NULL},
    {"lcircguard", "(", NULL},
    {"rcircguard", ")", NULL},
    {"circblockbegin", "(", NULL},
    {"circblockend", ")", NULL},
    {"prefixcolon", ":", NULL},
    {"circperiodic", "periodic", "handler"},
    {"circaperiodic", "aperiodic", "handler"},
    {"circsequencerref", "sequencer", NULL},
    {"circchanset", "channelset", NULL},
    {"mu", "mu", NULL},
    {"Skip", "Skip", NULL},
    {"Stop", "Stop", NULL},
    {"IF", "if", NULL},
    {"THEN", "then", NULL},
    {"ELSE", "else", NULL},
    {"upto", "..", NULL},
    {"ldots", "...", NULL},
    {"dots", "...", NULL},
    {"cdots", "...", NULL},
    {"langle", "<", NULL},
    {"rangle", ">", NULL},
    {"emptyset", "{", "}"},
    {"emptyseq", "<", ">"},
    {"cat", "^", NULL},
    {"neq", "!=", NULL},
    {"ne", "!=", NULL},
    {"leq", "<=", NULL},
    {"le", "<=", NULL},
    {"geq", ">=", NULL},
    {"ge", ">=", NULL},
    {"in", "in", NULL},
    {"notin", "notin", NULL},
    {"land", "and", NULL},
    {"wedge", "and", NULL},
    {"lor", "or", NULL},
    {"vee", "or", NULL},
    {"lnot", "not", NULL},
    {"neg", "not", NULL},
    {"cup", "\\cup", NULL},
    {"cap", "\\cap", NULL},
    {"setminus", "\\setminus", NULL},
    {"div", "/", NULL},
    {"mod", "%", NULL},
    {"negate", "-", NULL},
    {"times", "*", NULL},
    {"cross", "*", NULL},
    {"mid", "|", NULL},
    {"nat", "nat", NULL},
    {"num", "int", NULL},
    {"boolean", "bool", NULL},
    {"bool", "bool", NULL},
    {"true", "true", NULL},
    {"false", "false", NULL},
    {"seq", "seq", NULL},
    {"power", "set", NULL},
    {"finset", "set", NULL},
    {"{|", "{|", NULL},
    {"{", "{", NULL},
    {"}", "}", NULL},
    {"#", "#", NULL},
    {"&", "&", NULL},
    {"%", "%", NULL},
    {"mathbb{N}", "nat", NULL},
    {"mathbb{Z}", "int", NULL},
    {"mathbb{B}", "bool", NULL},
};

/* Layout. The argument of a font macro is read as usual, since bare braces are passed over. */
static const char *const layout[] = {
    "quad",   "qquad",  "t",      "also",   "left",     "right",   "mathbf", "mathit", "mathrm",
    "mathsf", "mathtt", "textbf", "textit", "textrm",   "textsf",  "texttt", "text",   "mbox",
    "hbox",   "big",    "Big",    "small",  "noindent", "newline", "zbreak"};
static const char *const layout_with_argument[] = {"hspace", "vspace", "label", "tag"};

static const char *const read_environments[] = {"circus", "circusaction"};
static const char *const verbatim_environments[] = {"verbatim", "lstlisting", "comment", "minted"};

static bool is_letter(char c)
{
    return (c | 0x20) >= 'a' && (c | 0x20) <= 'z';
}

/* The bytes of \name, if the lexer stands at that whole macro; or 0. */
static size_t macro_length(const struct lexer *lexer, const char *name)
{
    size_t length = strlen(name);
    bool found = *lexer->at == '\\' && !strncmp(lexer->at + 1, name, length) &&
                 !(is_letter(name[length - 1]) && is_letter(lexer->at[length + 1]));
    return found ? length + 1 : 0;
}

static bool skip_macro(struct lexer *lexer, const char *const *names, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        size_t length = macro_length(lexer, names[i]);
        if (length) {
            lexer_skip(lexer, length);
            return true;
        }
    }
    return false;
}

/* Skips \verb{name}, as in \begin{circus}, if the lexer stands there. */
static bool skip_environment_mark(struct lexer *lexer, const char *verb, const char *name)
{
    size_t length = macro_length(lexer, verb);
    if (!length)
        return false;
    const char *brace = lexer->at + length + strspn(lexer->at + length, " \t");
    size_t name_length = strlen(name);
    if (*brace != '{' || strncmp(brace + 1, name, name_length) != 0 ||
        brace[name_length + 1] != '}')
        return false;
    lexer_skip(lexer, (size_t)(brace - lexer->at) + name_length + 2);
    return true;
}

static void skip_argument(struct lexer *lexer, char opening, char closing)
{
    if (*lexer->at != opening)
        return;
    size_t length = strcspn(lexer->at, (char[]){closing, '\n', 0});
    lexer_skip(lexer, length + 1);
}

static bool skip_layout(struct lexer *lexer)
{
    if (lexer_sees(lexer, "\\\\")) {
        lexer_skip(lexer, 2);
        if (*lexer->at == '[' && lexer->at[1] && strchr("-.0123456789", lexer->at[1]))
            skip_argument(lexer, '[', ']');
    } else if (*lexer->at == '\\' && lexer->at[1] && strchr(" \t\r\n,;:!", lexer->at[1])) {
        lexer_skip(lexer, 2);
    } else if (strchr("{}~$", *lexer->at)) {
        lexer_skip(lexer, 1);
    } else if (*lexer->at == '%') {
        lexer_skip_line(lexer);
    } else if (macro_length(lexer, "t") && lexer->at[2] >= '0' && lexer->at[2] <= '9') {
        lexer_skip(lexer, 3);
    } else if (skip_macro(lexer, layout_with_argument, COUNT_OF(layout_with_argument)) ||
               macro_length(lexer, "t{")) {
        skip_argument(lexer, *lexer->at == '\\' ? '\\' : '{', '}');
    } else {
        return skip_macro(lexer, layout, COUNT_OF(layout));
    }
    return true;
}

static void take_spelt(struct lexer *lexer, const char *text, size_t bytes)
{
    enum token_kind kind = is_letter(*text) ? TOKEN_WORD : TOKEN_SYMBOL;
    bool displayed = macro_length(lexer, "circblockbegin");
    struct token *token = lexer_take(lexer, kind, text, bytes);
    token->displayed = displayed;
    token->joined = token->joined && kind == TOKEN_SYMBOL; /* 0\circperiod has no unit */
}

/* Takes the micro sign of a duration, as in 200\,\mu s. */
static bool take_microseconds(struct lexer *lexer)
{
    size_t length = macro_length(lexer, "mu"), count = lexer->tokens.count;
    if (!length || !count || lexer->tokens.items[count - 1].kind != TOKEN_NUMBER)
        return false;
    length += strspn(lexer->at + length, " {}");
    if (lexer->at[length] != 's')
        return false;
    lexer_take(lexer, TOKEN_WORD, "us", length + 1);
    return true;
}

static bool take_macro(struct lexer *lexer)
{
    for (size_t i = 0; i < COUNT_OF(macros); i++) {
        size_t length = macro_length(lexer, macros[i].name);
        if (length) {
            if (macros[i].second)
                take_spelt(lexer, macros[i].token, 0);
            take_spelt(lexer, macros[i].second ? macros[i].second : macros[i].token, length);
            return true;
        }
    }
    size_t length = strlen("\\circ"), start = length;
    if (!lexer_sees(lexer, "\\circ") || !is_letter(lexer->at[length]))
        return false;
    while (is_letter(lexer->at[length]))
        length++;
    take_spelt(lexer, arena_strndup(lexer->arena, lexer->at + start, length - start), length);
    return true;
}

static void fail_unknown_macro(struct lexer *lexer)
{
    size_t length = 0;
    while (is_letter(lexer->at[length + 1]))
        length++;
    struct suggestion suggestion = {.wrong = arena_strndup(lexer->arena, lexer->at + 1, length)};
    for (size_t i = 0; length && i < COUNT_OF(macros); i++)
        suggestion_consider(&suggestion, macros[i].name);
    if (suggestion.nearest)
        diag_fail(lexer->diag, lexer->place, "unknown macro \\%s; did you mean \\%s?",
                  suggestion.wrong, suggestion.nearest);
    else
        diag_fail(lexer->diag, lexer->place, "unknown macro \\%.80s", suggestion.wrong);
}

/* A name may hold \_ and subscripts: done\_handler, x_1 and x_{10}. */
static void take_word(struct lexer *lexer)
{
    char *name = NULL;
    const char *at = lexer->at;
    size_t length = 0;
    /* The first pass measures, and the second copies. */
    for (int pass = 0; pass < 2; pass++) {
        name = pass ? arena_alloc(lexer->arena, length + 1) : NULL;
        length = 0;
        bool subscript = false;
        for (at = lexer->at;;) {
            size_t step = word_length(at) ? word_length(at) : strspn(at, "0123456789'");
            if (name)
                memcpy(name + length, at, step);
            length += step;
            at += step;
            if (step)
                continue;
            if ((*at == '{' && at[-1] == '_' && !subscript) || (*at == '}' && subscript))
                subscript = !subscript;
            else if (*at != '\\' || at[1] != '_')
                break;
            at++;
        }
    }
    lexer_take(lexer, TOKEN_WORD, name, (size_t)(at - lexer->at));
}

/* Inside an array, & aligns columns; outside, it can only be a guard. */
static bool skip_array_mark(struct lexer *lexer, int *arrays)
{
    if (skip_environment_mark(lexer, "begin", "array")) {
        skip_argument(lexer, '[', ']');
        skip_argument(lexer, '{', '}');
        ++*arrays;
    } else if (*arrays && skip_environment_mark(lexer, "end", "array")) {
        --*arrays;
    } else if (*arrays && *lexer->at == '&') {
        lexer_skip(lexer, 1);
    } else {
        return false;
    }
    return true;
}

static void read_environment(struct lexer *lexer, const char *name, struct place opening)
{
    int arrays = 0;
    while (!lexer->diag->failed && !skip_environment_mark(lexer, "end", name)) {
        if (!*lexer->at || macro_length(lexer, "end{document}"))
            diag_fail(lexer->diag, opening, "this environment has no \\end{%s}", name);
        else if (skip_array_mark(lexer, &arrays) || skip_layout(lexer) || take_microseconds(lexer))
            continue;
        else if (lexer_sees(lexer, "|\\}"))
            lexer_take(lexer, TOKEN_SYMBOL, "|}", 3);
        else if (lexer_sees(lexer, "|}")) /* the brace closes a group */
            lexer_take(lexer, TOKEN_SYMBOL, "|", 1);
        else if (word_length(lexer->at) || lexer_sees(lexer, "\\_"))
            take_word(lexer);
        else if (*lexer->at != '\\')
            lexer_take_plain(lexer);
        else if (!take_macro(lexer))
            fail_unknown_macro(lexer);
    }
}

static void skip_verbatim(struct lexer *lexer)
{
    for (size_t i = 0; i < COUNT_OF(verbatim_environments); i++)
        if (skip_environment_mark(lexer, "begin", verbatim_environments[i]))
            while (*lexer->at && !skip_environment_mark(lexer, "end", verbatim_environments[i]))
                lexer_skip(lexer, 1);
    size_t length = macro_length(lexer, "verb");
    if (length && lexer->at[length]) {
        char delimiter = lexer->at[length];
        lexer_skip(lexer, length + 1);
        lexer_skip(lexer, strcspn(lexer->at, (char[]){delimiter, '\n', 0}) + 1);
    }
}

void lex_latex(struct lexer *lexer)
{
    struct place start = lexer->place;
    bool found = false;
    while (*lexer->at && !lexer->diag->failed && !macro_length(lexer, "end{document}")) {
        const char *before = lexer->at;
        struct place opening = lexer->place;
        for (size_t i = 0; i < COUNT_OF(read_environments) && lexer->at == before; i++) {
            if (skip_environment_mark(lexer, "begin", read_environments[i])) {
                read_environment(lexer, read_environments[i], opening);
                found = true;
            }
        }
        skip_verbatim(lexer);
        if (*lexer->at == '%')
            lexer_skip_line(lexer);
        else if (lexer->at == before)
            lexer_skip(lexer, *lexer->at == '\\' ? 2 : 1 + strcspn(lexer->at + 1, "\\%"));
    }
    if (!found)
        diag_fail(lexer->diag, start, "there is no \\begin{circus} environment in this file");
}
