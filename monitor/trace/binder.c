#include "trace/binder.h"

#include "base/suggest.h"
#include "trace/matcher.h"

#include <stdlib.h>

struct rule {
    const struct binding *binding;
    symbol channel;
    struct value handler;
    bool matched;
};

/* What is known of the events of one name. */
struct source {
    bool is_bound;
    struct text_sample *fields; /* NULL until one is seen */
    const char *absence;        /* what is said if none was, once that has been asked */
};

struct binder {
    const struct trace_request *request;
    struct arena arena;
    struct rule *rules;
    ARRAY(struct source) sources; /* by symbol */
    struct matcher *matcher;
    ARRAY(const char *) seen; /* the names of the trace's events, when it has ended */
};

static struct source *source_for(struct binder *binder, symbol name)
{
    while (binder->sources.count <= name)
        PUSH(binder->sources, (struct source){0});
    return &binder->sources.items[name];
}

struct binder *binder_create(const struct trace_request *request)
{
    struct binder *binder = xcalloc(1, sizeof *binder);
    struct symbols *symbols = request->symbols;
    binder->request = request;
    binder->matcher = matcher_create(symbols);
    binder->rules = ARENA_NEW(&binder->arena, struct rule, request->binding_count);
    for (size_t i = request->binding_count; i-- > 0;) {
        const struct binding *binding = &request->bindings[i];
        symbol name = symbols_intern(symbols, binding->name);
        source_for(binder, name)->is_bound = true;
        binder->rules[i] = (struct rule){
            .binding = binding,
            .channel = symbols_intern(symbols, binding->channel),
            .handler = value_of(VALUE_ID, symbols_intern(symbols, binding->handler)),
        };
        matcher_add(binder->matcher, name, binding, i);
    }
    return binder;
}

void binder_destroy(struct binder *binder)
{
    arena_release(&binder->arena);
    matcher_destroy(binder->matcher);
    free(binder->seen.items);
    free(binder->sources.items);
    free(binder);
}

bool binder_binds(const struct binder *binder, symbol name)
{
    return name < binder->sources.count && binder->sources.items[name].is_bound;
}

static void note_fields(struct binder *binder, const struct event *event)
{
    struct source *source = source_for(binder, event->channel);
    if (source->fields)
        return;
    source->fields = ARENA_NEW(&binder->arena, struct text_sample, 1);
    for (uint32_t i = 0; i < event->field_count; i++)
        text_sample_add(source->fields, &binder->arena,
                        symbols_name(binder->request->symbols, event->fields[i].name));
}

static bool bind_event(void *context, const struct event *event)
{
    struct binder *binder = context;
    const struct trace_request *request = binder->request;
    const struct trace_sink *sink = &request->sink;
    note_fields(binder, event);

    struct event bound = *event;
    if (!request->with_fields)
        bound.field_count = 0;
    const size_t *positions;
    size_t matches = matcher_find(binder->matcher, event, &positions);
    for (size_t i = 0; i < matches; i++) {
        struct rule *rule = &binder->rules[positions[i]];
        rule->matched = true;
        bound.channel = rule->channel;
        bound.values = &rule->handler;
        bound.count = 1;
        bound.field_count = 0;
        bound.flags |= EVENT_OPEN_ENDED;
        if (!sink->event(sink->context, &bound))
            return false;
        bound.flags |= EVENT_ADDED;
    }
    return matches || sink->event(sink->context, &bound);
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

static void pass_fact(void *context, const struct fact *fact)
{
    const struct trace_sink *sink = next_sink(context);
    if (sink->fact)
        sink->fact(sink->context, fact);
}

struct trace_sink binder_sink(struct binder *binder)
{
    if (!binder->request->binding_count)
        return binder->request->sink;
    return (struct trace_sink){binder,           pass_begin, bind_event, pass_gap, pass_complete,
                               pass_process_end, pass_note,  NULL,       pass_fact};
}

static void add_sample(struct text *text, const struct text_sample *sample)
{
    for (size_t i = 0; i < sample->count; i++)
        text_printf(text, "%s%s", i ? ", " : "", sample->entries[i]);
    text_add(text, sample->more ? " and more" : sample->count ? "" : "none");
}

static const char *describe_absence(struct binder *binder, const char *name)
{
    struct suggestion suggestion = {.wrong = name};
    struct text_sample names = {0};
    for (size_t i = 0; i < binder->seen.count; i++) {
        suggestion_consider(&suggestion, binder->seen.items[i]);
        if (!names.more)
            text_sample_add(&names, &binder->arena, binder->seen.items[i]);
    }
    struct text text = {0};
    text_printf(&text, "the trace has no event '%s'", name);
    if (suggestion.nearest)
        text_printf(&text, " (the nearest is '%s')", suggestion.nearest);
    text_add(&text, "; it has ");
    add_sample(&text, &names);
    const char *description = arena_strdup(&binder->arena, text_borrow(&text));
    text_release(&text);
    return description;
}

static void explain(struct binder *binder, const struct rule *rule, struct text *text)
{
    const char *name = rule->binding->name;
    symbol event = symbols_intern(binder->request->symbols, name);
    struct source *source = source_for(binder, event);
    if (!source->fields) {
        if (!source->absence)
            source->absence = describe_absence(binder, name);
        text_add(text, source->absence);
        return;
    }
    for (size_t i = 0; i < rule->binding->test_count; i++) {
        const struct binding_test *test = &rule->binding->tests[i];
        const struct text_sample *values = matcher_values_instead(binder->matcher, event, test);
        if (!values)
            continue;
        if (values->count) {
            text_printf(text, "no '%s' has %s = %s; the values are ", name, test->field,
                        test->value);
            add_sample(text, values);
        } else {
            text_printf(text, "'%s' has no field '%s'; it has ", name, test->field);
            add_sample(text, source->fields);
        }
        return;
    }
    text_printf(text, "some '%s' passes each test under 'where', but none passes them all", name);
}

void binder_finish(struct binder *binder)
{
    const struct trace_sink *sink = &binder->request->sink;
    for (symbol name = 1; name < binder->sources.count; name++)
        if (binder->sources.items[name].fields)
            PUSH(binder->seen, symbols_name(binder->request->symbols, name));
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
