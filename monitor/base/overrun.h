/* What may become of a cycle after a round of it has ended late, and the names of that in specs. */
#ifndef BASE_OVERRUN_H
#define BASE_OVERRUN_H

enum overrun_policy {
    OVERRUN_KEEP,   /* every instant of the grid is still owed its event */
    OVERRUN_SKIP,   /* the instants that the late round covers are owed none */
    OVERRUN_RESTART /* the same, and a new grid may begin within two cycles of its end */
};

static inline const char *overrun_policy_name(enum overrun_policy policy)
{
    return policy == OVERRUN_SKIP ? "skip" : policy == OVERRUN_RESTART ? "restart" : "keep";
}

#endif
