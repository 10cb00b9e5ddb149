#include "explore/captions.h"

#include "base/drift.h"
#include "base/printable.h"
#include "explore/survey.h"

enum {
    LONGEST_PHRASE = 200 /* bytes, after which an expression is cut short */
};

struct caption {
    struct text *out;
    const struct network *network;
    const struct automaton *automaton;
    struct text phrase;
};

/* An operator stands between its operands, and a function before them. */
static const struct {
    const char *name;
    bool is_operator;
} spellings[] = {[EXPR_IF] = {"if"},
                 [EXPR_AND] = {"and", true},
                 [EXPR_OR] = {"or", true},
                 [EXPR_OBSERVED] = {"observed"},
                 [EXPR_EQUAL] = {"==", true},
                 [EXPR_IN] = {"in", true},
                 [EXPR_NOT] = {"not"},
                 [EXPR_LESS] = {"<", true},
                 [EXPR_ADD] = {"+", true},
                 [EXPR_SUBTRACT] = {"-", true},
                 [EXPR_MULTIPLY] = {"*", true},
                 [EXPR_DIVIDE] = {"/", true},
                 [EXPR_MODULO] = {"mod", true},
                 [EXPR_MIN] = {"min"},
                 [EXPR_MAX] = {"max"},
                 [EXPR_RANGE] = {"..", true},
                 [EXPR_SIZE] = {"#"},
                 [EXPR_ITEM] = {"item"},
                 [EXPR_REPLACE] = {"replace"},
                 [EXPR_CONCAT] = {"^", true},
                 [EXPR_HEAD] = {"head"},
                 [EXPR_LAST] = {"last"},
                 [EXPR_TAIL] = {"tail"},
                 [EXPR_FRONT] = {"front"},
                 [EXPR_TAKE] = {"take"},
                 [EXPR_TAKE_LAST] = {"takeLast"},
                 [EXPR_REVERSE] = {"reverse"},
                 [EXPR_ELEMS] = {"elems"},
                 [EXPR_UNION] = {"union"},
                 [EXPR_INTER] = {"inter"},
                 [EXPR_DIFF] = {"diff"}};

static void add_expr(struct caption *caption, const struct expr *expr, bool is_operand);

static void add_operands(struct caption *caption, const struct expr *expr, const char *open,
                         const char *close)
{
    text_add(&caption->phrase, open);
    for (uint32_t i = 0; i < expr->count && caption->phrase.length < LONGEST_PHRASE; i++) {
        text_add(&caption->phrase, i ? ", " : "");
        add_expr(caption, expr->operands[i], false);
    }
    text_add(&caption->phrase, close);
}

static void add_infix(struct caption *caption, const struct expr *expr, const char *name,
                      bool is_operand)
{
    text_add(&caption->phrase, is_operand ? "(" : "");
    add_expr(caption, expr->operands[0], true);
    text_printf(&caption->phrase, " %s ", name);
    add_expr(caption, expr->operands[1], true);
    text_add(&caption->phrase, is_operand ? ")" : "");
}

static void add_negation(struct caption *caption, const struct expr *expr, bool is_operand)
{
    const struct expr *denied = expr->operands[0];
    if (denied->kind == EXPR_NOT)
        add_expr(caption, denied->operands[0], is_operand);
    else if (denied->kind == EXPR_EQUAL || denied->kind == EXPR_LESS || denied->kind == EXPR_IN)
        add_infix(caption, denied,
                  denied->kind == EXPR_EQUAL  ? "!="
                  : denied->kind == EXPR_LESS ? ">="
                                              : "notin",
                  is_operand);
    else {
        text_add(&caption->phrase, "not ");
        add_expr(caption, denied, true);
    }
}

static void add_expr(struct caption *caption, const struct expr *expr, bool is_operand)
{
    struct text *phrase = &caption->phrase;
    if (phrase->length >= LONGEST_PHRASE)
        return;
    switch (expr->kind) {
    case EXPR_CONSTANT:
        if (expr->value.kind == VALUE_TIME && expr->value.number >= TIME_LIMIT)
            text_add(phrase, "forever");
        else
            value_format(phrase, expr->value, caption->network->symbols);
        break;
    case EXPR_VARIABLE:
        text_add(phrase, caption->automaton->variable_names[expr->index]);
        break;
    case EXPR_FIELD:
    case EXPR_ARGUMENT:
        text_printf(phrase, "$%u", expr->index + 1);
        break;
    case EXPR_NOW:
        text_add(phrase, "now");
        break;
    case EXPR_SEQUENCE:
        add_operands(caption, expr, "<", ">");
        break;
    case EXPR_SET:
        add_operands(caption, expr, "{", "}");
        break;
    case EXPR_NOT:
        add_negation(caption, expr, is_operand);
        break;
    default:
        if (spellings[expr->kind].is_operator) {
            add_infix(caption, expr, spellings[expr->kind].name, is_operand);
        } else {
            text_add(phrase, expr->kind == EXPR_APPLY ? expr->name : spellings[expr->kind].name);
            add_operands(caption, expr, "(", ")");
        }
    }
}

static void end_phrase(struct caption *caption)
{
    struct text *phrase = &caption->phrase;
    if (!phrase->length)
        return;
    bool is_cut = phrase->length >= LONGEST_PHRASE;
    if (is_cut)
        phrase->bytes[phrase->length = LONGEST_PHRASE] = '\0';
    text_add_printable(caption->out, phrase->bytes);
    text_add(caption->out, is_cut ? "...\n" : "\n");
    text_clear(phrase);
}

static void add_timer(struct text *text, uint32_t timer)
{
    if (timer < FIRST_TIMER)
        text_add(text, "now");
    else
        text_printf(text, "t%u", timer - FIRST_TIMER + 1);
}

static void add_event(struct caption *caption, const struct edge *edge)
{
    struct text *phrase = &caption->phrase;
    text_add(phrase, symbols_name(caption->network->symbols, edge->channel->name));
    for (uint32_t i = 0; i < edge->channel->count; i++) {
        const struct expr *given = edge_gives(edge, (int)i);
        if (given) {
            text_add(phrase, "!");
            add_expr(caption, given, true);
        } else {
            text_printf(phrase, "?$%u", i + 1);
        }
    }
    if (edge->performer)
        text_printf(phrase, " by %s", symbols_name(caption->network->symbols, edge->performer));
    text_add(phrase, edge->kind == EDGE_SILENT ? " (unobserved)" : "");
}

static void add_start(struct caption *caption, const struct op *op)
{
    add_timer(&caption->phrase, op->target);
    text_add(&caption->phrase, " := ");
    if (op->since)
        add_expr(caption, op->since, true);
    else
        add_timer(&caption->phrase, op->source);
    if (op->most || op->expr->kind != EXPR_CONSTANT || op->expr->value.kind != VALUE_TIME ||
        op->expr->value.number) {
        text_add(&caption->phrase, " + ");
        add_expr(caption, op->expr, true);
    }
    if (op->most) {
        text_add(&caption->phrase, "..");
        add_expr(caption, op->most, true);
    }
    if (op->drift)
        text_printf(&caption->phrase, " drift %s", drift_format(op->drift).text);
}

/* What the event already shows, and the forgetting of dead variables, are left out. */
static void add_op(struct caption *caption, const struct edge *edge, const struct op *op)
{
    struct text *phrase = &caption->phrase;
    const char *const *names = caption->automaton->variable_names;
    switch (op->kind) {
    case OP_MATCH:
        if (op->target != PERFORMER_FIELD && op->expr != edge_gives(edge, (int)op->target) &&
            op->expr->kind != EXPR_CONSTANT) {
            text_printf(phrase, "[$%u == ", op->target + 1);
            add_expr(caption, op->expr, true);
            text_add(phrase, "]");
        }
        break;
    case OP_REQUIRE:
    case OP_ADMIT:
        text_add(phrase, "[");
        add_expr(caption, op->expr, false);
        text_add(phrase, "]");
        break;
    case OP_CHOOSE:
        break;
    case OP_ASSIGN:
    case OP_PICK:
        if (op->expr->kind != EXPR_CONSTANT || op->expr->value.kind != VALUE_UNKNOWN) {
            text_printf(phrase, "%s := %s", names[op->target],
                        op->kind == OP_PICK ? "one of " : "");
            add_expr(caption, op->expr, false);
        }
        break;
    case OP_SWAP:
        text_printf(phrase, "swap the two copies of %s", names[op->target]);
        break;
    case OP_START:
        add_start(caption, op);
        break;
    case OP_ORDER:
        text_add(phrase, "[");
        add_timer(phrase, op->target);
        text_add(phrase, op->distance ? " < " : " <= ");
        add_timer(phrase, op->source);
        text_add(phrase, "]");
        break;
    case OP_CATCH_UP:
        text_add(phrase, "now := max(now, ");
        add_timer(phrase, op->source);
        text_add(phrase, ")");
        break;
    }
}

void caption_edge(struct text *out, const struct network *network, const struct edge *edge,
                  const struct automaton *automaton)
{
    struct caption caption = {.out = out, .network = network, .automaton = automaton};
    if (edge->channel) {
        add_event(&caption, edge);
    } else if (edge->kind == EDGE_EXPIRY) {
        text_add(&caption.phrase, "at ");
        add_timer(&caption.phrase, edge->wait.timer);
    }
    end_phrase(&caption);
    for (uint32_t i = 0; i < edge->op_count; i++) {
        add_op(&caption, edge, &edge->ops[i]);
        end_phrase(&caption);
    }
    text_release(&caption.phrase);
}

void caption_location(struct text *out, const struct location *location)
{
    for (uint32_t i = 0; i < location->running_count; i++) {
        const struct bound *bound = location->running[i].bound;
        text_add(out, bound->is_wait ? "until " : bound->pins ? "pinned to " : "by ");
        add_timer(out, location->running[i].timer);
        if (bound->slack && bound->slack < TIME_FOREVER)
            text_printf(out, " + %s", duration_format(bound->slack).text);
        if (bound->slack < TIME_FOREVER)
            text_printf(out, ": %s", finding_kind_name(bound->kind));
        text_add(out, "\n");
    }
    text_add(out, location->terminated ? "ended\n" : "");
}
