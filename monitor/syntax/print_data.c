/* Prints names, expressions, types, declarations and channel sets. None of them breaks a line. */
#include "base/duration.h"
#include "base/printable.h"
#include "syntax/layout.h"
#include "syntax/token.h"
#include "syntax/tree.h"

#include <inttypes.h>
#include <string.h>

/* Words that the parser takes for something else in places where a name could stand. */
static bool is_misleading(const char *name)
{
    static const char *const words[] = {"wait", "var",  "begin", "True",  "False", "new",
                                        "newI", "newM", "newPR", "newPM", "Int",   "Bool",
                                        "Seq",  "Set",  "val",   "res",   "vres",  "subject"};
    for (size_t i = 0; i < COUNT_OF(words); i++)
        if (*name == *words[i] && !strcmp(name, words[i]))
            return true;
    return word_is_reserved(name);
}

static void print_quoted(struct printer *printer, const char *text, char quote)
{
    struct text escaped = {0};
    for (; *text; text++) {
        if (*text == quote || *text == '\\')
            text_add(&escaped, "\\");
        text_add_bytes(&escaped, text, 1);
    }
    text_add_bytes(printer->out, &quote, 1);
    text_add_printable(printer->out, text_borrow(&escaped));
    text_add_bytes(printer->out, &quote, 1);
    text_release(&escaped);
}

void print_name(struct printer *printer, const char *name)
{
    if (name[word_length(name)] || is_misleading(name))
        print_quoted(printer, name, '`');
    else
        put(printer, name);
}

static void print_separated(struct printer *printer, const struct ast *node,
                            enum expression_level level)
{
    for (size_t i = 0; i < node->count && !printer_gave_up(printer); i++) {
        put(printer, i ? ", " : "");
        print_data(printer, node->kids[i], level);
    }
}

void print_items(struct printer *printer, const char *opening, const struct ast *node,
                 const char *closing)
{
    put(printer, opening);
    print_separated(printer, node, node->kind == AST_SEQ_OF ? EXPRESSION_SUM : EXPRESSION_OPEN);
    put(printer, closing);
}

static enum expression_level level_of(const struct ast *node)
{
    if (node->kind == AST_OPERATOR)
        return expression_operator_of((enum ast_operator)node->op)->level;
    /* After `*`, the slash of a fraction would be read as a division. */
    if (node->kind == AST_DURATION && node->label && strchr(node->label, '/'))
        return EXPRESSION_PRODUCT;
    if (node->kind == AST_NUMBER || node->kind == AST_DURATION)
        return node->number < 0 ? EXPRESSION_UNARY : EXPRESSION_ATOM;
    return node->kind == AST_CONDITIONAL ? EXPRESSION_OPEN : EXPRESSION_ATOM;
}

static void print_bracketed(struct printer *printer, const struct ast *node)
{
    put(printer, "(");
    print_data(printer, node, EXPRESSION_OPEN);
    put(printer, ")");
}

static bool is_literal(const struct ast *node)
{
    return node->kind == AST_NUMBER || node->kind == AST_DURATION;
}

void print_field(struct printer *printer, const struct ast *value)
{
    if (value->kind == AST_MEMBER && !ast_is(value->kids[0], AST_NAME, "this"))
        print_bracketed(printer, value);
    else
        print_data(printer, value, EXPRESSION_ATOM);
}

static void print_operation(struct printer *printer, const struct ast *node)
{
    const struct expression_operator *row = expression_operator_of((enum ast_operator)node->op);
    if (node->count == 2) {
        print_data(printer, node->kids[0], row->level + (row->level == EXPRESSION_COMPARISON));
        text_printf(printer->out, " %s ", row->text);
        print_data(printer, node->kids[1], row->level + 1);
        return;
    }
    text_printf(printer->out, row->op == OPERATOR_NOT ? "%s " : "%s", row->text);
    /* A minus sign would become part of a number that follows it. */
    if (is_literal(node->kids[0]) ||
        (row->op == OPERATOR_NEGATE && node->kids[0]->kind == AST_MEMBER))
        print_bracketed(printer, node->kids[0]);
    else
        print_data(printer, node->kids[0], EXPRESSION_ATOM);
}

static void print_events(struct printer *printer, const struct ast *node)
{
    print_name(printer, node->name);
    for (size_t i = 0; i < node->count; i++) {
        put(printer, ".");
        /* Otherwise c.1.5ms would be one duration, and c.this.f one member. */
        bool runs_on = i + 1 < node->count && (node->kids[i]->kind == AST_NUMBER
                                                   ? node->kids[i + 1]->kind == AST_DURATION
                                                   : ast_is(node->kids[i], AST_NAME, "this"));
        (runs_on ? print_bracketed : print_field)(printer, node->kids[i]);
    }
}

static void print_unbracketed(struct printer *printer, const struct ast *node)
{
    struct text *out = printer->out;
    switch (node->kind) {
    case AST_NUMBER:
        text_printf(out, "%" PRId64, node->number);
        break;
    case AST_DURATION:
        text_add(out, node->label ? node->label : duration_format(node->number).text);
        break;
    case AST_IDENTIFIER:
        print_quoted(printer, node->name, '"');
        break;
    case AST_OPERATOR:
        print_operation(printer, node);
        break;
    case AST_NEW:
    case AST_APPLY:
        if (node->kind == AST_NEW)
            text_printf(out, "%s ", area_keyword((enum ast_area)node->op));
        print_name(printer, node->name);
        print_items(printer, "(", node, ")");
        break;
    case AST_MEMBER:
        print_data(printer, node->kids[0], EXPRESSION_ATOM);
        text_add(out, ".");
        print_name(printer, node->name);
        break;
    case AST_CONDITIONAL:
        for (size_t i = 0; i < 3; i++) {
            text_add(out, (const char *[]){"if ", " then ", " else "}[i]);
            print_data(printer, node->kids[i], EXPRESSION_OPEN);
        }
        break;
    case AST_SEQ_OF:
        print_items(printer, "<", node, ">");
        break;
    case AST_SET_OF:
    case AST_ENUM_TYPE:
        print_items(printer, "{", node, "}");
        break;
    case AST_RANGE:
        text_add(out, "{");
        print_data(printer, node->kids[0], EXPRESSION_SUM);
        text_add(out, "..");
        print_data(printer, node->kids[1], EXPRESSION_SUM);
        text_add(out, "}");
        break;
    case AST_SEQ_TYPE:
    case AST_SET_TYPE:
        print_items(printer, node->kind == AST_SEQ_TYPE ? "seq " : "set ", node, "");
        break;
    case AST_CHANSET:
        print_items(printer, node->count ? "{| " : "{|", node, " |}");
        break;
    case AST_EVENTS:
        print_events(printer, node);
        break;
    default:
        print_name(printer, node->name);
    }
}

void print_data(struct printer *printer, const struct ast *node, enum expression_level level)
{
    if (printer_gave_up(printer))
        return;
    (level_of(node) < level ? print_bracketed : print_unbracketed)(printer, node);
}

void print_declarations(struct printer *printer, const struct ast *list, const char *separator)
{
    for (size_t i = 0; i < list->count && !printer_gave_up(printer); i++) {
        const struct ast *decl = list->kids[i],
                         *next = i + 1 < list->count ? list->kids[i + 1] : NULL;
        if (decl->op != MODE_VAL)
            text_printf(printer->out, "%s ", mode_keyword((enum ast_mode)decl->op));
        print_name(printer, decl->name);
        if (next && decl->op == MODE_VAL && next->op == MODE_VAL &&
            ast_equal(decl->kids[0], next->kids[0])) {
            put(printer, ", ");
            continue;
        }
        put(printer, " : ");
        print_data(printer, decl->kids[0], EXPRESSION_OPEN);
        put(printer, next ? separator : "");
    }
}
