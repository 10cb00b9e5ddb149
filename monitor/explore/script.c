#include "explore/script.h"

#include "base/printable.h"
#include "check/checker.h"
#include "trace/text_writer.h"

#include <stdlib.h>
#include <string.h>

/* A trace has only whole nanoseconds. */
static struct value as_traced(struct arena *arena, struct value value)
{
    if (!value_is_collection(value))
        return value_of(value.kind, value.number);
    struct value *items = ARENA_NEW(arena, struct value, value.count);
    for (uint32_t i = 0; i < value.count; i++)
        items[i] = as_traced(arena, value.items[i]);
    value.items = items;
    return value;
}

struct event script_make_event(struct script *script, int64_t time, const struct channel *channel,
                               const struct value *fields)
{
    uint32_t count = channel->count;
    while (count && fields[channel_field_at(channel, count - 1)].kind == VALUE_UNKNOWN)
        count--;
    /* The framework's calls name their callee a second time, which traces leave out. */
    if (channel->from_framework && count == 2 && !value_compare(fields[0], fields[1]))
        count--;
    struct value *values = ARENA_NEW(&script->arena, struct value, count);
    for (uint32_t i = 0; i < count; i++)
        values[i] = as_traced(&script->arena, fields[channel_field_at(channel, i)]);
    struct event event = BLANK_EVENT;
    event.time = time;
    event.channel = channel->name;
    event.count = count;
    event.values = values;
    event.by = (symbol)fields[PERFORMER_FIELD].number;
    return event;
}

void script_release(struct script *script)
{
    arena_release(&script->arena);
    free(script->events.items);
    *script = (struct script){0};
}

struct judgement script_judge(const struct script *script, const struct model *model)
{
    struct checker *checker = checker_create(model, &(struct checker_options){.max_findings = 1});
    struct trace_sink sink = checker_open(checker, "");
    sink.begin(sink.context, TIME_NONE);
    bool reading = true;
    for (size_t i = 0; reading && i < script->events.count; i++)
        reading = sink.event(sink.context, &script->events.items[i]);
    if (reading)
        sink.complete(sink.context, script->end);

    struct diag diag = {0};
    const struct result *result = checker_finish(checker, &diag);
    struct judgement judgement = {.passes = result && result->verdict == VERDICT_PASS};
    if (result && result->findings.count) {
        const struct finding *first = result->findings.items[0];
        judgement = (struct judgement){.finding_count = result->finding_count,
                                       .kind = first->kind,
                                       .due = first->due,
                                       .subject = symbols_intern(model->symbols, first->subject),
                                       .place = first->place};
    }
    checker_destroy(checker);
    return judgement;
}

static void print_comment(const char *comment, FILE *out)
{
    struct text line = {0};
    while (comment && *comment) {
        size_t length = strcspn(comment, "\n");
        text_clear(&line);
        text_add_bytes(&line, comment, length);
        fputs("# ", out);
        print_printable(out, text_borrow(&line));
        fputc('\n', out);
        comment += length + (comment[length] == '\n');
    }
    text_release(&line);
}

void script_print(const struct script *script, struct commentary commentary,
                  struct symbols *symbols, FILE *out)
{
    struct text_writer *writer = text_writer_create(out, symbols);
    struct trace_sink sink = text_writer_sink(writer);
    sink.begin(sink.context, TIME_NONE);
    print_comment(commentary.heading, out);
    bool writing = true;
    for (size_t i = 0; writing && i <= script->events.count; i++) {
        if (i == commentary.remark_before)
            print_comment(commentary.remark, out);
        writing = i < script->events.count ? sink.event(sink.context, &script->events.items[i])
                                           : sink.complete(sink.context, script->end);
    }
    text_writer_destroy(writer);
}
