#include "trace/matcher.h"

#include "trace/table.h"
#include "trace/text_value.h"

#include <stdlib.h>
#include <string.h>

/* A field of the events of one name. */
struct tested_field {
    size_t unpassed;           /* its tests that no event has passed */
    struct text_sample values; /* that it has had, for as long as there are any */
};

/* Bindings that spell a test alike share it. */
struct test {
    struct tested_field *field;
    struct test *same_number; /* the next, since 1, 0x1 and true are one number */
    uint64_t last_passed;     /* the count of events then, or 0 */
};

/* The bindings of an event's name are a tree, in which each step away from the root is a test. */
struct branch {
    ARRAY(size_t) positions; /* of the bindings that have no further test */
    bool has_steps;
};

struct matcher {
    struct symbols *names, *spellings;
    struct arena arena;
    struct table fields;    /* by event's name and field's name */
    struct table by_text;   /* tests, by field and spelling */
    struct table by_number; /* pointers to tests, by field and number */
    struct table branches;  /* by parent and test; a root by 0 and event's name */
    uint64_t events;
    ARRAY(const struct test *) passed; /* by the event in hand */
    ARRAY(size_t) positions;
    struct text scratch;
};

void text_sample_add(struct text_sample *sample, struct arena *arena, const char *entry)
{
    for (size_t i = 0; i < sample->count; i++)
        if (strcmp(sample->entries[i], entry) == 0)
            return;
    if (sample->count < MOST_LISTED)
        sample->entries[sample->count++] = arena_strdup(arena, entry);
    else
        sample->more = true;
}

struct matcher *matcher_create(struct symbols *symbols)
{
    struct matcher *matcher = xcalloc(1, sizeof *matcher);
    matcher->names = symbols;
    matcher->spellings = symbols_create();
    return matcher;
}

void matcher_destroy(struct matcher *matcher)
{
    symbols_destroy(matcher->spellings);
    arena_release(&matcher->arena);
    table_release(&matcher->fields);
    table_release(&matcher->by_text);
    table_release(&matcher->by_number);
    table_release(&matcher->branches);
    free(matcher->passed.items);
    free(matcher->positions.items);
    text_release(&matcher->scratch);
    free(matcher);
}

static bool read_number(const char *value, uint64_t *number)
{
    struct event_field field;
    if (field_parse_number(value, strlen(value), &field)) {
        *number = field.number;
        return true;
    }
    *number = strcmp(value, "true") == 0;
    return *number || strcmp(value, "false") == 0;
}

static struct test *test_for(struct matcher *matcher, symbol name,
                             const struct binding_test *written)
{
    struct tested_field *field = table_find_or_add(
        &matcher->fields, name, symbols_intern(matcher->names, written->field), sizeof *field);
    struct test *test =
        table_find_or_add(&matcher->by_text, (uintptr_t)field,
                          symbols_intern(matcher->spellings, written->value), sizeof *test);
    if (test->field)
        return test;
    test->field = field;
    field->unpassed++;
    uint64_t number;
    if (read_number(written->value, &number)) {
        struct test **first =
            table_find_or_add(&matcher->by_number, (uintptr_t)field, number, sizeof(struct test *));
        test->same_number = *first;
        *first = test;
    }
    return test;
}

void matcher_add(struct matcher *matcher, symbol name, const struct binding *binding,
                 size_t position)
{
    struct branch *branch = table_find_or_add(&matcher->branches, 0, name, sizeof *branch);
    for (size_t i = 0; i < binding->test_count; i++) {
        const struct test *test = test_for(matcher, name, &binding->tests[i]);
        branch->has_steps = true;
        branch = table_find_or_add(&matcher->branches, (uintptr_t)branch, (uintptr_t)test,
                                   sizeof *branch);
    }
    ARENA_PUSH(&matcher->arena, branch->positions, position);
}

/* An event may have two fields of one name, and so pass a test twice. */
static void pass(struct matcher *matcher, struct test *test)
{
    if (!test || test->last_passed == matcher->events)
        return;
    test->field->unpassed -= !test->last_passed;
    test->last_passed = matcher->events;
    PUSH(matcher->passed, test);
}

static void try_field(struct matcher *matcher, symbol name, const struct event_field *value)
{
    struct tested_field *field = table_find(&matcher->fields, name, value->name);
    if (!field)
        return;
    if (value->kind == FIELD_TEXT) {
        symbol spelling = symbols_find(matcher->spellings, value->text, strlen(value->text));
        pass(matcher, table_find(&matcher->by_text, (uintptr_t)field, spelling));
    } else {
        struct test **first = table_find(&matcher->by_number, (uintptr_t)field, value->number);
        for (struct test *test = first ? *first : NULL; test; test = test->same_number)
            pass(matcher, test);
    }
    if (field->unpassed && !field->values.more) {
        text_clear(&matcher->scratch);
        field_format(&matcher->scratch, value);
        text_sample_add(&field->values, &matcher->arena, text_borrow(&matcher->scratch));
    }
}

static void collect(struct matcher *matcher, const struct branch *branch)
{
    for (size_t i = 0; branch && i < branch->positions.count; i++)
        PUSH(matcher->positions, branch->positions.items[i]);
    for (size_t i = 0; branch && branch->has_steps && i < matcher->passed.count; i++)
        collect(matcher, table_find(&matcher->branches, (uintptr_t)branch,
                                    (uintptr_t)matcher->passed.items[i]));
}

static int compare_positions(const void *a, const void *b)
{
    size_t first = *(const size_t *)a, second = *(const size_t *)b;
    return (first > second) - (first < second);
}

size_t matcher_find(struct matcher *matcher, const struct event *event, const size_t **positions)
{
    const struct branch *root = table_find(&matcher->branches, 0, event->channel);
    matcher->events++;
    matcher->passed.count = matcher->positions.count = 0;
    for (uint32_t i = 0; root && root->has_steps && i < event->field_count; i++)
        try_field(matcher, event->channel, &event->fields[i]);
    collect(matcher, root);
    if (matcher->positions.count > 1)
        qsort(matcher->positions.items, matcher->positions.count, sizeof(size_t),
              compare_positions);
    *positions = matcher->positions.items;
    return matcher->positions.count;
}

const struct text_sample *matcher_values_instead(struct matcher *matcher, symbol name,
                                                 const struct binding_test *written)
{
    const struct test *test = test_for(matcher, name, written);
    return test->last_passed ? NULL : &test->field->values;
}
