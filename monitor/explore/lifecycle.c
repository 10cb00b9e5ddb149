#include "explore/lifecycle.h"

#include "explore/survey.h"

#include <inttypes.h>
#include <stdio.h>

enum {
    MOST_AFTERWARDS = 100000 /* events that a program may take to wind up */
};

static bool is(const struct lifecycle *lifecycle, const struct channel *channel, const char *name)
{
    return channel_is(lifecycle->model->network, channel, name);
}

/* By name, since the output of `translate` has the framework as its own text. */
static bool is_ceremony(const struct lifecycle *lifecycle, const struct channel *channel)
{
    static const char *const names[] = {"safeletInitializeCall",
                                        "safeletInitializeRet",
                                        "getSequencerCall",
                                        "getSequencerRet",
                                        "start_sequencer",
                                        "getNextMissionCall",
                                        "getNextMissionRet",
                                        "start_mission",
                                        "initializeCall",
                                        "register",
                                        "initializeRet",
                                        "start_peh",
                                        "start_aeh",
                                        "done_handler",
                                        "cleanupCall",
                                        "cleanupRet",
                                        "done_mission",
                                        "done_sequencer",
                                        "end_safelet_app"};
    for (size_t i = 0; i < COUNT_OF(names); i++)
        if (is(lifecycle, channel, names[i]))
            return true;
    return false;
}

static bool has_enough(const struct lifecycle *lifecycle)
{
    return lifecycle->events >= lifecycle->events_wanted;
}

static bool is_performed(const struct lifecycle *lifecycle, const struct edge *edge)
{
    const struct expr *subject = edge_gives(edge, edge->channel->subject);
    const struct route *route =
        network_route(lifecycle->model->network, edge->channel,
                      subject && subject->kind == EXPR_CONSTANT ? subject->value : UNKNOWN_VALUE);
    return route && route->performers.count;
}

/* Of the steps that start and stop things, only the safelet's name their subject twice. */
static bool is_safelets(const struct channel *channel)
{
    return channel->subject == 0 && channel->count >= 2 && channel->types[1].kind == VALUE_ID;
}

/* Where the spec has no mission of its own, the stand-in registers the spec's handlers. */
static enum cue ceremony_cue(const struct lifecycle *lifecycle, const struct edge *edge)
{
    const struct spec *spec = lifecycle->model->spec;
    const struct channel *channel = edge->channel;
    bool lacks_handlers =
        spec->form == SPEC_HANDLERS && lifecycle->registered < spec->handlers.count;
    if (is(lifecycle, channel, "register"))
        return lacks_handlers || !edge->from_framework ? CUE_BRISK : CUE_NEVER;
    if ((edge_awaits_a_stranger(edge) && !is_safelets(channel)) ||
        (lacks_handlers && is(lifecycle, channel, "initializeRet")))
        return CUE_NEVER;
    if (is(lifecycle, channel, "done_handler"))
        return !lifecycle->stopping ? CUE_NEVER : lifecycle->jobs > 0 ? CUE_HELD : CUE_BRISK;
    return has_enough(lifecycle) && is(lifecycle, channel, "start_mission") ? CUE_NEVER : CUE_BRISK;
}

enum cue lifecycle_cue(const struct lifecycle *lifecycle, const struct edge *edge)
{
    const struct channel *channel = edge->channel;
    if (edge->performer)
        return CUE_WORK;
    if (edge->kind == EDGE_EVENT && is_performed(lifecycle, edge))
        return CUE_NEVER;
    if (is(lifecycle, channel, "requestTermination") && channel->subject >= 0)
        return channel->from_framework && !edge->from_framework ? CUE_WORK : CUE_NEVER;
    if (is(lifecycle, channel, "release") && channel->subject >= 0 &&
        (edge->from_framework || !channel->from_framework))
        return lifecycle->stopping ? CUE_NEVER : CUE_OUTSIDE;
    if (is(lifecycle, channel, "allocate") && channel->kind == FINDING_MEMORY)
        return CUE_NEVER;
    return is_ceremony(lifecycle, channel) ? ceremony_cue(lifecycle, edge) : CUE_WORK;
}

bool lifecycle_is_last_cleanup(const struct lifecycle *lifecycle, const struct channel *channel,
                               const struct value *fields)
{
    return is(lifecycle, channel, "cleanupCall") && !value_compare(fields[0], lifecycle->mission);
}

static struct value named(const struct lifecycle *lifecycle, const char *name)
{
    return value_of(VALUE_ID, symbols_intern(lifecycle->model->symbols, name));
}

static struct value next_mission(const struct lifecycle *lifecycle)
{
    char name[32];
    snprintf(name, sizeof name, "Mission%" PRIu64, lifecycle->missions + 1);
    return named(lifecycle, name);
}

void lifecycle_suggest(const struct lifecycle *lifecycle, const struct channel *channel,
                       struct value *fields)
{
    const struct spec *spec = lifecycle->model->spec;
    uint32_t last = channel->count ? channel->count - 1 : 0;
    if (channel->count == 2 && channel->subject == 0 && channel->types[1].kind == VALUE_BOOL) {
        if (is(lifecycle, channel, "release"))
            fields[1] = value_of(VALUE_BOOL, true);
        else if (is(lifecycle, channel, "cleanupRet"))
            fields[1] = value_of(VALUE_BOOL, !has_enough(lifecycle));
    } else if (is(lifecycle, channel, "requestTermination") && channel->subject == 0) {
        fields[0] = lifecycle->mission;
    } else if (spec->form == SPEC_PROGRAM || !is_ceremony(lifecycle, channel)) {
        return;
    } else if (is(lifecycle, channel, "register") && lifecycle->registered < spec->handlers.count) {
        fields[last] = named(lifecycle, spec->handlers.items[lifecycle->registered].name);
    } else if (is(lifecycle, channel, "getNextMissionRet")) {
        fields[last] = next_mission(lifecycle);
    } else if (is_safelets(channel)) {
        fields[last] = named(lifecycle, "Sequencer");
        fields[0] = fields[1] = named(lifecycle, "Safelet");
    }
}

void lifecycle_note(struct lifecycle *lifecycle, const struct channel *channel,
                    const struct value *fields)
{
    if (!is_ceremony(lifecycle, channel)) {
        lifecycle->events++;
        lifecycle->stopping |= is(lifecycle, channel, "requestTermination");
        lifecycle->jobs += is(lifecycle, channel, "handleAsyncEventCall") -
                           is(lifecycle, channel, "handleAsyncEventRet");
    } else if (is(lifecycle, channel, "start_mission")) {
        lifecycle->mission = fields[0];
        lifecycle->missions++;
        lifecycle->registered = 0;
        lifecycle->stopping = false;
    } else if (is(lifecycle, channel, "done_mission")) {
        lifecycle->mission = UNKNOWN_VALUE;
    } else {
        lifecycle->registered += is(lifecycle, channel, "register");
    }
}

bool lifecycle_wants_termination(const struct lifecycle *lifecycle)
{
    return has_enough(lifecycle) || lifecycle->events * lifecycle->missions_wanted >=
                                        lifecycle->events_wanted * lifecycle->missions;
}

bool lifecycle_is_over(const struct lifecycle *lifecycle)
{
    return lifecycle->events >=
           lifecycle->events_wanted + (lifecycle->missions ? MOST_AFTERWARDS : 0);
}
