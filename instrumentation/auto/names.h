/*
 * Names that are the same in every run. A thread is known by its lineage: the second thread or
 * process that `plant`'s main thread creates is plant_2, and that one's first is plant_2_1.
 * A name that a thread gives itself replaces the program's. One that another thread gives it does
 * not, since that races with its first job.
 */
#ifndef AUTO_NAMES_H
#define AUTO_NAMES_H

enum {
    NAME_BYTES = 128
};

/* The calling thread's name, followed by `suffix`. */
void names_compose(char name[NAME_BYTES], const char *suffix);

/* The calling thread has given itself this name. */
void names_take(const char *name);

#endif
