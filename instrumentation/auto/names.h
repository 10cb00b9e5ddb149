/*
 * Names that are the same in every run. A thread is known by its lineage: the second thread or
 * process that `plant`'s main thread creates is plant_2, and that one's first is plant_2_1.
 *
 * A name that a thread gives itself replaces the program's. One that another thread gives it races
 * with its first job, and so only makes further names, which the monitor accepts as well.
 */
#ifndef AUTO_NAMES_H
#define AUTO_NAMES_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>

enum {
    NAME_BYTES = 128,
    THREAD_NAME_BYTES = 16,
    LINEAGE_BYTES = 64
};

/* All zeros is the main thread's. */
struct identity {
    char own_name[THREAD_NAME_BYTES]; /* empty until the thread names itself */
    _Atomic uint64_t given_name[2];   /* the latest, from any thread */
    char lineage[LINEAGE_BYTES];
    bool lacks_lineage; /* the C library started it behind our back, as it does for timers */
    unsigned children;
};

/* A stem, a lineage and a suffix, one after the other. */
struct name {
    char text[NAME_BYTES];
    uint8_t lineage_at, suffix_at;
};

/* Makes `child` the parent's next. They may be the same, as after a fork. */
void identity_descend(struct identity *parent, struct identity *child);

/* Any thread may call these two. The second returns false, and an empty name, if there is none. */
void identity_give_name(struct identity *identity, const char *name, bool is_own);
bool identity_get_given_name(const struct identity *identity, char name[THREAD_NAME_BYTES]);

void name_compose(struct name *name, struct identity *identity, const char *suffix);

/* The same name with another stem, and with or without its lineage. */
void name_derive(char derived[NAME_BYTES], const struct name *name, const char *stem,
                 bool with_lineage);

#endif
