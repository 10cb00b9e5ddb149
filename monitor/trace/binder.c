#include "trace/binder.h"

#include "base/suggest.h"
#include "trace/text_value.h"

#include <stdlib.h>
#include <string.h>

enum {
    MOST_LISTED = 12
};

struct list {
    ARRAY(const char *) entries;
    bool more;
};

struct test {
    const struct binding_test *written;
    symbol field;
    bool is_number, passed;
    uint64_t number;
    struct list values; /* that the field has had, until the test passed */
};

struct rule {
    const struct binding *binding;
    symbol channel;
    struct value handler;
    struct test *tests;
    bool matched;
    struct rule *next; /* for the same event */
};

/* What is known of the events of one name. */
struct source {
    struct rule *rules;
    bool seen;
    struct list fields;
};

struct binder {
    const struct trace_request *request;
    struct arena arena;
    struct rule *rules;
    ARRAY(struct source) sources; /* by symbol */
    struct text scratch;
};

static struct source *source_for(struct binder *binder, symbol name)
{
    while (binder->sources.count <= name)
        PUSH(binder->sources, (struct source){0});
    return &binder->sources.items[name];
}

static struct test make_test(struct symbols *symbols, const struct binding_test *written)
{
    struct test test = {.written = written, .field = symbols_intern(symbols, written->field)};
    struct event_field number;
    test.is_number = field_parse_number(written->value, strlen(written->value), &number);
    if (test.is_number) {
        test.number = number.number;
    } else {
        test.number = strcmp(written->value, "true") == 0;
        test.is_number = test.number || strcmp(written->value, "false") == 0;
    }
    return test;
}

struct binder *binder_create(const struct trace_request *request)
{
    struct binder *binder = xcalloc(1, sizeof *binder);
    struct symbols *symbols = request->symbols;
    binder->request = request;
    binder->rules = ARENA_NEW(&binder->arena, struct rule, request->binding_count);
    for (size_t i = request->binding_count; i-- > 0;) {
        const struct binding *binding = &request->bindings[i];
        struct source *source = source_for(binder, symbols_intern(symbols, binding->name));
        binder->rules[i] = (struct rule){
            .binding = binding,
            .channel = symbols_intern(symbols, binding->channel),
            .handler = value_of(VALUE_ID, symbols_intern(symbols, binding->handler)),
            .tests = ARENA_NEW(&binder->arena, struct test, binding->test_count),
            .next = source->rules,
        };
        source->rules = &binder->rules[i];
        for (size_t t = 0; t < binding->test_count; t++)
            binder->rules[i].tests[t] = make_test(symbols, &binding->tests[t]);
    }
    return binder;
}

void binder_destroy(struct binder *binder)
{
    arena_release(&binder->arena);
    text_release(&binder->scratch);
    free(binder->sources.items);
    free(binder);
}

bool binder_binds(const struct binder *binder, symbol name)
{
    return name < binder->sources.count && binder->sources.items[name].rules;
}

static void list_add(struct binder *binder, struct list *list, const char *entry)
{
    for (size_t i = 0; i < list->entries.count; i++)
        if (strcmp(list->entries.items[i], entry) == 0)
            return;
    if (list->entries.count < MOST_LISTED)
        ARENA_PUSH(&binder->arena, list->entries, arena_strdup(&binder->arena, entry));
    else
        list->more = true;
}

static bool passes(struct binder *binder, struct test *test, const struct event *event)
{
    for (uint32_t i = 0; i < event->field_count; i++) {
        const struct event_field *field = &event->fields[i];
        if (field->name != test->field)
            continue;
        if (field->kind == FIELD_TEXT ? strcmp(field->text, test->written->value) == 0
                                      : test->is_number && field->number == test->number) {
            test->passed = true;
            return true;
        }
        if (!test->passed && !test->values.more) {
            text_clear(&binder->scratch);
            field_format(&binder->scratch, field);
            list_add(binder, &test->values, text_borrow(&binder->scratch));
        }
    }
    return false;
}

/* It tries every test, so that the one to blame can be told afterwards. */
static bool matches(struct binder *binder, struct rule *rule, const struct event *event)
{
    bool all = true;
    for (size_t i = 0; i < rule->binding->test_count; i++)
        all &= passes(binder, &rule->tests[i], event);
    rule->matched |= all;
    return all;
}

static bool bind_event(void *context, const struct event *event)
{
    struct binder *binder = context;
    const struct trace_request *request = binder->request;
    const struct trace_sink *sink = &request->sink;
    struct source *source = source_for(binder, event->channel);
    for (uint32_t i = 0; !source->seen && i < event->field_count; i++)
        list_add(binder, &source->fields, symbols_name(request->symbols, event->fields[i].name));
    source->seen = true;

    struct event bound = *event;
    if (!request->with_fields)
        bound.field_count = 0;
    for (struct rule *rule = source->rules; rule; rule = rule->next) {
        if (!matches(binder, rule, event))
            continue;
        bound.channel = rule->channel;
        bound.values = &rule->handler;
        bound.count = 1;
        bound.field_count = 0;
        bound.flags |= EVENT_OPEN_ENDED;
        if (!sink->event(sink->context, &bound))
            return false;
        bound.flags |= EVENT_ADDED;
    }
    bool matched = bound.values != event->values;
    return matched || sink->event(sink->context, &bound);
}

static const struct trace_sink *next_sink(void *context)
{
    return &((struct binder *)context)->request->sink;
}

static void pass_begin(void *context, int64_t epoch)
{
    next_sink(context)->begin(next_sink(context)->context, epoch);
}

static bool pass_gap(void *context, int64_t from, int64_t to)
{
    return next_sink(context)->gap(next_sink(context)->context, from, to);
}

static bool pass_complete(void *context, int64_t time)
{
    return next_sink(context)->complete(next_sink(context)->context, time);
}

static bool pass_process_end(void *context, int64_t time, int64_t process, enum ending ending)
{
    const struct trace_sink *sink = next_sink(context);
    return !sink->process_end || sink->process_end(sink->context, time, process, ending);
}

static void pass_note(void *context, bool damage, const char *message)
{
    next_sink(context)->note(next_sink(context)->context, damage, message);
}

struct trace_sink binder_sink(struct binder *binder)
{
    if (!binder->request->binding_count)
        return binder->request->sink;
    return (struct trace_sink){binder,        pass_begin,       bind_event, pass_gap,
                               pass_complete, pass_process_end, pass_note,  NULL};
}

static void add_list(struct text *text, const struct list *list)
{
    for (size_t i = 0; i < list->entries.count; i++)
        text_printf(text, "%s%s", i ? ", " : "", list->entries.items[i]);
    text_add(text, list->more ? " and more" : list->entries.count ? "" : "none");
}

static void explain_missing_event(struct binder *binder, const char *name, struct text *text)
{
    struct suggestion suggestion = {.wrong = name};
    struct list names = {0};
    for (symbol other = 1; other < binder->sources.count; other++) {
        if (!binder->sources.items[other].seen)
            continue;
        suggestion_consider(&suggestion, symbols_name(binder->request->symbols, other));
        list_add(binder, &names, symbols_name(binder->request->symbols, other));
    }
    text_printf(text, "the trace has no event '%s'", name);
    if (suggestion.nearest)
        text_printf(text, " (the nearest is '%s')", suggestion.nearest);
    text_add(text, "; it has ");
    add_list(text, &names);
}

static void explain(struct binder *binder, const struct rule *rule, struct text *text)
{
    const char *name = rule->binding->name;
    const struct source *source =
        source_for(binder, symbols_intern(binder->request->symbols, name));
    if (!source->seen) {
        explain_missing_event(binder, name, text);
        return;
    }
    for (size_t i = 0; i < rule->binding->test_count; i++) {
        const struct test *test = &rule->tests[i];
        if (test->passed)
            continue;
        if (test->values.entries.count) {
            text_printf(text, "no '%s' has %s = %s; the values are ", name, test->written->field,
                        test->written->value);
            add_list(text, &test->values);
        } else {
            text_printf(text, "'%s' has no field '%s'; it has ", name, test->written->field);
            add_list(text, &source->fields);
        }
        return;
    }
    text_printf(text, "some '%s' passes each test under 'where', but none passes them all", name);
}

void binder_finish(struct binder *binder)
{
    const struct trace_sink *sink = &binder->request->sink;
    for (size_t i = 0; i < binder->request->binding_count; i++) {
        const struct binding *binding = binder->rules[i].binding;
        if (binder->rules[i].matched)
            continue;
        struct text text = {0};
        if (binding->place.file)
            text_printf(&text, "%s:%d: ", binding->place.file, binding->place.line);
        text_printf(&text, "a binding of %s matches nothing: ", binding->handler);
        explain(binder, &binder->rules[i], &text);
        sink->unmatched(sink->context, (symbol)binder->rules[i].handler.number, text_borrow(&text));
        text_release(&text);
    }
}
