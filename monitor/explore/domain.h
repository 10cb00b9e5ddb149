/* The few values that a search tries for a field which the model leaves open. */
#ifndef EXPLORE_DOMAIN_H
#define EXPLORE_DOMAIN_H

#include "explore/survey.h"

enum {
    LONGEST_TRIED = 2, /* items in a sequence or a set */
    MOST_TRIED = 4096  /* values of one field, or events on one edge */
};

struct domain {
    int64_t least, most; /* whole numbers */
    int64_t time_unit;   /* what they count in a field that is a time */
    value_list identifiers;
};

/* Adds the values, with collections in `arena`. False if they cannot be listed, or are too many. */
bool domain_list(const struct domain *domain, const struct field_type *type, struct arena *arena,
                 value_list *values);

#endif
