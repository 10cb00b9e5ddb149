/*
 * A handler is *listed* by its own name, or else its long alias, or else its short one. Invariants:
 *
 *   - Its name changes only between its jobs, or beside a gap.
 *   - In one process, a listed alias has one holder at a time, from its first event to its `done`.
 *   - Jobs that a listed name should have covered, and did not, rule out a pass.
 *
 * An alias may come after the first jobs, and a probe's first event may make it void. So from a new
 * handler's first event the trace is held back for a while, and its names are learnt meanwhile.
 */
#include "check/naming.h"

#include "check/outcome.h"
#include "engine/engine.h"

#include <stdlib.h>

/* For a listener, who waits for findings. A creator names its thread well within this. */
#define LONGEST_PROMPT_HOLD (50 * MILLISECOND)

enum {
    MAX_HELD_EVENTS = 4 * ALIAS_LOOKAHEAD /* while ever more handlers appear */
};

/* What one handler of one process is called from here on. */
struct choice {
    struct handler_names *names;
    symbol name;       /* NO_SYMBOL before its first event, and after its `done` */
    bool is_listed;    /* by that name */
    bool was_unlisted; /* in one of its jobs */
};

static const char *spell(const struct checker *checker, symbol name)
{
    return symbols_name(checker->model->symbols, name);
}

static bool is_listed(const struct checker *checker, symbol name)
{
    struct value handler = value_of(VALUE_ID, name);
    return meaning_of(checker, name).handler ||
           network_knows(checker->model->network, checker->channels.call, &handler, 1);
}

/* The handler that the event is about, or none. */
static symbol handler_of(const struct checker *checker, const struct event *event)
{
    return meaning_of(checker, event->channel).step != STEP_OTHER ||
                   event->channel == checker->channels.busy
               ? subject_of(event)
               : NO_SYMBOL;
}

static bool take_alias(struct checker *checker, int64_t process, struct choice *choice,
                       symbol alias)
{
    struct naming *naming = &checker->naming;
    if (!alias || aliases_is_own_name(&naming->aliases, alias) || !is_listed(checker, alias))
        return false;
    struct choice **holder =
        table_find_or_add(&naming->holders, (uint64_t)process, alias, sizeof *holder);
    if (*holder && *holder != choice && (*holder)->name == alias) {
        outcome_remark(checker, true,
                       "several threads have the name %s, and only the first is checked; list "
                       "them as %s and %s",
                       spell(checker, alias), spell(checker, (*holder)->names->long_alias),
                       spell(checker, choice->names->long_alias));
        return false;
    }
    if (choice->was_unlisted)
        outcome_remark(checker, true,
                       "the first jobs of %s came before its thread's name, and are not checked; "
                       "call it %s in the spec",
                       spell(checker, alias), spell(checker, choice->names->own));
    *holder = choice;
    choice->name = alias;
    return true;
}

static void choose(struct checker *checker, int64_t process, struct choice *choice)
{
    const struct handler_names *names = choice->names;
    choice->name = names->own;
    choice->is_listed = is_listed(checker, names->own) ||
                        take_alias(checker, process, choice, names->long_alias) ||
                        take_alias(checker, process, choice, names->short_alias);
    symbol preferred =
        aliases_prefer(&checker->naming.aliases, checker->model->symbols, names->own);
    if (!choice->is_listed && !is_listed(checker, preferred))
        choice->name = preferred;
}

/* NULL for a name that is no handler's, or that the spec lists as it is. */
static struct choice *find_choice(struct checker *checker, int64_t process, symbol own)
{
    struct naming *naming = &checker->naming;
    if (!own || meaning_of(checker, own).handler)
        return NULL;
    struct choice *choice = table_find(&naming->choices, (uint64_t)process, own);
    struct handler_names *names = choice ? NULL : aliases_find(&naming->aliases, process, own);
    if (names) {
        choice = table_add(&naming->choices, (uint64_t)process, own, sizeof *choice);
        choice->names = names;
    }
    return choice;
}

/* The remark comes just before a job, and again now and then. After an exec it may differ. */
static void follow_remark(struct checker *checker, const struct event *remark)
{
    struct handler_names given;
    if (!aliases_read_remark(remark, &given))
        return;
    struct choice *choice = find_choice(checker, remark->process, given.own);
    if (!choice)
        return;
    choice->names->short_alias = given.short_alias;
    choice->names->long_alias = given.long_alias;
    if (!choice->is_listed)
        choice->name = NO_SYMBOL;
}

/* Two handlers' jobs have been taken for one's. The gap keeps what follows from being blamed. */
static bool give_up_void_alias(struct checker *checker, const struct event *event, symbol own)
{
    struct choice **holder = table_find(&checker->naming.holders, (uint64_t)event->process, own);
    if (!holder || (*holder)->name != own)
        return true;
    (*holder)->name = NO_SYMBOL;
    outcome_remark(checker, true,
                   "%s is a handler's name and a thread's, whose first jobs were taken for that "
                   "handler's; rename one, or record without --auto",
                   spell(checker, own));
    return checker->naming.next.gap(checker, event->time, event->time);
}

static symbol name_releaser(struct checker *checker, const struct event *event)
{
    const struct choice *choice = find_choice(checker, event->process, event->by);
    return choice && choice->name ? choice->name : event->by;
}

static bool pass_on(void *context, const struct event *event)
{
    struct checker *checker = context;
    const struct trace_sink *next = &checker->naming.next;
    if (!checker->naming.aliases.handlers.records.count)
        return next->event(checker, event);
    if (event->channel == checker->channels.names)
        follow_remark(checker, event);

    struct event named = *event;
    struct value values[MAX_EVENT_VALUES];
    named.by = name_releaser(checker, event);
    symbol own = handler_of(checker, event);
    struct choice *choice = find_choice(checker, event->process, own);
    if (!choice)
        return (!own || give_up_void_alias(checker, event, own)) && next->event(checker, &named);
    if (!choice->name)
        choose(checker, event->process, choice);
    for (uint32_t i = 0; i < event->count; i++)
        values[i] = i ? event->values[i] : value_of(VALUE_ID, choice->name);
    named.values = values;
    choice->was_unlisted |= !choice->is_listed;
    if (event->channel == checker->channels.done)
        choice->name = NO_SYMBOL;
    return next->event(checker, &named);
}

bool naming_flush(struct checker *checker)
{
    struct naming *naming = &checker->naming;
    struct tape_player player = {.sink = naming->next};
    player.sink.event = pass_on;
    size_t length = naming->held.length;
    naming->held.length = 0;
    return tape_play(&player, naming->held.bytes, length) != SIZE_MAX;
}

/* Returns whether the event is the first of a handler that may yet get a listed alias. */
static bool learn(struct checker *checker, const struct event *event)
{
    struct naming *naming = &checker->naming;
    struct handler_names names;
    if (event->channel == checker->channels.names && aliases_read_remark(event, &names) &&
        !meaning_of(checker, names.own).handler)
        return aliases_add_names(&naming->aliases, event->process, names, naming->events);
    symbol own = handler_of(checker, event);
    size_t place = meaning_of(checker, own).handler;
    if (!place)
        return own && aliases_add_handler(&naming->aliases, event->process, own, naming->events);
    if (!aliases_is_own_name(&naming->aliases, own)) {
        aliases_add_own_name(&naming->aliases, own);
        naming->listed_own += place <= checker->model->spec->handlers.count;
    }
    return false;
}

static bool may_list_aliases(const struct checker *checker)
{
    return checker->naming.listed_own < checker->model->spec->handlers.count;
}

static bool take_event(void *context, const struct event *event)
{
    struct checker *checker = context;
    struct naming *naming = &checker->naming;
    naming->events++;
    bool is_newcomer = learn(checker, event) && may_list_aliases(checker);
    if (!is_newcomer && !naming->held.length)
        return pass_on(checker, event);
    if (!naming->held.length) {
        naming->held_from = event->time;
        naming->held_since = naming->events;
    }
    if (is_newcomer) {
        naming->newcomer_time = event->time;
        naming->newcomer_event = naming->events;
    }
    tape_sink(&naming->held).event(&naming->held, event);
    bool holds_on = may_list_aliases(checker) &&
                    naming->events - naming->newcomer_event < ALIAS_LOOKAHEAD &&
                    naming->events - naming->held_since < MAX_HELD_EVENTS;
    return holds_on || naming_flush(checker);
}

static struct trace_sink next_or_held(struct naming *naming)
{
    return naming->held.length ? tape_sink(&naming->held) : naming->next;
}

static bool take_gap(void *context, int64_t from, int64_t to)
{
    struct trace_sink sink = next_or_held(&((struct checker *)context)->naming);
    return sink.gap(sink.context, from, to);
}

static bool take_process_end(void *context, int64_t time, int64_t process, enum ending ending)
{
    struct trace_sink sink = next_or_held(&((struct checker *)context)->naming);
    return sink.process_end(sink.context, time, process, ending);
}

static bool take_complete(void *context, int64_t time)
{
    struct checker *checker = context;
    struct naming *naming = &checker->naming;
    bool has_waited_enough = time - naming->newcomer_time >= LONGEST_PROMPT_HOLD ||
                             time - naming->held_from >= 2 * LONGEST_PROMPT_HOLD;
    if (checker->options.listener.finding && has_waited_enough && !naming_flush(checker))
        return false;
    struct trace_sink sink = next_or_held(naming);
    return sink.complete(sink.context, time);
}

struct trace_sink naming_open(struct checker *checker, struct trace_sink next)
{
    checker->naming.next = next;
    next.event = take_event;
    next.gap = take_gap;
    next.complete = take_complete;
    next.process_end = take_process_end;
    return next;
}

void naming_close(struct naming *naming)
{
    aliases_release(&naming->aliases);
    table_release(&naming->choices);
    table_release(&naming->holders);
    free(naming->held.bytes);
    *naming = (struct naming){0};
}
