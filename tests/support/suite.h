/* Runs a table of CUnit tests as one program. */
#ifndef TESTS_SUPPORT_SUITE_H
#define TESTS_SUPPORT_SUITE_H

#include <CUnit/CUnit.h>
#include <stddef.h>

struct test {
    const char *name;
    void (*run)(void);
};

#define TEST(function) ((struct test){#function, function})
#define RUN_SUITE(name, ...)                                                                       \
    suite_run(name, (struct test[]){__VA_ARGS__},                                                  \
              sizeof((struct test[]){__VA_ARGS__}) / sizeof(struct test))

/* Returns the program's exit status. */
int suite_run(const char *name, const struct test *tests, size_t count);

/* Tells of a part of a test that cannot run here, as "PART: REASON". CI lists these. */
void left_out(const char *what);

#endif
