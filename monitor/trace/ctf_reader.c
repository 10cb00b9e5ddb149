/* All but ctf_read runs in the worker, whose end releases what the library holds. */
#include "trace/ctf_reader.h"

#include "trace/ctf_merge.h"
#include "trace/ctf_repair.h"
#include "trace/ctf_search.h"
#include "trace/library.h"

#include <stdlib.h>
#include <string.h>

/* The folders of one trace: more than one where it was rotated, or snapshots were taken. */
struct group {
    const char *uuid; /* NULL if it has none */
    struct paths folders;
};

struct reading {
    struct arena arena;
    struct repair repair;
    struct merge merge;
    bt_graph *graph;
    ARRAY(struct group) groups;
    bool with_progress;
};

static const char *uuid_of(struct reading *reading, const char *folder)
{
    bt_value *parameters = bt_value_map_create();
    bt_value_map_insert_string_entry(parameters, "type", "directory");
    bt_value_map_insert_string_entry(parameters, "input", folder);
    const bt_value *answer =
        library_query(reading->repair.source, "babeltrace.support-info", parameters);
    bt_current_thread_clear_error();
    const bt_value *group = library_entry(answer, "group", BT_VALUE_TYPE_STRING);
    const char *uuid = group ? arena_strdup(&reading->arena, bt_value_string_get(group)) : NULL;
    bt_value_put_ref(answer);
    bt_value_put_ref(parameters);
    return uuid;
}

static void add_to_group(struct reading *reading, const char *folder, const char *uuid)
{
    size_t i = 0;
    while (i < reading->groups.count && !(uuid && reading->groups.items[i].uuid &&
                                          strcmp(reading->groups.items[i].uuid, uuid) == 0))
        i++;
    if (i == reading->groups.count)
        ARENA_PUSH(&reading->arena, reading->groups, (struct group){.uuid = uuid});
    ARENA_PUSH(&reading->arena, reading->groups.items[i].folders.list, folder);
}

static void widen_time_range(struct reading *reading, const bt_value *parameters)
{
    struct merge *merge = &reading->merge;
    const bt_value *traces =
        library_query(reading->repair.source, "babeltrace.trace-infos", parameters);
    bt_current_thread_clear_error();
    const bt_value *streams =
        traces && bt_value_array_get_length(traces)
            ? library_entry(bt_value_array_borrow_element_by_index_const(traces, 0), "stream-infos",
                            BT_VALUE_TYPE_ARRAY)
            : NULL;
    for (uint64_t i = 0; streams && i < bt_value_array_get_length(streams); i++) {
        const bt_value *range =
            library_entry(bt_value_array_borrow_element_by_index_const(streams, i), "range-ns",
                          BT_VALUE_TYPE_MAP);
        const bt_value *begin = library_entry(range, "begin", BT_VALUE_TYPE_SIGNED_INTEGER);
        const bt_value *end = library_entry(range, "end", BT_VALUE_TYPE_SIGNED_INTEGER);
        if (begin && end) {
            merge->first = time_min(merge->first, bt_value_integer_signed_get(begin));
            merge->last = time_max(merge->last, bt_value_integer_signed_get(end));
        }
    }
    bt_value_put_ref(traces);
}

static bool try_group(struct reading *reading, const struct paths *folders)
{
    bt_value *parameters = library_inputs(folders->list.items, folders->list.count);
    const bt_component_source *source =
        library_add_source(reading->graph, reading->repair.source, parameters);
    for (uint64_t i = 0; source && i < bt_component_source_get_output_port_count(source); i++)
        ARENA_PUSH(&reading->arena, reading->merge.ports,
                   bt_component_source_borrow_output_port_by_index_const(source, i));
    if (source && reading->with_progress)
        widen_time_range(reading, parameters);
    bt_value_put_ref(parameters);
    worker_pulse(reading->merge.worker, false);
    return source != NULL;
}

/* A graph that has refused a component is of no further use, so this makes a new one. */
static const char *first_refused_folder(struct reading *reading)
{
    bt_graph_put_ref(reading->graph);
    reading->graph = bt_graph_create(NEWEST_PROTOCOL);
    reading->merge.ports.count = 0;
    for (size_t i = 0; i < reading->groups.count; i++)
        if (!try_group(reading, &reading->groups.items[i].folders))
            return reading->groups.items[i].folders.list.items[0];
    return NULL;
}

/* Returns whether all are readable by now. */
static bool repair_groups(struct reading *reading, struct diag *diag)
{
    bt_current_thread_clear_error();
    for (size_t i = 0; i < reading->groups.count; i++) {
        struct paths *folders = &reading->groups.items[i].folders;
        for (size_t f = 0; f < folders->list.count; f++) {
            folders->list.items[f] = repair_folder(&reading->repair, folders->list.items[f], diag);
            if (diag->failed)
                return false;
        }
    }
    const char *refused = first_refused_folder(reading);
    if (!refused)
        return true;
    char *cause = library_take_error();
    diag_fail(diag, (struct place){.file = refused}, "libbabeltrace2 refuses this trace: %s",
              cause);
    free(cause);
    return false;
}

/* A stand-in has no index, so no cut is reported twice. */
static void compare_with_indexes(struct reading *reading)
{
    for (size_t i = 0; i < reading->groups.count; i++) {
        const struct paths *folders = &reading->groups.items[i].folders;
        for (size_t f = 0; f < folders->list.count; f++)
            repair_compare_with_index(&reading->repair, folders->list.items[f]);
    }
}

static void read_folders(struct worker *worker, const struct trace_request *request,
                         const void *argument, struct diag *diag)
{
    const struct paths *folders = argument;
    const bt_component_class_source *source = library_find_source("fs", diag);
    if (!source)
        return;
    struct message_reader *reader = message_reader_create(request, false);
    struct reading reading = {
        .repair = {.source = source, .worker = worker, .reader = reader, .arena = &reading.arena},
        .merge = {.reader = reader, .worker = worker, .first = INT64_MAX},
        .with_progress = request->progress != NULL,
    };
    for (size_t i = 0; i < folders->list.count; i++) {
        const char *folder = folders->list.items[i];
        add_to_group(&reading, folder, folders->list.count > 1 ? uuid_of(&reading, folder) : NULL);
        worker_pulse(worker, false);
    }
    if (!first_refused_folder(&reading) || repair_groups(&reading, diag)) {
        compare_with_indexes(&reading);
        if (merge_run(&reading.merge, reading.graph, diag))
            message_reader_finish(reader);
    }
    arena_release(&reading.arena);
}

bool ctf_read(const struct trace_request *request, const char *const *paths, size_t count,
              struct diag *diag)
{
    struct arena arena = {0};
    struct paths folders = {0};
    bool found = true;
    for (size_t i = 0; found && i < count; i++)
        found = ctf_search(paths[i], &arena, &folders, diag);
    struct work work = {.run = read_folders, .argument = &folders, .name = paths[0]};
    if (found && request->worker)
        read_folders(request->worker, request, &folders, diag);
    else if (found)
        worker_run(request, &work, diag);
    arena_release(&arena);
    return found && !diag->failed;
}
