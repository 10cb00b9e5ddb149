/* Sorts the handlers of a survey into the entries of a draft, and those that are left out. */
#ifndef INFER_LISTING_H
#define INFER_LISTING_H

#include "infer/entry.h"
#include "infer/survey.h"

enum omission {
    OMITTED_IRREGULAR,
    OMITTED_INNER,
    OMITTED_BUSY,
    OMITTED_RARE,
    OMITTED_BRIEF,
    OMITTED_UNWRITABLE,
    OMITTED_SURPLUS,
    OMISSION_COUNT
};

typedef ARRAY(struct entry) entries;

/* Each list is in the natural order of its names, which last as long as the survey. */
struct listing {
    entries listed;
    entries omitted[OMISSION_COUNT];
};

struct listing listing_of(const struct survey *survey);
void listing_release(struct listing *listing);

/* Adds "A (2 jobs), B (1 job) and 7 more: " and the reason. There must be some. */
void listing_describe(struct text *text, const struct listing *listing, enum omission omission);

#endif
