/* Prints paragraphs. */
#include "syntax/layout.h"
#include "syntax/tree.h"

static void print_channel_fields(struct printer *printer, const struct ast *node)
{
    for (size_t i = 0; i < node->count; i++) {
        put(printer, i ? " * " : " : ");
        print_clause(printer, node->number == (int64_t)i ? "subject " : "", node->kids[i],
                     EXPRESSION_OPEN);
    }
    print_label(printer, node);
}

static void print_type_definition(struct printer *printer, const struct ast *type)
{
    bool names = type->kind == AST_ENUM_TYPE && type->count > 1;
    for (size_t i = 0; i < (names ? type->count : 1); i++)
        print_clause(printer, i ? " | " : " = ", names ? type->kids[i] : type, EXPRESSION_OPEN);
}

static void print_paragraph(struct printer *printer, const struct ast *node)
{
    static const char *const keywords[] = {
        [AST_CHANSET_DEF] = "channelset", [AST_CONST] = "const", [AST_TYPE_DEF] = "type",
        [AST_FUNCTION] = "function",      [AST_CLASS] = "class", [AST_DEFINE] = "process"};
    put(printer,
        node->kind == AST_SCJ ? role_keyword((enum ast_role)node->op) : keywords[node->kind]);
    put(printer, " ");
    if (node->kind == AST_DEFINE) {
        print_definition(printer, node);
        return;
    }
    print_name(printer, node->name);
    switch (node->kind) {
    case AST_CHANSET_DEF:
    case AST_TYPE_DEF:
        print_type_definition(printer, node->kids[0]);
        break;
    case AST_CONST:
        print_clause(printer, " : ", node->kids[0], EXPRESSION_OPEN);
        print_clause(printer, " = ", node->kids[1], EXPRESSION_OPEN);
        break;
    case AST_FUNCTION:
        put(printer, "(");
        print_declarations(printer, node->kids[0], ", ");
        print_clause(printer, ") = ", node->kids[1], EXPRESSION_OPEN);
        break;
    default:
        put(printer, " = ");
        print_block(printer, node);
    }
}

/* Declares in one line the channels from `first` on that are alike, and returns the last's index.
 */
static size_t print_channels(struct printer *printer, const struct ast *program, size_t first)
{
    size_t last = first;
    put(printer, "channel ");
    print_name(printer, program->kids[first]->name);
    while (last + 1 < program->count && printer->out->length - printer->line_start < WIDTH / 2) {
        struct ast next = *program->kids[last + 1];
        next.name = program->kids[first]->name;
        if (!ast_equal(&next, program->kids[first]))
            break;
        put(printer, ", ");
        print_name(printer, program->kids[++last]->name);
    }
    print_channel_fields(printer, program->kids[first]);
    return last;
}

void print_program(struct text *out, const struct ast *program)
{
    struct printer printer = {.out = out};
    for (size_t i = 0; i < program->count; i++) {
        const struct ast *node = program->kids[i];
        if (i && (node->kind >= AST_CLASS || node->kind != program->kids[i - 1]->kind))
            put(&printer, "\n");
        printer.line_start = out->length;
        if (node->kind == AST_CHANNEL)
            i = print_channels(&printer, program, i);
        else
            print_paragraph(&printer, node);
        put(&printer, "\n");
    }
}

void print_inline(struct text *out, const struct ast *node)
{
    struct printer printer = {.out = out, .flat = true};
    if (node->kind >= AST_CHANSET)
        print_data(&printer, node, EXPRESSION_OPEN);
    else
        print_action(&printer, node, ACTION_OPEN);
}
