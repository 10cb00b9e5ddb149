#include "record/session.h"

#include "record/child.h"

#include <lttng/lttng.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/statvfs.h>
#include <unistd.h>

#define CHANNEL_NAME "events"
#define OWN_EVENTS "scj_v*"
#define DEFAULT_BUFFER (UINT64_C(16) << 20)
#define READ_TIMER (20 * MILLISECOND)
#define DRAIN_LIMIT (120 * SECOND)
#define CLOSE_LIMIT (10 * SECOND) /* with nothing left to write */

enum {
    /* Many, since each tick of a live timer uses one up however little it holds. */
    SUB_BUFFERS = 64
};

static const struct context {
    const char *name;
    enum lttng_event_context_type type;
} contexts[] = {
    {"vpid", LTTNG_EVENT_CONTEXT_VPID},
    {"vtid", LTTNG_EVENT_CONTEXT_VTID},
    {"procname", LTTNG_EVENT_CONTEXT_PROCNAME},
    {"pthread_id", LTTNG_EVENT_CONTEXT_PTHREAD_ID},
    {"ip", LTTNG_EVENT_CONTEXT_IP},
    {"vuid", LTTNG_EVENT_CONTEXT_VUID},
    {"veuid", LTTNG_EVENT_CONTEXT_VEUID},
    {"vsuid", LTTNG_EVENT_CONTEXT_VSUID},
    {"vgid", LTTNG_EVENT_CONTEXT_VGID},
    {"vegid", LTTNG_EVENT_CONTEXT_VEGID},
    {"vsgid", LTTNG_EVENT_CONTEXT_VSGID},
    {"cgroup_ns", LTTNG_EVENT_CONTEXT_CGROUP_NS},
    {"ipc_ns", LTTNG_EVENT_CONTEXT_IPC_NS},
    {"mnt_ns", LTTNG_EVENT_CONTEXT_MNT_NS},
    {"net_ns", LTTNG_EVENT_CONTEXT_NET_NS},
    {"pid_ns", LTTNG_EVENT_CONTEXT_PID_NS},
    {"time_ns", LTTNG_EVENT_CONTEXT_TIME_NS},
    {"user_ns", LTTNG_EVENT_CONTEXT_USER_NS},
    {"uts_ns", LTTNG_EVENT_CONTEXT_UTS_NS},
};

const char *session_context_name(size_t index)
{
    return index < COUNT_OF(contexts) ? contexts[index].name : NULL;
}

static bool succeeded(int result, const char *action, struct diag *diag)
{
    return result >= 0 ||
           diag_fail(diag, NOWHERE, "LTTng could not %s: %s", action, lttng_strerror(result));
}

static bool create(const struct session_options *options, const char *folder,
                   const struct relay_ports *relay, struct diag *diag)
{
    struct lttng_session_descriptor *descriptor;
    if (options->live_timer) {
        char *url = xprintf("net://127.0.0.1:%d:%d", relay->control, relay->data);
        descriptor = lttng_session_descriptor_live_network_create(
            SESSION_NAME, url, NULL, (unsigned long long)options->live_timer / 1000);
        free(url);
    } else {
        descriptor = lttng_session_descriptor_local_create(SESSION_NAME, folder);
    }
    enum lttng_error_code result =
        descriptor ? lttng_create_session_ext(descriptor) : LTTNG_ERR_INVALID;
    lttng_session_descriptor_destroy(descriptor);
    return succeeded(result == LTTNG_OK ? 0 : -(int)result, "create a session", diag);
}

static uint64_t pick_buffer(const struct session_options *options, uint64_t room)
{
    uint64_t size = SESSION_SMALLEST_BUFFER;
    while (size < DEFAULT_BUFFER && size * 2 <= room / 4 && size * 2 <= options->largest_pick)
        size *= 2;
    return size;
}

/*
 * Buffers are shared memory, and LTTng allocates them only when the program starts: if that fails,
 * the program runs unrecorded and nobody is told. Returns a power of two, or 0.
 */
static uint64_t fit_buffer(const struct session_options *options, struct diag *diag)
{
    struct statvfs memory;
    uint64_t processors = (uint64_t)sysconf(_SC_NPROCESSORS_CONF), room = UINT64_MAX;
    if (statvfs("/dev/shm", &memory) == 0 && memory.f_blocks > 0)
        room = (uint64_t)memory.f_bavail * memory.f_frsize / processors;

    uint64_t size = options->buffer_size ? options->buffer_size : pick_buffer(options, room);
    if (size + size / SUB_BUFFERS < room)
        return size;
    diag_fail(diag, NOWHERE, "/dev/shm has no room for a buffer of %llu KiB for each of %llu CPUs",
              (unsigned long long)size >> 10, (unsigned long long)processors);
    return 0;
}

static bool enable_channel(struct lttng_handle *handle, const struct session_options *options,
                           struct diag *diag)
{
    uint64_t size = fit_buffer(options, diag);
    if (!size)
        return false;
    struct lttng_channel *channel = lttng_channel_create(&handle->domain);
    if (!channel)
        return succeeded(-LTTNG_ERR_NOMEM, "create a channel", diag);
    snprintf(channel->name, sizeof channel->name, CHANNEL_NAME);
    channel->enabled = 1; /* which LTTng assumed before 2.16 */
    channel->attr.overwrite = 0;
    channel->attr.num_subbuf = SUB_BUFFERS;
    channel->attr.subbuf_size = size / SUB_BUFFERS;

    /*
     * Without a read timer, the traced thread makes a system call whenever it fills a sub-buffer.
     * What a live timer flushes waits for the read timer too, so that one must be the faster.
     */
    int64_t read_timer = READ_TIMER;
    if (options->live_timer && options->live_timer / 4 < read_timer)
        read_timer = options->live_timer / 4;
    channel->attr.read_timer_interval = (unsigned)(read_timer / 1000);

    int result = lttng_enable_channel(handle, channel);
    lttng_channel_destroy(channel);
    return succeeded(result, "enable a channel", diag);
}

static bool is_wanted(const char *context, const struct session_options *options)
{
    for (size_t i = 0; i < options->contexts.count; i++)
        if (strcmp(options->contexts.items[i], context) == 0)
            return true;
    return strcmp(context, "vpid") == 0 || strcmp(context, "vtid") == 0;
}

static bool add_contexts(struct lttng_handle *handle, const struct session_options *options,
                         struct diag *diag)
{
    for (size_t i = 0; i < COUNT_OF(contexts); i++) {
        struct lttng_event_context context = {.ctx = contexts[i].type};
        if (is_wanted(contexts[i].name, options) &&
            !succeeded(lttng_add_context(handle, &context, NULL, CHANNEL_NAME), "add a context",
                       diag))
            return false;
    }
    return true;
}

static bool enable_event(struct lttng_handle *handle, const char *name, struct diag *diag)
{
    struct lttng_event *event = lttng_event_create();
    int result = event ? -LTTNG_ERR_INVALID : -LTTNG_ERR_NOMEM;
    if (event && *name && strlen(name) < sizeof event->name) {
        snprintf(event->name, sizeof event->name, "%s", name);
        event->type = LTTNG_EVENT_TRACEPOINT;
        event->loglevel_type = LTTNG_EVENT_LOGLEVEL_ALL;
        event->loglevel = -1;
        result = lttng_enable_event(handle, event, CHANNEL_NAME);
    }
    lttng_event_destroy(event);
    return result >= 0 || result == -LTTNG_ERR_UST_EVENT_ENABLED ||
           diag_fail(diag, NOWHERE, "LTTng could not enable the event '%s': %s", name,
                     lttng_strerror(result));
}

static struct lttng_handle *create_handle(void)
{
    /* Per-UID buffers outlive a program that crashes, and live viewers cope with them. */
    struct lttng_domain domain = {.type = LTTNG_DOMAIN_UST, .buf_type = LTTNG_BUFFER_PER_UID};
    return lttng_create_handle(SESSION_NAME, &domain);
}

bool session_start(const struct session_options *options, const char *folder,
                   const struct relay_ports *relay, struct diag *diag)
{
    if (!create(options, folder, relay, diag))
        return false;
    struct lttng_handle *handle = create_handle();
    if (!handle)
        return succeeded(-LTTNG_ERR_NOMEM, "create a session", diag);
    bool ready = enable_channel(handle, options, diag) && add_contexts(handle, options, diag) &&
                 enable_event(handle, OWN_EVENTS, diag);
    for (size_t i = 0; ready && i < options->events.count; i++)
        ready = enable_event(handle, options->events.items[i], diag);
    lttng_destroy_handle(handle);
    return ready && succeeded(lttng_start_tracing(SESSION_NAME), "start the session", diag);
}

static uint64_t count_discarded(void)
{
    uint64_t count = 0;
    struct lttng_channel *channels = NULL;
    struct lttng_handle *handle = create_handle();
    if (handle && lttng_list_channels(handle, &channels) > 0)
        lttng_channel_get_discarded_event_count(&channels[0], &count);
    free(channels);
    lttng_destroy_handle(handle);
    return count;
}

/* The library's own wait polls five times a second, and for ever. */
static int drain(void)
{
    int64_t limit = monotonic_now() + DRAIN_LIMIT;
    int pending;
    while ((pending = lttng_data_pending(SESSION_NAME)) > 0 && monotonic_now() < limit)
        poll(NULL, 0, 5);
    return pending;
}

bool session_stop(struct session_end *end, struct diag *diag)
{
    end->time = monotonic_now();
    if (!succeeded(lttng_stop_tracing_no_wait(SESSION_NAME), "stop the session", diag))
        return false;
    int pending = drain();
    if (pending > 0)
        return diag_fail(diag, NOWHERE, "LTTng did not finish writing the recording");
    end->discarded = count_discarded();
    return succeeded(pending, "finish writing the recording", diag);
}

bool session_destroy(struct session_end *end, struct diag *diag)
{
    struct lttng_destruction_handle *handle = NULL;
    enum lttng_error_code result = lttng_destroy_session_ext(SESSION_NAME, &handle);
    if (result == LTTNG_OK) {
        enum lttng_destruction_handle_status status =
            lttng_destruction_handle_wait_for_completion(handle, CLOSE_LIMIT / MILLISECOND);
        if (status == LTTNG_DESTRUCTION_HANDLE_STATUS_TIMEOUT)
            end->is_unclosed = true;
        else if (status != LTTNG_DESTRUCTION_HANDLE_STATUS_COMPLETED ||
                 lttng_destruction_handle_get_result(handle, &result) !=
                     LTTNG_DESTRUCTION_HANDLE_STATUS_OK)
            result = LTTNG_ERR_UNK;
    }
    lttng_destruction_handle_destroy(handle);
    return succeeded(result == LTTNG_OK ? 0 : -(int)result, "close the session", diag);
}
