/* Prints actions. What fits on the rest of its line goes there; else it is broken.
 */
#include "base/drift.h"
#include "base/overrun.h"
#include "syntax/layout.h"
#include "syntax/tree.h"

#include <string.h>

enum {
    STEP = 2,
    SHORT_OPERAND = 12,
    DEEPEST_INDENT = 60
};

static size_t column(const struct printer *printer)
{
    return printer->out->length - printer->line_start;
}

/* A new line that is indented `further`, or a space where lines may not be broken. */
static void line_break(struct printer *printer, size_t further)
{
    if (printer->flat) {
        put(printer, " ");
        return;
    }
    size_t indent = printer->indent + further;
    put(printer, "\n");
    printer->line_start = printer->out->length;
    text_printf(printer->out, "%*s", indent < DEEPEST_INDENT ? (int)indent : DEEPEST_INDENT, "");
}

/* Prints `lead` and the action on the rest of this line, if they fit there. */
static bool try_line(struct printer *printer, const char *lead, const struct ast *node,
                     enum action_level level)
{
    struct printer trial = *printer;
    size_t length = printer->out->length;
    if (!printer->flat)
        trial.limit = printer->line_start + WIDTH - strlen(")) ;");
    trial.flat = true;
    put(&trial, lead);
    print_action(&trial, node, level);
    if (printer->flat || !printer_gave_up(&trial))
        return true;
    printer->out->length = length;
    printer->out->bytes[length] = '\0';
    return false;
}

static void print_indented(struct printer *printer, const struct ast *node, enum action_level level,
                           size_t indent)
{
    size_t outer = printer->indent;
    printer->indent = indent;
    print_action(printer, node, level);
    printer->indent = outer;
}

/* What follows `=`, `@`, `then` and the like: beside it if it fits, else below. */
static void print_body(struct printer *printer, const struct ast *node, enum action_level level)
{
    if (node->kind == AST_BEGIN || node->kind == AST_MU) {
        put(printer, " ");
        print_action(printer, node, level);
    } else if (!try_line(printer, " ", node, level)) {
        line_break(printer, STEP);
        print_indented(printer, node, level, printer->indent + STEP);
    }
}

void print_label(struct printer *printer, const struct ast *node)
{
    if (node->label)
        text_printf(printer->out, " as %s", node->label);
}

void print_clause(struct printer *printer, const char *lead, const struct ast *value,
                  enum expression_level level)
{
    if (value) {
        put(printer, lead);
        print_data(printer, value, level);
    }
}

/* Of all expressions, only a channel set grows long enough to need more lines. */
static void print_operand(struct printer *printer, const struct ast *node)
{
    if (printer->flat || node->kind != AST_CHANSET || !node->count) {
        print_clause(printer, " ", node, EXPRESSION_SUM);
        return;
    }
    put(printer, " {|");
    size_t further = column(printer) + 1 - printer->indent;
    for (size_t i = 0; i < node->count; i++) {
        if (i && column(printer) + strlen(node->kids[i]->name) + strlen("  |} |]") > WIDTH)
            line_break(printer, printer->indent < DEEPEST_INDENT ? further : 0);
        else
            put(printer, " ");
        print_data(printer, node->kids[i], EXPRESSION_OPEN);
        put(printer, i + 1 < node->count ? "," : " |}");
    }
}

void print_definition(struct printer *printer, const struct ast *node)
{
    print_name(printer, node->name);
    put(printer, " =");
    if (node->kids[0]->count) {
        put(printer, " ");
        print_declarations(printer, node->kids[0], ", ");
        put(printer, " @");
    }
    print_body(printer, node->kids[1], ACTION_OPEN);
}

void print_block(struct printer *printer, const struct ast *node)
{
    put(printer, "begin");
    printer->indent += STEP;
    if (node->kind == AST_SCJ && (node->kids[2] || node->kids[3])) {
        line_break(printer, 0);
        print_clause(printer, "start ", node->kids[2], EXPRESSION_SUM);
        print_clause(printer, node->kids[2] ? " period " : "period ", node->kids[3],
                     EXPRESSION_SUM);
    }
    if (node->kids[0]->count) {
        line_break(printer, 0);
        put(printer, "state [");
        print_declarations(printer, node->kids[0], " ; ");
        put(printer, "]");
    }
    bool is_class = node->kind == AST_CLASS;
    size_t count = is_class ? node->kids[1] != NULL : node->kids[1]->count;
    for (size_t i = 0; i < count && !printer_gave_up(printer); i++) {
        line_break(printer, 0);
        print_definition(printer, is_class ? node->kids[1] : node->kids[1]->kids[i]);
    }
    if (node->kind == AST_BEGIN) {
        line_break(printer, 0);
        put(printer, "@ ");
        print_indented(printer, node->kids[2], ACTION_OPEN,
                       printer->indent + (node->kids[2]->kind == AST_MU ? 0 : STEP));
    }
    printer->indent -= STEP;
    line_break(printer, 0);
    put(printer, "end");
}

static void print_event(struct printer *printer, const struct ast *prefix)
{
    print_name(printer, prefix->name);
    for (size_t i = 0; i < prefix->kids[0]->count; i++) {
        const struct ast *field = prefix->kids[0]->kids[i];
        put(printer, field->kind == AST_INPUT ? "?" : "!");
        if (field->kind == AST_INPUT) {
            print_name(printer, field->name);
            put(printer, field->kids[0] ? ":" : "");
        }
        if (field->kids[0])
            print_field(printer, field->kids[0]);
    }
}

static void print_if(struct printer *printer, const struct ast *node)
{
    for (const char *keyword = "if "; node && node->kind == AST_IF; keyword = "elif ") {
        print_clause(printer, keyword, node->kids[0], EXPRESSION_OPEN);
        put(printer, " then");
        print_body(printer, node->kids[1], ACTION_OPEN);
        line_break(printer, 0);
        node = node->kids[2];
    }
    if (node) {
        put(printer, "else");
        print_body(printer, node, ACTION_OPEN);
        line_break(printer, 0);
    }
    put(printer, "fi");
}

static void print_guarded(struct printer *printer, const struct ast *node)
{
    for (size_t i = 0; i < node->count && !printer_gave_up(printer); i++) {
        print_clause(printer, i ? "[] " : "if ", node->kids[i]->kids[0], EXPRESSION_OR);
        put(printer, " ->");
        print_body(printer, node->kids[i]->kids[1], ACTION_INTERRUPT);
        line_break(printer, 0);
    }
    put(printer, "fi");
}

/* The operands of a chain, however it is bracketed. `first` is whether `node` begins the chain. */
static void print_chain(struct printer *printer, const struct action_operator *row,
                        const struct ast *node, bool first)
{
    if (printer_gave_up(printer))
        return;
    if (node->kind == row->kind) {
        print_chain(printer, row, node->kids[0], first);
        print_chain(printer, row, node->kids[1], false);
        return;
    }
    size_t indent = printer->indent;
    if (!first && row->kind == AST_SEQUENCE) {
        put(printer, " ;");
        line_break(printer, 0);
    } else if (!first) {
        line_break(printer, 0);
        text_printf(printer->out, "%s ", row->text);
        indent += strlen(row->text) + 1;
    }
    print_indented(printer, node, row->level + 1, indent);
}

static void print_binary(struct printer *printer, const struct action_operator *row,
                         const struct ast *node)
{
    print_action(printer, node->kids[0], row->level + (node->kids[0]->kind != row->kind));
    line_break(printer, 0);
    put(printer, row->text);
    if (node->kind == AST_PARALLEL) {
        print_operand(printer, node->kids[2]);
        put(printer, " |]");
        line_break(printer, 0);
        print_action(printer, node->kids[1], row->level + 1);
    } else {
        put(printer, " ");
        print_indented(printer, node->kids[1], row->level + 1, column(printer));
    }
}

static void print_postfix(struct printer *printer, const struct action_operator *row,
                          const struct ast *node)
{
    const struct ast *action = node->kids[0];
    bool bare = action->kind != AST_WAIT && action->kind != AST_ASSIGN;
    print_action(printer, action, bare ? ACTION_POSTFIX : ACTION_ATOM + 1);
    if (column(printer) + strlen(row->text) > WIDTH - SHORT_OPERAND ||
        (node->count > 1 && node->kids[1]->count > 2))
        line_break(printer, STEP);
    else
        put(printer, " ");
    put(printer, row->text);
    if (node->kind == AST_DRIFT)
        text_printf(printer->out, " %s", drift_format((uint32_t)node->number).text);
    else if (node->kind == AST_OVERRUN)
        text_printf(printer->out, " %s", overrun_policy_name((enum overrun_policy)node->op));
    else
        print_operand(printer, node->kids[1]);
    if (node->count > 2)
        print_clause(printer, " since ", node->kids[2], EXPRESSION_SUM);
    if (node->kind == AST_COMPONENT && node->number)
        put(printer, " optional");
    print_label(printer, node);
}

static void print_operator(struct printer *printer, const struct ast *node)
{
    const struct action_operator *row = action_operator_of(node->kind);
    if (ast_is_associative(node->kind))
        print_chain(printer, row, node, true);
    else if (node->kind == AST_PARALLEL || node->kind == AST_INTERRUPT)
        print_binary(printer, row, node);
    else
        print_postfix(printer, row, node);
}

static void print_binder(struct printer *printer, const struct ast *node)
{
    if (node->kind == AST_VAR) {
        put(printer, "var ");
        print_declarations(printer, node->kids[0], ", ");
    } else if (node->kind == AST_MU) {
        put(printer, "mu ");
        print_name(printer, node->name);
    } else {
        text_printf(printer->out, "%s ", action_operator_of((enum ast_kind)node->op)->text);
        print_name(printer, node->name);
        put(printer, " : ");
        print_field(printer, node->kids[0]);
    }
    put(printer, " @");
    print_body(printer, node->kids[node->count - 1], ACTION_OPEN);
}

static void print_call(struct printer *printer, const struct ast *node)
{
    if (node->label) {
        put(printer, strcmp(node->label, "this") ? "" : "this.");
        print_name(printer, node->label);
        put(printer, ".");
    }
    print_name(printer, node->name);
    if (node->count || node->label)
        print_items(printer, "(", node, ")");
}

static void print_unbracketed(struct printer *printer, const struct ast *node)
{
    switch (node->kind) {
    case AST_SKIP:
    case AST_STOP:
        put(printer, node->kind == AST_SKIP ? "Skip" : "Stop");
        break;
    case AST_BEGIN:
        print_block(printer, node);
        break;
    case AST_CALL:
        print_call(printer, node);
        break;
    case AST_PREFIX:
        print_event(printer, node);
        put(printer, " ->");
        line_break(printer, 0);
        print_action(printer, node->kids[1], ACTION_PREFIX);
        break;
    case AST_GUARD:
        print_field(printer, node->kids[0]);
        put(printer, " &");
        print_body(printer, node->kids[1], ACTION_PREFIX);
        break;
    case AST_ASSIGN:
        print_data(printer, node->kids[0], EXPRESSION_ATOM);
        print_clause(printer, " := ", node->kids[1], EXPRESSION_OR);
        break;
    case AST_IF:
        print_if(printer, node);
        break;
    case AST_GUARDED:
        print_guarded(printer, node);
        break;
    case AST_VAR:
    case AST_MU:
    case AST_REPLICATED:
        print_binder(printer, node);
        break;
    case AST_WAIT:
        print_clause(printer, "wait ", node->kids[0], EXPRESSION_SUM);
        print_clause(printer, "..", node->kids[1], EXPRESSION_SUM);
        print_label(printer, node);
        break;
    default:
        print_operator(printer, node);
    }
}

static enum action_level level_of(const struct ast *node)
{
    const struct action_operator *row = action_operator_of(node->kind);
    if (row)
        return row->level;
    if (node->kind == AST_VAR || node->kind == AST_MU || node->kind == AST_REPLICATED)
        return ACTION_OPEN;
    return node->kind == AST_PREFIX || node->kind == AST_GUARD ? ACTION_PREFIX : ACTION_ATOM;
}

void print_action(struct printer *printer, const struct ast *node, enum action_level level)
{
    if (printer_gave_up(printer) ||
        (!printer->flat && node->kind != AST_BEGIN && try_line(printer, "", node, level)))
        return;
    if (level_of(node) >= level) {
        print_unbracketed(printer, node);
        return;
    }
    put(printer, "(");
    print_indented(printer, node, ACTION_OPEN, column(printer));
    put(printer, ")");
}
