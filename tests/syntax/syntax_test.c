/* The parser of both notations, the printer, and operations on trees. */
#include "support/suite.h"
#include "syntax/parser.h"
#include "syntax/printer.h"
#include "syntax/tree.h"

#include <stdio.h>
#include <string.h>

static struct arena arena;

/* Whatever parses must also survive printing. */
static struct ast *parse(const char *text, enum notation notation)
{
    struct diag diag = {0};
    struct ast *program = parse_program(&arena, (struct source){"m", text, notation, false}, &diag);
    struct text printed = {0};
    if (program)
        print_program(&printed, program);
    const struct ast *again =
        parse_program(&arena, (struct source){"printed", text_borrow(&printed), 0, false}, &diag);
    bool good = program && ast_equal(program, again);
    if (!good)
        printf("\n%s\n  %s\n%s", text, diag.text, text_borrow(&printed));
    text_release(&printed);
    CU_ASSERT_FATAL(good);
    return program;
}

static struct ast *action(const char *text)
{
    return parse(arena_printf(&arena, "process P = %s", text), NOTATION_TEXT)->kids[0]->kids[1];
}

static void expect_same(const struct ast *a, const struct ast *b, const char *text)
{
    if (!ast_equal(a, b))
        printf("\nmisread: %s\n", text);
    CU_ASSERT(ast_equal(a, b));
}

static void reads_as(const char *text, const char *plainly)
{
    expect_same(action(text), action(plainly), text);
}

static void program_reads_as(const char *text, const char *plainly)
{
    expect_same(parse(text, NOTATION_TEXT), parse(plainly, NOTATION_TEXT), text);
}

static const char *in_environment(const char *markup)
{
    return arena_printf(&arena, "\\begin{circus}\n%s\n\\end{circus}\n", markup);
}

static void latex_reads_as(const char *markup, const char *plainly)
{
    expect_same(parse(in_environment(markup), NOTATION_LATEX), parse(plainly, NOTATION_TEXT),
                markup);
}

static void refuses(const char *text, enum notation notation, const char *message)
{
    struct diag diag = {0};
    CU_ASSERT(!parse_program(&arena, (struct source){"m", text, notation, false}, &diag));
    if (!strstr(diag.text, message))
        printf("\nwanted: %s\n   got: %s\n", message, diag.text);
    CU_ASSERT(strstr(diag.text, message) != NULL);
}

static const char *repeated(const char *before, const char *part, int times, const char *after)
{
    struct text text = {0};
    text_add(&text, before);
    while (times--)
        text_add(&text, part);
    text_add(&text, after);
    const char *copy = arena_strdup(&arena, text_borrow(&text));
    text_release(&text);
    return copy;
}

static void actions_bind_in_order(void)
{
    reads_as("a -> A startby 1ms endby 2ms", "a -> ((A startby 1ms) endby 2ms)");
    reads_as("g & a -> h & A ; B", "(g & (a -> (h & A))) ; B");
    reads_as("A ; B /\\ C ; D", "(A ; B) /\\ (C ; D)");
    reads_as("A /\\ B [] C /\\ D", "(A /\\ B) [] (C /\\ D)");
    reads_as("A [] B |~| C [] D", "((A [] B) |~| C) [] D");
    reads_as("A [] B ||| C |~| D", "(A [] B) ||| (C |~| D)");
    reads_as("A [| S |] B ||| C || D", "((A [| S |] B) ||| C) || D");
    reads_as("A ||| B \\ S \\ T", "((A ||| B) \\ S) \\ T");
    reads_as("A \\ S || B", "(A \\ S) || B");
    reads_as("a -> mu X @ A ; X ||| B \\ S", "a -> (mu X @ (((A ; X) ||| B) \\ S))");
    reads_as("A ; var x : nat @ B [] C", "A ; (var x : nat @ (B [] C))");
    reads_as("||| i : 1..N @ A(i) ; B", "||| i : {1..N} @ (A(i) ; B)");
    reads_as("wait a + 1..2 * b startby c", "(wait (a + 1)..(2 * b)) startby c");
    reads_as("this.m() ; this.h.release()", "m ; h.release()");
    reads_as("wait (1ms..2ms)", "wait 1ms..2ms");
    reads_as("if a then A elif b then B else C fi", "if a then A else if b then B else C fi fi");
    CU_ASSERT(!ast_equal(action("A [] B |~| C"), action("A [] (B |~| C)")));
    CU_ASSERT(action("A ; B ; C")->kids[1]->kind == AST_SEQUENCE);
    CU_ASSERT(action("if g -> a -> A ; B [] h -> C fi")->count == 2);
}

static void expressions_bind_in_order(void)
{
    reads_as("x := a or b and not c == d + e * -f",
             "x := a or (b and (not (c == (d + (e * (-f))))))");
    reads_as("x := a - b - c", "x := (a - b) - c");
    reads_as("x := #s + 1 mod 2 div 3", "x := (#s) + ((1 % 2) / 3)");
    reads_as("a not in s & A", "(a notin s) & A");
    reads_as("x = 1 & A", "(x == 1) & A");
    reads_as("c!x + 1!y.z -> A", "c!(x + 1)!y!z -> A");
    reads_as("c.1.2!this.f -> A", "c!1!2!(this.f) -> A");
    reads_as("c?x:0..3?y:S -> A", "c?x:{0..3}?y:S -> A");
    reads_as("x := 0x10", "x := 16");
    CU_ASSERT(action("x := -5")->kids[1]->number == -5);
    CU_ASSERT(action("x := -(5)")->kids[1]->kind == AST_OPERATOR);
}

static void angles_compare_or_enclose(void)
{
    reads_as("s == <> & A", "(s == (<>)) & A");
    reads_as("<a, b>==s & A", "((<a, b>) == s) & A");
    reads_as("a < b and c > d & A", "((a < b) and (c > d)) & A");
    reads_as("c!<<1>,<>>->A", "c!(<(<1>), (<>)>) -> A");
    reads_as("x := s ^ <-1, (a > b)> ; A", "(x := (s ^ (<(-1), (a > b)>))) ; A");
}

static void definitions_end_where_the_next_begins(void)
{
    static const char *const bodies[] = {
        "B",      "wait x",          "x := <1>", "B startby 5", "B(1)",          "x := y",
        "B \\ S", "wait 1 as early", "x := (y)", "B endby d",   "B component c", "B latency 0"};
    static const char *const names[] = {"C",       "s",        "in",    "as",    "since",
                                        "latency", "optional", "state", "start", "C(x : nat)"};
    for (size_t i = 0; i < COUNT_OF(bodies); i++) {
        for (size_t j = 0; j < COUNT_OF(names); j++) {
            const struct ast *block = action(
                arena_printf(&arena, "begin A = %s %s = g & D @ A end", bodies[i], names[j]));
            CU_ASSERT_FATAL(block->kids[1]->count == 2);
            expect_same(block->kids[1]->kids[0]->kids[1], action(bodies[i]), bodies[i]);
            expect_same(block->kids[1]->kids[1]->kids[1], action("g & D"), names[j]);
        }
    }
}

static void most_keywords_are_names_elsewhere(void)
{
    static const char *const words[] = {"start", "period", "latency", "stop",  "set",
                                        "since", "in",     "wait",    "state", "begin",
                                        "var",   "class",  "as",      "mod"};
    for (size_t i = 0; i < COUNT_OF(words); i++) {
        const char *word = words[i];
        const struct ast *program =
            parse(arena_printf(&arena,
                               "channel %s : nat process P = %s?%s -> %s := %s + 1 ; %s!1 -> Skip",
                               word, word, word, word, word, word),
                  NOTATION_TEXT);
        CU_ASSERT(ast_is(program->kids[1]->kids[1]->kids[0], AST_PREFIX, word));
    }
    CU_ASSERT(ast_is(action("`my \\`handler\\` é`"), AST_CALL, "my `handler` é"));
    CU_ASSERT(ast_is(action("`end`"), AST_CALL, "end"));
    CU_ASSERT(ast_is(action("Régulateur'"), AST_CALL, "Régulateur'"));
}

static void durations_and_layout_vary(void)
{
    static const char *const spellings[] = {"1.5ms",  "1500us", "1500 µs",
                                            "1500μs", "1.5 MS", "0.0015s"};
    for (size_t i = 0; i < COUNT_OF(spellings); i++)
        CU_ASSERT(action(arena_printf(&arena, "wait %s", spellings[i]))->kids[0]->number ==
                  1500000);
    program_reads_as("\xEF\xBB\xBF-- note\r\nchannel\xC2\xA0"
                     "a\t{- b -}\r\nconst S = {-1}",
                     "channel a const S = { -1 }");
    program_reads_as("channel a, b : Int.Bool P(x : nat) = SKIP datatype T = r | g",
                     "channel a : int * bool channel b : int * bool process P = x : nat @ Skip "
                     "type T = {r, g}");
    program_reads_as("const A, B : time, C = 1", "const A : time const B : time const C = 1");
}

static void paragraphs_have_their_parts(void)
{
    const struct ast *program =
        parse("channel c : 0..3 * subject ID as memory\n"
              "periodic handler H = begin period P start 1ms state [a, b : nat]\n"
              "  initial = a : nat @ this.a := a  handleAsyncEvent = A.release() end\n"
              "safelet S = begin getSequencer = res return : sequencer @ return := newI Q() end",
              NOTATION_TEXT);
    const struct ast *channel = program->kids[0], *handler = program->kids[1];
    CU_ASSERT(channel->count == 2 && channel->number == 1 && !strcmp(channel->label, "memory"));
    CU_ASSERT(handler->op == ROLE_PERIODIC && handler->kids[0]->count == 2);
    CU_ASSERT(handler->kids[2]->number == 1000000 && ast_is(handler->kids[3], AST_NAME, "P"));
    CU_ASSERT(handler->place.line == 2 && handler->place.column == 18);
    const struct ast *call = handler->kids[1]->kids[1]->kids[1];
    CU_ASSERT(ast_is(call, AST_CALL, "release") && !strcmp(call->label, "A"));
    const struct ast *method = program->kids[2]->kids[1]->kids[0];
    CU_ASSERT(method->kids[0]->kids[0]->op == MODE_RES);
    CU_ASSERT(ast_is(method->kids[1]->kids[1], AST_NEW, "Q"));
}

static void errors_give_place_and_cause(void)
{
    static const char *const cases[][2] = {
        {"P = (a -> Skip\n\n", "m:1:11: expected ')' to close the '(' at 1:5, but the text ends"},
        {"P = begin\n A = a -> Skip\nend", "m:3:1: expected '@' and the main action"},
        {"P = if a then Skip\nQ = Skip", "m:2:1: expected 'fi' to close the 'if' at 1:5, not 'Q'"},
        {"P = a?x ; Skip", "m:1:9: expected '->' and an action after the event, not ';'"},
        {"P = a -> x = 1", "m:1:12: expected a paragraph"},
        {"P = begin @ x = 1 end", "an assignment is written ':='"},
        {"P = wait 1,5ms", "write a decimal point"},
        {"P = wait 1.5", "only a duration has a fraction"},
        {"P = wait 5min", "m:1:10: '5min' has an unknown unit"},
        {"P = wait 99999999999s", "is too long"},
        {"P = wait 1ms as late", "m:1:17: 'late' is not a kind of finding"},
        {"P = c?x.y -> Skip", "could be an input or an output"},
        {"P = a < b < c & Skip", "comparisons do not chain"},
        {"P = x := new C()", "newI, newM, newPR or newPM"},
        {"const N = 9223372036854775808", "does not fit in 64 bits"},
        {"chanel a", "m:1:1: no paragraph begins with 'chanel'; did you mean 'channel'?"},
        {"channel end", "m:1:9: expected a name, not the keyword 'end'"},
        {"channel é → b", "m:1:11: unexpected character '→'"},
        {"channel a\r\n\x1b", "m:2:1: unexpected character '\\x1"},
        {"const S = \"open\n", "m:1:11: this \" is not closed"},
        {"{- open", "m:1:1: this comment has no closing -}"},
        {"channel c : nat*nat*nat*nat*nat*nat*nat*nat*nat", "at most 8 fields"},
        {"P = begin state [n : nat | n > 0] @ Skip end", "state invariant"},
        {"aperiodic handler A = begin period 1ms end", "only a periodic handler"},
        {"class C = begin size = Skip end", "write 'size' as a function"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        refuses(cases[i][0], NOTATION_TEXT, cases[i][1]);
}

static void nesting_is_limited_but_length_is_not(void)
{
    static const char *const parts[][2] = {
        {"P = ", "("},         {"P = ", "a -> "},        {"P = A", " endby 1"},
        {"P = A", " /\\ A"},   {"P = ", "mu X @ "},      {"P = if a then A ", "elif a then A "},
        {"const C = ", "-"},   {"const C = ", "<"},      {"const C = 1", " + 1"},
        {"type T = ", "seq "}, {"channelset S = ", "("}, {"P = ", "begin @ "}};
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        const char *part = arena_printf(&arena, "%s ", parts[i][1]);
        refuses(repeated(parts[i][0], part, 20000, ""), NOTATION_TEXT,
                "nested more than 1000 deep");
    }
    CU_ASSERT(action(repeated("", "a -> ", 900, "Skip"))->kind == AST_PREFIX);
    CU_ASSERT(action(repeated("A", " || A", 20000, ""))->kind == AST_SHARING);
    CU_ASSERT(action(repeated("A", " ; A", 20000, ""))->kind == AST_SEQUENCE);
}

static void latex_is_the_same_grammar(void)
{
    latex_reads_as("\\circchannel in\\_1, x_{10} : \\nat \\cross \\seq \\num\\\\\n"
                   "\\circconst D = 0.5\\,\\mathrm{ms}, E = 20~\\mu s % \\unknown",
                   "channel in_1, x_10 : nat * seq int const D = 500us const E = 20us");
    latex_reads_as("\\circprocess P \\circdef n: ID \\circspot \\circbegin\\\\\\quad\n"
                   "\\circstate S == [a, b: \\nat \\\\ c : \\boolean]\\\\[1ex]\\t1\n"
                   "A = \\lcircguard a = 0 \\rcircguard \\circguard go!(s\\cat\\langle a\\rangle)"
                   "\\then (\\circwait 0\\upto b)\\circendby\\ 3\\circseq \\Stop\n"
                   "@ \\circif a \\in S \\cup T \\circthen A \\extchoice B\n"
                   "\\circelse a \\notin S \\longrightarrow Skip \\circfi \\circend",
                   "process P = n : ID @ begin state [a, b : nat ; c : bool]\n"
                   "A = a == 0 & go!(s ^ <a>) -> (wait 0..b) endby 3 ; Stop\n"
                   "@ if a in union(S, T) -> (A [] B) [] a notin S -> Skip fi end");
    latex_reads_as("P \\circdef A \\lpar \\{x\\} | \\lchanset c.1 \\rchanset | \\{\\} \\rpar B\n"
                   "\\lpar \\{\\} | \\lchanset \\ldots \\rchanset | \\{\\} \\rpar C \\circhide S",
                   "P = ((A [| {| c.1 |} |] B) || C) \\ S");
    latex_reads_as(
        "\\circsafelet\\ S \\circdef \\ldots\\\\ \\circperiodic\\ H \\circdef \\circbegin"
        "\\circstart~0~\\circperiod ~P \\circhandleAsyncEvent \\circdef release() \\circend",
        "periodic handler H = begin start 0 period P handleAsyncEvent = release() end");
}

static void a_displayed_recursion_ends_at_a_parallel(void)
{
    latex_reads_as("P = \\circmu X @ \\circblockbegin A \\circblockend \\interleave B",
                   "P = (mu X @ A) ||| B");
    latex_reads_as("P = \\circmu X @ \\circblockbegin A \\circblockend \\circseq X",
                   "P = mu X @ (A ; X)");
    latex_reads_as("P = \\circmu X @ (A) \\interleave B", "P = mu X @ (A ||| B)");
}

static void prose_is_passed_over(void)
{
    const struct ast *program = parse(
        "100\\% \\odd{prose} % \\begin{circus} no\n\\verb+\\begin{circus}+\n"
        "\\begin{verbatim}\\begin{circus} no \\end{verbatim}\n"
        "\\begin{circus}\\circchannel a\\end{circus} and \\begin{axdef} f : \\pfun \\end{axdef}\n"
        "\\begin{circus}\n  \\circchannel b\\end{circus}\\end{document}\\begin{circus} no",
        NOTATION_LATEX);
    CU_ASSERT_FATAL(program->count == 2);
    CU_ASSERT(program->kids[1]->place.line == 6 && program->kids[1]->place.column == 16);
    refuses("Only prose.", NOTATION_LATEX, "m:1:1: there is no \\begin{circus}");
    refuses("\n\\begin{circus} \\circchannel a", NOTATION_LATEX,
            "m:2:1: this environment has no \\end");
    refuses(in_environment("P = A \\extchoise B"), NOTATION_LATEX,
            "m:2:7: unknown macro \\extchoise; did you mean \\extchoice?");
}

static void printing_breaks_only_long_lines(void)
{
    static const char text[] =
        "channel request : subject ID * nat\n"
        "\n"
        "process Server = begin\n"
        "  state [served, refused : nat]\n"
        "  Short = request?who?x:(x < 3) -> (reply!who!(x + 1) -> Skip) startby 1.5ms\n"
        "  @ mu X @\n"
        "    (served < 1000) & request?who?number -> served := served + number ; Short ; X\n"
        "    [] (served >= 1000) & request?who?number -> refused := refused + 1 ; X\n"
        "end\n";
    struct text printed = {0};
    print_program(&printed, parse(text, NOTATION_TEXT));
    CU_ASSERT_STRING_EQUAL(text_borrow(&printed), text);
    text_release(&printed);
}

static void substitution_respects_scope(void)
{
    static const char *const cases[][2] = {
        {"c!x?x!x -> wait x", "c!7?x!x -> wait x"},
        {"(c?x -> Skip) endby x ; wait x", "(c?x -> Skip) endby 7 ; wait x"},
        {"(c?x -> Skip [] Skip) ; wait x", "(c?x -> Skip [] Skip) ; wait 7"},
        {"(var x : 0..x @ wait x) ; wait x", "(var x : 0..7 @ wait x) ; wait 7"},
        {"||| x : {x} @ wait x", "||| x : {7} @ wait x"},
    };
    struct ast *seven = ast_number(&arena, AST_NUMBER, NOWHERE, 7);
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct ast *before = action(cases[i][0]),
                   *after = ast_substitute(&arena, before, "x", seven);
        expect_same(after, action(cases[i][1]), cases[i][0]);
        CU_ASSERT(ast_uses(before, "x") && !ast_uses(after, "x"));
    }
}

static void an_expression_keeps_its_place(void)
{
    struct diag diag = {0};
    struct place start = {"spec.yaml", 4, 10};
    CU_ASSERT(parse_expression(&arena, "{1, 2}", start, false, &diag)->count == 2);
    CU_ASSERT(!parse_expression(&arena, "1 2", start, false, &diag));
    CU_ASSERT_STRING_EQUAL(diag.text, "spec.yaml:4:12: expected an operator, not '2'");
}

static void rates_and_fractions_are_literals(void)
{
    const struct ast *length = action("wait 256/48000s")->kids[0];
    CU_ASSERT(length->kind == AST_DURATION && length->number == 5333333);
    CU_ASSERT_EQUAL(length->fraction, 0x55555556);
    reads_as("wait 100 Hz", "wait 10ms");
    reads_as("wait 1/60s * 2", "wait (1/60s) * 2");
    reads_as("wait 2 * (1/60s)", "wait 2*(1/60 s)");
    reads_as("wait -60Hz", "wait -(60Hz)");
    reads_as("c!1/60s!1.5kHz -> Skip", "c!(1/60s)!(1.5kHz) -> Skip");
    reads_as("n := P*3/2ms", "n := (P * 3) / 2ms");
    reads_as("n := 6/2", "n := 6 / 2");
    refuses("process P = wait 1/0s", NOTATION_TEXT, "1:18: '1/0s' divides by zero");
    refuses("process P = wait 0 Hz", NOTATION_TEXT, "1:18: '0Hz' has no period");
}

static void drift_and_overrun_are_postfix(void)
{
    CU_ASSERT_EQUAL(action("A drift 0.5 PPM")->number, 500);
    reads_as("a -> A drift 1% overrun skip ; B", "(a -> ((A drift 10000ppm) overrun skip)) ; B");
    CU_ASSERT(!ast_equal(action("A overrun skip"), action("A overrun restart")));
    latex_reads_as("\\circprocess P \\circdef (\\circwait 60\\,\\mathrm{Hz}) \\circdrift 1\\,\\% "
                   "\\circoverrun restart",
                   "process P = (wait 60Hz) drift 1% overrun restart");
    refuses("process P = A drift 50", NOTATION_TEXT, "1:21: '50' has no unit");
    refuses("process P = A drift -5ppm", NOTATION_TEXT, "without a sign");
    refuses("process P = A drift D", NOTATION_TEXT, "1:21: expected a share");
    refuses("process P = A overrun drop", NOTATION_TEXT, "1:23: expected 'skip' or 'restart'");
}

static void their_words_are_names_elsewhere(void)
{
    program_reads_as(
        "channel drift, overrun : nat const ppm = 1 const Hz = 2 process P = begin "
        "A = drift?skip -> overrun!skip % ppm -> restart drift = wait 0 Hz(x : nat) = A "
        "overrun(restart : nat) = drift restart = wait 0 Hz = overrun(Hz) @ drift ; drift end",
        "channel `drift`, `overrun` : nat const `ppm` = 1 const `Hz` = 2 process P = begin "
        "A = `drift`?skip -> `overrun`!skip % ppm -> restart `drift` = wait 0 `Hz`(x : nat) = A "
        "`overrun`(restart : nat) = `drift` restart = wait 0 `Hz` = `overrun`(Hz) @ drift ; drift "
        "end");
}

int main(void)
{
    int status = RUN_SUITE(
        "syntax", TEST(rates_and_fractions_are_literals), TEST(drift_and_overrun_are_postfix),
        TEST(their_words_are_names_elsewhere), TEST(actions_bind_in_order),
        TEST(expressions_bind_in_order), TEST(angles_compare_or_enclose),
        TEST(definitions_end_where_the_next_begins), TEST(most_keywords_are_names_elsewhere),
        TEST(durations_and_layout_vary), TEST(paragraphs_have_their_parts),
        TEST(errors_give_place_and_cause), TEST(nesting_is_limited_but_length_is_not),
        TEST(latex_is_the_same_grammar), TEST(a_displayed_recursion_ends_at_a_parallel),
        TEST(prose_is_passed_over), TEST(printing_breaks_only_long_lines),
        TEST(substitution_respects_scope), TEST(an_expression_keeps_its_place));
    arena_release(&arena);
    return status;
}
