/* Picks the valid name nearest to a misspelt one. */
#ifndef BASE_SUGGEST_H
#define BASE_SUGGEST_H

#include <stddef.h>

/* Start with {.wrong = name}. */
struct suggestion {
    const char *wrong;
    const char *nearest; /* NULL while no candidate is close */
    size_t distance;
};

void suggestion_consider(struct suggestion *suggestion, const char *candidate);

#endif
