#include "base/finding_kind.h"

#include <string.h>

static const char *const names[FINDING_KIND_COUNT] = {"deadline", "start-by", "period", "budget",
                                                      "early",    "order",    "value",  "memory"};

const char *finding_kind_name(enum finding_kind kind)
{
    return names[kind];
}

bool finding_kind_parse(const char *name, enum finding_kind *kind)
{
    for (*kind = 0; *kind < FINDING_KIND_COUNT; ++*kind)
        if (!strcmp(name, names[*kind]))
            return true;
    return false;
}
