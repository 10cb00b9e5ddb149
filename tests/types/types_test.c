/* The checker of names and types. */
#include "support/suite.h"
#include "syntax/parser.h"
#include "syntax/printer.h"
#include "types/types.h"

#include <stdio.h>
#include <string.h>

static struct arena arena;

static const char declarations[] =
    "channel a channel c : nat channel two : ID * bool channel at : time channel boxed : Box "
    "channelset S = {| a, c.1 |} type Colour = red | green type Small = 0..3 "
    "const D = 5ms const N = 3 const Z = 0 const Open : time const Paper : nat = 2ms "
    "function twice(x : nat) = 2 * x class Box = begin state [size : nat ; items : seq nat] end\n";

/* `message` is NULL for a program that is right. */
static struct ast *judge(const char *text, int64_t unit, const char *message)
{
    struct diag diag = {0};
    struct ast *program =
        parse_program(&arena, (struct source){"m", text, NOTATION_TEXT, false}, &diag);
    bool passed = program && types_check(program, unit, &diag);
    bool good = message ? program && !passed && strstr(diag.text, message) : passed;
    if (!good)
        printf("\n%.600s\nwanted: %s\n   got: %s\n", text, message ? message : "no error",
               diag.text);
    CU_ASSERT(good);
    return program;
}

/* The action begins line 3. */
static struct ast *judge_action(const char *action, int64_t unit, const char *message)
{
    struct ast *program = judge(
        arena_printf(&arena,
                     "%sprocess P = id : ID @ begin state [n : nat ; t : time ; s : seq nat ; "
                     "ids : set ID ; box : Box] Get = res r : nat @ r := 1 @\n%s end",
                     declarations, action),
        unit, message);
    CU_ASSERT_FATAL(program != NULL);
    return program ? program->kids[program->count - 1]->kids[1]->kids[2] : NULL;
}

static void accepts_what_is_clear(void)
{
    static const char *const actions[] = {
        "wait 0..D ; wait Z ; wait N * D + twice(N) * 1ms ; wait D / 2 ; wait forever",
        "n := D ; wait n ; wait Paper ; at?x -> n := x",
        "two -> two!id -> two?who?flag -> flag & a -> Skip",
        "s := <> ; s := takeLast(s ^ <1>, 3) ; n := s(1) + head(s) + #s + card(ids) + max(s)",
        "ids := union({}, {id, red, \"x\", null}) ; id in ids and n in {1..3} and n in s & Skip",
        "box := newM Box(1, <>) ; box.size := this.n ; box := null ; boxed!box -> Skip",
        "c?x:{1, 2} -> c?y:(y > x) -> two?z:Colour -> c!any -> Get(n)",
        "(c?x -> Skip) startby D ; c!x -> Skip",
        "(c?x -> Skip [] a -> c?x -> Skip) ; (c?y -> Skip ||| Skip) ; c!(x + y) -> Skip",
        "(||| i : Small @ c!i -> Skip) [| {| S, two.id |} |] P(id) \\ S",
        "var n : bool @ n := observed(t) ; this.n := 1",
        "Skip endby D since now - t latency 0 component id",
    };
    for (size_t i = 0; i < COUNT_OF(actions); i++)
        judge_action(actions[i], 0, NULL);
    judge("process P = Q(ID) const ID = later + 1ms const later = 1ms Q = t : time @ P", 0, NULL);
    judge("function f(n : nat) = if n == 0 then 1 else n * f(n - 1) const C = f(3)", 0, NULL);
    judge("type A = on | off type B = off | unknown function min(x : nat) = x const M = min(1)", 0,
          NULL);
}

static void refuses_wrong_names(void)
{
    static const char *const cases[][2] = {
        {"a -> missing -> Skip", "m:3:6: unknown channel 'missing'; declare it"},
        {"tow -> Skip", "m:3:1: unknown channel 'tow'; did you mean 'two'?"},
        {"wait Papre", "m:3:6: unknown name 'Papre'; did you mean 'Paper'?"},
        {"Gte(n)", "unknown action or process 'Gte'; did you mean 'Get'?"},
        {"var x : Color @ Skip", "unknown type 'Color'; did you mean 'Colour'?"},
        {"n := haed(s)", "unknown function 'haed'; did you mean 'head'?"},
        {"n := box.sise", "'box' has no field 'sise'; did you mean 'size'?"},
        {"a ; Skip", "'a' is a channel, not an action; write 'a -> Skip'"},
        {"Get -> Skip", "'Get' is an action, not a channel"},
        {"S -> Skip", "'S' is a channel set, not a channel"},
        {"Skip \\ a", "write {| a |}"},
        {"wait Open", "m:3:6: the constant 'Open' has no value"},
        {"(c?x -> Skip [] a -> Skip) ; c!x -> Skip",
         "m:3:32: unknown name 'x' here: it is declared or input elsewhere"},
        {"c?x -> Skip ||| c!x -> Skip", "m:3:19: unknown name 'x'"},
        {"(mu X @ c?x -> Skip) ; c!x -> Skip", "unknown name 'x'"},
        {"(mu X @ Skip) ; X", "unknown action or process 'X'"},
        {"c?now -> Skip", "'now' is built in"},
        {"var x, x : nat @ Skip", "m:3:8: 'x' is already declared, at m:3"},
        {"A.release()", "only an SCJ paragraph"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        judge_action(cases[i][0], 0, cases[i][1]);
    judge("channel a\nchannel a", 0, "m:2:9: 'a' is already declared, at m:1");
    judge("const A = B const B = A", 0, "'A' is defined in terms of itself");
    judge("type T = seq T", 0, "'T' is defined in terms of itself");
    judge("channelset S = {| S |}", 0, "'S' is defined in terms of itself");
    judge("function f(x : nat) = C const C = x", 0, "unknown name 'x'");
    judge("const C = now", 0, "cannot depend on 'now'");
}

static void refuses_wrong_types(void)
{
    static const char *const cases[][2] = {
        {"c!true -> Skip", "m:3:3: the channel 'c' needs a number, but 'true' is a boolean"},
        {"two!id!1 -> Skip", "field 2 of 'two' needs a boolean, but '1' is a number"},
        {"c?x?y -> Skip", "the channel 'c' has only 1 field"},
        {"a!1 -> Skip", "the channel 'a' carries no values"},
        {"Skip \\ {| two.1 |}", "field 1 of 'two' needs an identifier"},
        {"n & Skip", "a guard needs a boolean, but 'n' is a number"},
        {"s := <true>", "needs a sequence of numbers, but '<true>' is a sequence of booleans"},
        {"s := s ^ 1", "'^' needs a sequence, but '1' is a number"},
        {"n == id & Skip", "'==' needs a number, but 'id' is an identifier"},
        {"n in ids & Skip", "'in' needs an identifier"},
        {"c?x:3 -> Skip", "needs a set of numbers"},
        {"wait D * D", "two times cannot be multiplied"},
        {"n := n / 0", "divides by zero"},
        {"n := s(D)", "an index needs a number, but 'D' is a time"},
        {"N := 1", "'N' is not a variable, so it cannot be assigned"},
        {"id := null", "'id' is not a variable"},
        {"Get(1)", "'1' is not a variable, so it cannot take a result"},
        {"P", "'P' takes 1 argument, not 0"},
        {"box := newI Small()", "'Small' is not a class"},
        {"n := n.size", "needs an object"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        judge_action(cases[i][0], 0, cases[i][1]);
    judge("channel a class C = begin initial = a -> Skip end", 0, "can only assign");
}

static void a_bare_number_is_a_time_only_with_a_unit(void)
{
    static const char *const actions[] = {"wait 5",        "wait 2..5ms", "Skip endby N",
                                          "t := 1",        "wait 1 + D",  "t < 5 & Skip",
                                          "at!3 -> Skip",  "wait #s",     "t in {1, 2} & Skip",
                                          "wait max(1, D)"};
    for (size_t i = 0; i < COUNT_OF(actions); i++) {
        judge_action(actions[i], 0, "is used as a time, but has no unit");
        judge_action(actions[i], 1000000, NULL);
    }
}

static void settles_what_the_parser_cannot(void)
{
    CU_ASSERT(judge_action("s := box.items", 0, NULL)->kids[1]->number == 1);
    struct text text = {0};
    print_inline(&text, judge_action("c!box.size -> c?x:Small -> two?y:Colour -> Skip", 0, NULL));
    CU_ASSERT_STRING_EQUAL(text_borrow(&text),
                           "c!(box.size) -> c?x:{0..3} -> two?y:{red, green} -> Skip");
    text_release(&text);
}

static void long_programs_pass_and_deep_ones_are_refused(void)
{
    struct text wide = {0}, backwards = {0}, nested = {0};
    text_add(&nested, "const C0 = 1\n");
    for (int i = 0; i < 20000; i++) {
        text_printf(&wide, "channel c%d : nat P%d = c%d?x -> c%d!x -> P%d\n", i, i, i, i / 2,
                    i / 3);
        text_printf(&backwards, "const C%d = C%d\n", i, i + 1);
        text_printf(&nested, "const C%d = <C%d>\n", i + 1, i);
    }
    judge(text_borrow(&wide), 0, NULL);
    judge(text_borrow(&backwards), 0, "too many definitions depend on later ones");
    judge(text_borrow(&nested), 0, "nest at most 16 deep");
    text_release(&wide);
    text_release(&backwards);
    text_release(&nested);
}

int main(void)
{
    int status = RUN_SUITE(
        "types", TEST(accepts_what_is_clear), TEST(refuses_wrong_names), TEST(refuses_wrong_types),
        TEST(a_bare_number_is_a_time_only_with_a_unit), TEST(settles_what_the_parser_cannot),
        TEST(long_programs_pass_and_deep_ones_are_refused));
    arena_release(&arena);
    return status;
}
