#include "check/result.h"

const char *verdict_name(enum verdict verdict)
{
    return verdict == VERDICT_PASS ? "pass" : verdict == VERDICT_FAIL ? "fail" : "inconclusive";
}

const char *cause_kind_name(enum cause_kind kind)
{
    static const char *const names[] = {"backlog", "other-handler", "unattributed", "own-span"};
    return names[kind];
}
