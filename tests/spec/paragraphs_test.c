/* The translation of SCJ paragraphs. */
#include "spec/fixture.h"
#include "support/suite.h"

#define HEAD                                                                                       \
    "channel a, b : nat\n"                                                                         \
    "class Box = begin state [n : nat] end\n"                                                      \
    "aperiodic handler A = begin end\n"
#define PERIODIC(members)                                                                          \
    "periodic handler H = begin start 0 period 9ms state [n : nat]\n" members "\nend\n"
#define JOB(body) NULL, HEAD PERIODIC("handleAsyncEvent = " body)
#define RET "handleAsyncEventRet!\"H\"!\"H\" -> Skip"
#define BUDGETED "(" RET ") startby 0 as budget latency 0"

static void the_return_moves_inside_the_last_bounds(void)
{
    CU_ASSERT(means(JOB("(a?x -> Skip) endby 2ms"), "(a?x -> " RET ") endby 2ms"));
    CU_ASSERT(means(JOB("(a?x -> Skip) endby 2ms ; n := x"), "; " RET ")) endby 2ms"));
    CU_ASSERT(means(JOB("(a?x -> Skip) endby 2ms ; b!x -> Skip"), "endby 2ms ; b!x -> " RET));
    CU_ASSERT(means(JOB("wait 0..1ms"), "wait 0..1ms ; " BUDGETED));
    CU_ASSERT(means(JOB("wait 1ms"), "wait 1ms ; (" RET ") startby 0 as budget)"));
    CU_ASSERT(means(JOB("a?x -> wait 0..1ms ; n := x"), "wait 0..1ms ; n := x ; " BUDGETED));
    CU_ASSERT(means(JOB("if n == 0 then wait 0..1ms fi"), BUDGETED " else " RET " fi"));
    CU_ASSERT(means(JOB("mu Y @ a?x -> Y [] b?x -> wait 0..1ms"),
                    "a?x -> Y [] b?x -> (wait 0..1ms ; " BUDGETED));
    CU_ASSERT(means(JOB("Work(1ms)\nWork = d : time @ wait 0..d"), "wait 0..d ; " BUDGETED));
    CU_ASSERT(means(JOB("Work\nWork = a?x -> Work [] wait 0..1ms"), "a?x -> Work_Ret1 []"));
    CU_ASSERT(
        means(JOB("(a?x -> Skip ||| b?y -> Skip) endby 2ms"), "-> Skip) ; " RET ") endby 2ms"));
}

static void a_moved_step_sees_the_same_variables(void)
{
    CU_ASSERT(means(JOB("(var n : nat @ wait 0..1ms) ; n := 1"), "wait 0..1ms) ; n := 1 ; " RET));
    CU_ASSERT(means(JOB("X\nX = a?o -> Skip"), "mu X_ @ start_peh?o_!\"H\""));
}

static void an_aperiodic_deadline_goes_to_the_framework(void)
{
#define APERIODIC(body)                                                                            \
    NULL, HEAD "aperiodic handler H = begin state [d : time] handleAsyncEvent = " body " end"
    CU_ASSERT(means(APERIODIC("(a?x -> Skip) endby 2ms"), "APEHFW(\"H\", 1, 2ms)"));
    CU_ASSERT(means(APERIODIC("d := 0 ; Work\nWork = (a?x -> Skip) endby 2ms"), "(\"H\", 1, 2ms)"));
    CU_ASSERT(means(APERIODIC("a?x -> Skip endby 2ms"), "APEHFW(\"H\", 1, forever)"));
    CU_ASSERT(means(APERIODIC("(a?x -> Skip) endby d"), "(a?x -> " RET ") endby d"));
}

static void a_release_has_many_spellings(void)
{
#define RELEASE "-> release!\"A\" -> "
    CU_ASSERT(means(JOB("release()"), RELEASE));
    CU_ASSERT(means(JOB("release -> Skip"), RELEASE));
    CU_ASSERT(means(JOB("A.release()"), RELEASE));
    CU_ASSERT(means(JOB("release(A)"), RELEASE));
    CU_ASSERT(means(JOB("release!AID -> Skip"), RELEASE));
    CU_ASSERT(means(JOB("release.A -> Skip"), RELEASE));
    CU_ASSERT(means(JOB("requestTermination()"), "performs {| requestTermination |}"));
    CU_ASSERT(means(JOB("M.requestTermination()"), "-> requestTermination -> "));
    CU_ASSERT(refused(JOB("H.release()"), ":5:20: H is not an aperiodic handler"));
    CU_ASSERT(refused(JOB("A.work()"), "A.work() leaves no event to monitor"));
    CU_ASSERT(refused(JOB("release()") "aperiodic handler B = begin end", "not clear which"));
}

#define WIRED(call, initialize)                                                                    \
    NULL, HEAD "aperiodic handler B = begin end\n"                                                 \
               "periodic handler H = begin start 0 period p state [ah : ID]\n"                     \
               "  initial = ah : ID, p : time @ this.ah := ah\n"                                   \
               "  handleAsyncEvent = " call "\nend\n"                                              \
               "mission M = begin state [h, g : handler ; box : Box]\n"                            \
               "  initialize = " initialize "\nend\n"

static void a_mission_gives_its_handlers_their_arguments(void)
{
    CU_ASSERT(means(WIRED("release()", "register(newM H(B, 5ms))"), "-> release!\"B\" ->"));
    CU_ASSERT(means(WIRED("ah.release()", "g := newM B() ; h := newM H(g, 5ms)"), "release!\"B\""));
    CU_ASSERT(means(WIRED("release(this.ah)", "H(AID, 5ms)"), "-> release!\"A\" ->"));
    CU_ASSERT(means(WIRED("Skip", "register(H(A, 5ms))"), "start_peh?o!\"H\"!0!5ms"));
    CU_ASSERT(refused(WIRED("Skip", "Skip"), "the period of H must be a constant"));
    CU_ASSERT(refused(WIRED("Skip", "register(H(A))"), "has 2 parameters, not 1"));
    CU_ASSERT(refused(WIRED("Skip", "H(A, 1s) ; H(B, 1s)"), "created with other arguments"));
    CU_ASSERT(refused(WIRED("Skip", "a?x -> H(A, x * 1ms)"), "must be a constant or name a"));
    CU_ASSERT(refused(WIRED("Skip", "g := A ; g := B ; H(g, 1s)"), "must be a constant or name a"));
}

static void a_registration_has_many_spellings(void)
{
#define MISSION(members) NULL, HEAD "mission M = begin state [h : A] " members " end"
#define REGISTERS "register!\"M\"?h1:{\"A\"} -> "
    CU_ASSERT(means(MISSION("initialize = register(A)"), REGISTERS));
    CU_ASSERT(means(MISSION("initialize = A.register()"), REGISTERS));
    CU_ASSERT(means(MISSION("initialize = h := newM A() ; h.register()"), REGISTERS));
    CU_ASSERT(means(MISSION("initialize = register!A -> Skip"), REGISTERS));
    CU_ASSERT(means(MISSION("initialize = register!MID!AID -> Skip"), REGISTERS));
    CU_ASSERT(means(MISSION("initialize = A"), REGISTERS));
    CU_ASSERT(means(MISSION("handlers = A"), REGISTERS));
    CU_ASSERT(refused(MISSION("initialize = register(M)"), "M is not a handler"));
    CU_ASSERT(refused(JOB("register(A)"), "only a mission registers"));
}

static void methods_return_values_or_are_left_out(void)
{
    CU_ASSERT(means(MISSION("cleanup = res again : bool @ again := false"),
                    "result := false ; cleanupRet!\"M\"!result"));
    CU_ASSERT(
        means(MISSION("cleanUp = return := true"), "result := true ; cleanupRet!\"M\"!result"));
    CU_ASSERT(means(MISSION(""), "cleanupCall!\"M\" -> cleanupRet!\"M\" -> Skip"));
    CU_ASSERT(means(NULL, "safelet S = begin getSequencer = return := null end",
                    "result := null ; getSequencerRet!\"S\"!\"S\"!result"));
    CU_ASSERT(refused(MISSION("initialise = Skip"), "did you mean 'initialize'?"));
    CU_ASSERT(refused(MISSION("initialize = n : nat @ Skip"), "has no parameters"));
    CU_ASSERT(refused(NULL, "periodic handler H = begin end", "needs a period"));
    CU_ASSERT(refused(NULL, HEAD "mission A = begin end", "defined twice"));
    CU_ASSERT(refused(NULL, "safelet S = begin end safelet T = begin end", "has one safelet"));
}

static void each_paragraph_has_its_memory_areas(void)
{
#define ALLOCATES(paragraph, method, keyword)                                                      \
    NULL, HEAD paragraph " P = begin state [box : Box]\n" method " = Make\nMake = box := " keyword \
                         " Box(1) end"
    CU_ASSERT(means(ALLOCATES("safelet", "initialize", "newI"), "newI Box(1)"));
    CU_ASSERT(
        refused(ALLOCATES("safelet", "initialize", "newM"), ":6:15: newM allocates in mission"));
    CU_ASSERT(means(ALLOCATES("sequencer", "getNextMission", "newM"), "newM Box(1)"));
    CU_ASSERT(refused(ALLOCATES("sequencer", "getNextMission", "newPM"), "private memory"));
    CU_ASSERT(means(ALLOCATES("mission", "initialize", "newPM"), "newPM Box(1)"));
    CU_ASSERT(refused(ALLOCATES("mission", "cleanup", "newPM"), "cleanup of mission P may not"));
    CU_ASSERT(refused(ALLOCATES("mission", "initialize", "newPR"), "per-release memory"));
    CU_ASSERT(means(ALLOCATES("aperiodic handler", "handleAsyncEvent", "newPR"), "newPR Box(1)"));
    CU_ASSERT(refused(NULL,
                      HEAD "function make(n : nat) = newPR Box(n)\n"
                           "safelet S = begin state [box : Box] initialize = box := make(1) end",
                      ":4:26: newPR allocates"));
}

static void plain_processes_run_beside_the_program(void)
{
    CU_ASSERT(means(JOB("Helper") "process Helper = a!1 -> Skip\n"
                                  "process Cell = mu X @ a?x -> X\n"
                                  "process Mine = H || Cell",
                    "|| H || A || Cell component \"Cell\" || MemoryFW"));
    CU_ASSERT(means(JOB("Skip") "process Watch = mu X @ handleAsyncEventCall?h?g -> X",
                    "H_App) \\ {| handleAsyncEventRet |}"));
    CU_ASSERT(means(JOB("release()") "channel release", "channel release : subject ID * bool"));
    CU_ASSERT(refused(JOB("Skip") "channel register : nat", "a channel of the framework"));
    CU_ASSERT(
        means(NULL, "channel release process P = release -> Skip", "channel release process P"));
}

int main(void)
{
    return RUN_SUITE(
        "paragraphs", TEST(the_return_moves_inside_the_last_bounds),
        TEST(a_moved_step_sees_the_same_variables),
        TEST(an_aperiodic_deadline_goes_to_the_framework), TEST(a_release_has_many_spellings),
        TEST(a_mission_gives_its_handlers_their_arguments), TEST(a_registration_has_many_spellings),
        TEST(methods_return_values_or_are_left_out), TEST(each_paragraph_has_its_memory_areas),
        TEST(plain_processes_run_beside_the_program));
}
