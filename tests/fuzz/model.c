#include "fuzz/model.h"

#include "syntax/printer.h"
#include "syntax/tree.h"
#include "types/types.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void check_round_trip(struct arena *arena, const struct ast *program)
{
    struct text printed = {0};
    struct diag diag = {0};
    print_program(&printed, program);
    const struct ast *again = parse_program(
        arena, (struct source){"printed", text_borrow(&printed), NOTATION_TEXT, false}, &diag);
    /* The printer brackets chains anew, which can take a tree that is at the limit past it. */
    if (!ast_equal(program, again) && !strstr(diag.text, "nested more than")) {
        fprintf(stderr, "this parses to another tree: %s\n%s", diag.text, text_borrow(&printed));
        abort();
    }
    text_release(&printed);
}

void fuzz_model(const uint8_t *data, size_t size, enum notation notation)
{
    struct arena arena = {0};
    struct diag diag = {0};
    char *text = memcpy(xcalloc(size + 1, 1), data, size);
    struct ast *program =
        parse_program(&arena, (struct source){"input", text, notation, false}, &diag);
    free(text);
    if (program) {
        check_round_trip(&arena, program);
        if (types_check(program, (int64_t)(size % 2), &diag))
            check_round_trip(&arena, program);
    }
    if ((!program || diag.failed) && strncmp(diag.text, "input:", strlen("input:")) != 0) {
        fprintf(stderr, "this error has no place: %s\n", diag.text);
        abort();
    }
    arena_release(&arena);
}
