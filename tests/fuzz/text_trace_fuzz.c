/* Whatever is accepted as a text trace is written so that it reads back as the same. */
#include "fuzz/fuzz.h"
#include "trace/echo.h"

#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const struct binding_test test = {.field = "id", .value = "1"};
    static const struct binding binding = {
        .handler = "H", .channel = "call", .name = "app:tick", .tests = &test, .test_count = 1};
    struct trace_request bound = {.bindings = &binding, .binding_count = 1, .unit = 1000};
    free(text_echo(bound, data, size, &(struct diag){0}));

    struct trace_request plain = {.with_fields = true};
    struct diag diag = {0};
    char *first = text_echo(plain, data, size, &diag);
    if (!diag.failed) {
        char *second = text_echo(plain, first, strlen(first), &diag);
        if (diag.failed || strcmp(first, second) != 0)
            abort();
        free(second);
    }
    free(first);
    return 0;
}
