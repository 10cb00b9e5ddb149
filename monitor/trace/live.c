/* All but live_read runs in a worker, whose end releases what the library holds. */
#include "trace/live.h"

#include "trace/library.h"
#include "trace/messages.h"
#include "trace/worker.h"

#include <poll.h>
#include <stdlib.h>
#include <string.h>

enum {
    PATIENCE_SECONDS = 10,
    LONGEST_NAP_MS = 20,
    /* The library waits for ever on a session that has closed before its metadata arrived. */
    SILENCE_BETWEEN_CHECKS_MS = 2000,
    CHECKS_OF_A_CLOSED_SESSION = 2
};

struct following {
    const char *url;
    const bt_component_class_source *source;
    struct worker *worker;
    struct message_reader *reader;
    int nap_ms;
    struct diag *diag;
};

enum presence {
    RELAY_ABSENT,
    SESSION_ABSENT,
    SESSION_PRESENT
};

/* What the relay says of our session, and the names of its others. */
struct listing {
    uint64_t timer_us, viewers;
    struct text others;
};

/* "/host/HOSTNAME/SESSION"; NULL if the URL is not of that form. */
static const char *path_of(const char *url)
{
    size_t scheme = strncmp(url, "net://", 6) == 0 ? 6 : strncmp(url, "net4://", 7) == 0 ? 7 : 0;
    const char *path = scheme ? strchr(url + scheme, '/') : NULL;
    if (!path || path == url + scheme || strncmp(path, "/host/", 6) != 0)
        return NULL;
    const char *session = strchr(path + 6, '/');
    return session && session[1] ? path : NULL;
}

static uint64_t count_in(const bt_value *session, const char *key)
{
    const bt_value *count = library_entry(session, key, BT_VALUE_TYPE_UNSIGNED_INTEGER);
    return count ? bt_value_integer_unsigned_get(count) : 0;
}

static const char *text_in(const bt_value *session, const char *key)
{
    const bt_value *text = library_entry(session, key, BT_VALUE_TYPE_STRING);
    return text ? bt_value_string_get(text) : "";
}

static enum presence look_for_session(const struct following *following, struct listing *listing)
{
    const char *url = following->url, *path = path_of(url);
    bt_value *parameters = bt_value_map_create();
    bt_value_map_insert_string_entry(parameters, "url", url);
    const bt_value *sessions = library_query(following->source, "sessions", parameters);
    enum presence presence = sessions ? SESSION_ABSENT : RELAY_ABSENT;
    for (uint64_t i = 0; sessions && i < bt_value_array_get_length(sessions); i++) {
        const bt_value *session = bt_value_array_borrow_element_by_index_const(sessions, i);
        char *its_path = xprintf("/host/%s/%s", text_in(session, "target-hostname"),
                                 text_in(session, "session-name"));
        if (strcmp(its_path, path) == 0) {
            presence = SESSION_PRESENT;
            listing->timer_us = count_in(session, "timer-us");
            listing->viewers = count_in(session, "client-count");
        } else {
            text_printf(&listing->others, "%s%.*s%s", listing->others.length ? ", " : "",
                        (int)(path - url), url, its_path);
        }
        free(its_path);
    }
    bt_value_put_ref(sessions);
    bt_value_put_ref(parameters);
    return presence;
}

static enum presence presence_now(const struct following *following)
{
    struct listing listing = {0};
    enum presence presence = look_for_session(following, &listing);
    bt_current_thread_clear_error();
    text_release(&listing.others);
    return presence;
}

static bool check_relay(const struct following *following)
{
    return presence_now(following) != RELAY_ABSENT ||
           diag_fail(following->diag, (struct place){.file = following->url},
                     "the relay daemon has gone away");
}

static bool check_session(struct following *following)
{
    struct place place = {.file = following->url};
    struct listing listing = {0};
    enum presence presence = look_for_session(following, &listing);
    if (presence == RELAY_ABSENT) {
        char *cause = library_take_error();
        diag_fail(following->diag, place, "cannot reach lttng-relayd there (%s)", cause);
        free(cause);
    } else if (presence == SESSION_ABSENT) {
        diag_fail(following->diag, place, "the relay daemon has no such live session; it has %s%s",
                  listing.others.length ? text_borrow(&listing.others)
                                        : "none (create one with 'lttng create --live', enable "
                                          "its events and start it)",
                  NEWEST_PROTOCOL > 0
                      ? ""
                      : ". A relay hides sessions in CTF 2 from babeltrace2 2.0, so with LTTng "
                        "2.15 or later, create yours with --trace-format=ctf-1.8");
    } else if (listing.viewers) {
        diag_fail(following->diag, place, "another viewer is attached, and LTTng allows only one");
    }
    text_release(&listing.others);
    uint64_t tenth_ms = listing.timer_us / 10000;
    following->nap_ms = tenth_ms < 1                ? 1
                        : tenth_ms > LONGEST_NAP_MS ? LONGEST_NAP_MS
                                                    : (int)tenth_ms;
    return !following->diag->failed;
}

static bool take_batch(const struct following *following, bt_message_array_const messages,
                       uint64_t count)
{
    bool going = true;
    for (uint64_t i = 0; i < count; i++) {
        going = going && message_reader_take(following->reader, messages[i], following->diag);
        bt_message_put_ref(messages[i]);
    }
    worker_pulse(following->worker, false);
    return going;
}

static void catch_up(const struct following *following, bool any_news)
{
    struct live_state *state = &worker_borrow_status(following->worker)->live;
    bool flush = any_news || !state->attached;
    state->attached = true;
    if (any_news)
        state->reached = time_max(0, message_reader_settle(following->reader));
    worker_pulse(following->worker, flush);
}

static bt_graph_simple_sink_component_consume_func_status follow(bt_message_iterator *iterator,
                                                                 void *data)
{
    const struct following *following = data;
    int silence_ms = 0, absences = 0;
    bool any_news = false;
    while (!worker_should_stop(following->worker)) {
        bt_message_array_const messages;
        uint64_t count;
        bt_message_iterator_next_status status =
            bt_message_iterator_next(iterator, &messages, &count);
        if (status == BT_MESSAGE_ITERATOR_NEXT_STATUS_OK) {
            worker_borrow_status(following->worker)->live.attached = any_news = true;
            silence_ms = absences = 0;
            if (!take_batch(following, messages, count))
                break;
            continue;
        }
        if (status == BT_MESSAGE_ITERATOR_NEXT_STATUS_END)
            break;
        if (status != BT_MESSAGE_ITERATOR_NEXT_STATUS_AGAIN)
            return BT_GRAPH_SIMPLE_SINK_COMPONENT_CONSUME_FUNC_STATUS_ERROR;

        catch_up(following, any_news);
        any_news = false;
        poll(NULL, 0, following->nap_ms);
        if ((silence_ms += following->nap_ms) < SILENCE_BETWEEN_CHECKS_MS)
            continue;
        silence_ms = 0;
        if (presence_now(following) == SESSION_ABSENT && ++absences == CHECKS_OF_A_CLOSED_SESSION) {
            diag_fail(following->diag, (struct place){.file = following->url},
                      "the session has closed, but its last events have not come");
            break;
        }
    }
    return BT_GRAPH_SIMPLE_SINK_COMPONENT_CONSUME_FUNC_STATUS_END;
}

static bool run_graph(struct following *following)
{
    bt_value *parameters = library_inputs(&following->url, 1);
    bt_value_map_insert_string_entry(parameters, "session-not-found-action", "fail");
    bt_graph *graph = bt_graph_create(NEWEST_PROTOCOL);
    const bt_component_source *source = library_add_source(graph, following->source, parameters);
    const bt_component_sink *sink;
    return source &&
           bt_graph_add_simple_sink_component(graph, "follow", NULL, follow, NULL, following,
                                              &sink) == BT_GRAPH_ADD_COMPONENT_STATUS_OK &&
           bt_graph_connect_ports(graph,
                                  bt_component_source_borrow_output_port_by_index_const(source, 0),
                                  bt_component_sink_borrow_input_port_by_index_const(sink, 0),
                                  NULL) == BT_GRAPH_CONNECT_PORTS_STATUS_OK &&
           bt_graph_run(graph) == BT_GRAPH_RUN_STATUS_OK;
}

static void read_session(struct worker *worker, const struct trace_request *request,
                         const void *url, struct diag *diag)
{
    struct following following = {.url = url,
                                  .source = library_find_source("lttng-live", diag),
                                  .worker = worker,
                                  .reader = message_reader_create(request, true),
                                  .diag = diag};
    if (!following.source || !check_session(&following))
        return;
    char *cause = run_graph(&following) ? NULL : library_take_error();
    struct live_state *state = &worker_borrow_status(worker)->live;

    /* A relay that shuts down in good order looks like a session that is destroyed. */
    if (worker_should_stop(worker) || check_relay(&following)) {
        if (cause)
            diag_fail(diag, (struct place){.file = url},
                      "the live stream cannot be read (%s); buffers that appear in mid-session, "
                      "such as per-process ones, can cause this",
                      cause);
        state->attached |= !diag->failed;
        state->undecodable = diag->failed;
    }
    free(cause);
    if (state->attached)
        message_reader_finish(following.reader);
}

static void ask_relay(struct worker *worker, const struct trace_request *request, const void *url,
                      struct diag *diag)
{
    (void)worker, (void)request;
    struct following following = {
        .url = url, .source = library_find_source("lttng-live", diag), .diag = diag};
    if (following.source)
        check_relay(&following);
}

bool live_read(const struct trace_request *request, const char *url, struct live_watcher *watcher,
               struct diag *diag)
{
    watcher->state = (struct live_state){0};
    if (!path_of(url))
        return diag_fail(diag, NOWHERE,
                         "'%s' is no live URL; write net://RELAY[:PORT]/host/HOSTNAME/SESSION",
                         url);
    struct work work = {.run = read_session,
                        .argument = url,
                        .name = url,
                        .watcher = watcher,
                        .patience = PATIENCE_SECONDS};
    if (worker_run(request, &work, diag))
        return true;

    /* The library may crash because the relay has died, and then only a new worker can tell. */
    struct diag relay = {0};
    work.run = ask_relay;
    work.watcher = NULL;
    if (watcher->state.undecodable && !worker_run(request, &work, &relay)) {
        watcher->state.undecodable = false;
        *diag = relay;
    }
    return false;
}
