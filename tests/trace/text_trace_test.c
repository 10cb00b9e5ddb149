/* The text reader, the writer and the bindings. */
#include "support/suite.h"
#include "trace/echo.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static bool gives(struct trace_request request, const char *trace, const char *expected)
{
    struct diag diag = {0};
    char *text = text_echo(request, trace, strlen(trace), &diag);
    const char *version = "#! format 1\n";
    bool same = !diag.failed && strncmp(text, version, strlen(version)) == 0 &&
                strcmp(text + strlen(version), expected) == 0;
    if (!same)
        fprintf(stderr, "got:\n%s%s\n", text, diag.text);
    free(text);
    return same;
}

static bool reads_as(const char *trace, const char *expected)
{
    return gives((struct trace_request){.with_fields = true}, trace, expected);
}

static bool is_kept(const char *trace)
{
    return reads_as(trace, trace);
}

static bool is_refused(const char *trace, const char *error)
{
    struct diag diag = {0};
    free(text_echo((struct trace_request){0}, trace, strlen(trace), &diag));
    bool refused = diag.failed && strstr(diag.text, error);
    if (!refused)
        fprintf(stderr, "got: %s\n", diag.text);
    return refused;
}

static void everything_reads_back(void)
{
    CU_ASSERT(is_kept(""));
    CU_ASSERT(is_kept("#! origin 2024-02-29T12:00:00.000000007Z\n"
                      "0ns start_peh A _ 0ns 10ms origin=-1.5ms open_ended=true pid=7 tid=8 cpu=0\n"
                      "4.000001ms handleAsyncEventCall A job=3 release=4ms\n"
                      "5ms lost 1.000000001s\n"
                      "#! damage \"a \\\"cut\\\" file\"\n"
                      "#! note \"by the way\"\n"
                      "6ms end pid=7\n"
                      "2s end\n"));
    CU_ASSERT(
        is_kept("1ms put -9223372036854775808 true null _ <1,<2ms>,{}> {1,2} \"a b\" by=B\n"));
    CU_ASSERT(is_kept("1ms \"end\" \"true\" 3 \"ms\" \"7up\" \"\" \"\\x1B[0m\" \"\\xFF\" Größe\n"));
    CU_ASSERT(is_kept("1ms app:tick .id=0xFFFFFFFFFFFFFFFF .n=-2 .\"a b\"=\"#x\"\n"));
}

static void spellings_do_not_matter(void)
{
    CU_ASSERT(reads_as("\xEF\xBB\xBF# a comment\r\n\r\n  0\ta  # too\r\n10 MS b 2 µs\r\n.5s\tend ",
                       "0ns a\n10ms b 2us\n500ms end\n"));
    CU_ASSERT(reads_as("\u00A01\u00A0µs\u00A0a\u00A0B\u00A0\"C\u00A0D\"\u00A0\n",
                       "1us a B \"C\u00A0D\"\n"));
    CU_ASSERT(reads_as("#!/usr/bin/env scjmon\n1500us \"c\" \"A\" < 1 , 0x10 > {2,1,2} +3\n",
                       "1.5ms c A <1,16> {1,2} 3\n"));
    CU_ASSERT(reads_as("0.000000001s a\n1.50000000000s a\n2000000000.5s a\n",
                       "1ns a\n1.5s a\n2000000000.5s a\n"));
    CU_ASSERT(gives((struct trace_request){.unit = 2000}, "3 a 3\n4 lost 5\n",
                    "6us a 3\n8us lost 10us\n"));
}

static void errors_have_a_place_and_a_cause(void)
{
    CU_ASSERT(is_refused("1ms a\n5 b\n", ":2:1: '5' has no unit"));
    CU_ASSERT(is_refused("1,5ms a\n", ":1:1: '1,5ms' has a comma"));
    CU_ASSERT(is_refused("1ms a 1,5ms\n", ":1:7: '1,5ms' has a comma"));
    CU_ASSERT(is_refused("2ms a\n1ms b\n", ":2:1: time goes backwards: 1ms is before 2ms"));
    CU_ASSERT(is_refused("-1ms a\n", ":1:1: time goes backwards"));
    CU_ASSERT(is_refused("0.1ns a\n", "finer than a nanosecond"));
    CU_ASSERT(is_refused("99999999999s a\n", "the limit is 73 years"));
    CU_ASSERT(is_refused("1ms\n", ":1:4: expected a channel"));
    CU_ASSERT(is_refused("1ms,a\n", ":1:4: expected a space"));
    CU_ASSERT(is_refused("2ms lost 1ms\n", ":1:10: this gap ends before it begins"));
    CU_ASSERT(is_refused("2ms lost\n", ":1:9: expected a time"));
    CU_ASSERT(is_refused("2ms end 3\n", ":1:9: 'end' takes no values"));
    CU_ASSERT(is_refused("1ms ä \"b\n", ":1:7: this quotation mark is never closed"));
    CU_ASSERT(is_refused("1ms a <1 2>\n", ":1:10: expected ',' or '>'"));
    CU_ASSERT(is_refused("1ms a 1.5\n", ":1:7: '1.5' is not a 64-bit integer"));
    CU_ASSERT(is_refused("1ms a 9223372036854775808\n", "is not a 64-bit integer"));
    CU_ASSERT(is_refused("1ms a 1 2 3 4 5 6 7 8 9\n", ":1:23: an event has at most 8 values"));
    CU_ASSERT(is_refused("1ms a <<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<\n", "nest more than 32 deep"));
    CU_ASSERT(is_refused("1ms a relase=1ms\n", "did you mean 'release'?"));
    CU_ASSERT(is_refused("1ms a pid=1 pid=2\n", ":1:13: 'pid' is given twice"));
    CU_ASSERT(is_refused("#! format 2\n", ":1:11: this format is newer"));
}

static bool binds(const char *name, struct binding_test test, const char *expected)
{
    const struct binding_test tests[] = {{"who", "main", {0}}, test};
    const struct binding binding = {"H", "call", name, tests, COUNT_OF(tests), {"a.yaml", 4, 1}};
    return gives((struct trace_request){.bindings = &binding, .binding_count = 1},
                 "1ms app:begin .id=0x10 .who=main\n2ms app:begin .id=17 .who=aux\n", expected);
}

#define UNBOUND "1ms app:begin\n2ms app:begin\n#! note \"a.yaml:4: a binding of H matches nothing: "

static void bindings_match_or_say_why_not(void)
{
    CU_ASSERT(binds("app:begin", (struct binding_test){"id", "16", {0}},
                    "1ms call H open_ended=true\n2ms app:begin\n"));
    CU_ASSERT(binds("app:begn", (struct binding_test){"id", "16", {0}},
                    UNBOUND "the trace has no event 'app:begn' (the nearest is 'app:begin'); it "
                            "has app:begin\"\n"));
    CU_ASSERT(binds("app:begin", (struct binding_test){"di", "16", {0}},
                    UNBOUND "'app:begin' has no field 'di'; it has id, who\"\n"));
    CU_ASSERT(binds("app:begin", (struct binding_test){"id", "3", {0}},
                    UNBOUND "no 'app:begin' has id = 3; the values are 0x10, 17\"\n"));
    CU_ASSERT(binds("app:begin", (struct binding_test){"id", "0x11", {0}},
                    UNBOUND "some 'app:begin' passes each test under 'where', but none passes "
                            "them all\"\n"));
}

static void one_event_may_stand_for_several(void)
{
    const struct binding bindings[] = {{.handler = "H", .channel = "release", .name = "go"},
                                       {.handler = "H", .channel = "call", .name = "go"}};
    CU_ASSERT(gives((struct trace_request){.bindings = bindings, .binding_count = 2}, "1ms go\n",
                    "1ms release H open_ended=true\n1ms call H open_ended=true\n"));

    /* They come in the order of the bindings, whatever each tests and however it is spelt. */
    const struct binding_test hex[] = {{"n", "0x1", {0}}, {"who", "main", {0}}},
                              truth[] = {{"who", "main", {0}}, {"n", "true", {0}}},
                              one = {"n", "1", {0}};
    const struct binding tested[] = {{"A", "call", "go", truth, 2, {0}},
                                     {"B", "call", "go", &one, 1, {0}},
                                     {"C", "call", "go", NULL, 0, {0}},
                                     {"D", "call", "go", hex, 2, {0}}};
    CU_ASSERT(gives((struct trace_request){.bindings = tested, .binding_count = COUNT_OF(tested)},
                    "1ms go .n=1 .who=main\n2ms go .n=\"1\" .who=main\n3ms go .n=2 .who=main\n",
                    "1ms call A open_ended=true\n1ms call B open_ended=true\n"
                    "1ms call C open_ended=true\n1ms call D open_ended=true\n"
                    "2ms call B open_ended=true\n2ms call C open_ended=true\n"
                    "3ms call C open_ended=true\n"));
}

int main(void)
{
    return RUN_SUITE("text_trace", TEST(everything_reads_back), TEST(spellings_do_not_matter),
                     TEST(errors_have_a_place_and_a_cause), TEST(bindings_match_or_say_why_not),
                     TEST(one_event_may_stand_for_several));
}
