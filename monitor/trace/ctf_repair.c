#include "trace/ctf_repair.h"

#include "trace/ctf_search.h"
#include "trace/library.h"

#include <endian.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/sendfile.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    /* Every packet of a stream begins with the same magic number and, as a rule, the same UUID. */
    MAGIC_BYTES = 4,
    MAGIC_AND_UUID_BYTES = 20,
    MOST_CUTS = 4
};

static bool is_taken(const struct repair *repair, const char *folder)
{
    bt_graph *graph = bt_graph_create(NEWEST_PROTOCOL);
    bt_value *parameters = library_inputs(&folder, 1);
    bool taken = library_add_source(graph, repair->source, parameters) != NULL;
    bt_current_thread_clear_error();
    bt_value_put_ref(parameters);
    bt_graph_put_ref(graph);
    worker_pulse(repair->worker, false);
    return taken;
}

/* Where the last packet in the index ends; 0 if it lists none. Its numbers are big-endian. */
static uint64_t indexed_length(const char *path)
{
    struct {
        uint32_t magic, major, minor, entry_bytes;
    } head;
    struct {
        uint64_t offset, bits;
    } last;
    uint64_t length = 0;
    int file = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (file < 0)
        return 0;
    off_t size = lseek(file, 0, SEEK_END) - (off_t)sizeof head;
    if (pread(file, &head, sizeof head, 0) == sizeof head && be32toh(head.magic) == 0xC1F1DCC1) {
        off_t entry = be32toh(head.entry_bytes);
        if (entry && size >= entry &&
            pread(file, &last, sizeof last, (off_t)sizeof head + (size / entry - 1) * entry) ==
                sizeof last)
            length = be64toh(last.offset) + be64toh(last.bits) / 8;
    }
    close(file);
    return length;
}

void repair_compare_with_index(struct repair *repair, const char *folder)
{
    struct arena *arena = repair->arena;
    struct paths names = {0};
    list_folder(arena_printf(arena, "%s/index", folder), arena, &names);
    for (size_t i = 0; i < names.list.count; i++) {
        const char *name = names.list.items[i], *dot = strrchr(name, '.');
        if (!dot || strcmp(dot, ".idx") != 0)
            continue;
        const char *path = arena_printf(arena, "%s/%.*s", folder, (int)(dot - name), name);
        struct stat status;
        uint64_t size = stat(path, &status) == 0 ? (uint64_t)status.st_size : 0;
        uint64_t wanted = indexed_length(arena_printf(arena, "%s/index/%s", folder, name));
        if (size < wanted)
            message_reader_expect_cut(
                repair->reader, size == 0,
                arena_printf(arena, "%s is truncated: it has %llu of the %llu bytes in its index",
                             path, (unsigned long long)size, (unsigned long long)wanted));
    }
}

/* The last place before `end` where a packet may begin, also one cut off in its header; or 0. */
static size_t last_packet(const char *bytes, size_t end)
{
    static const size_t prefixes[] = {MAGIC_AND_UUID_BYTES, MAGIC_BYTES};
    for (size_t i = 0; i < COUNT_OF(prefixes); i++)
        for (size_t at = end - 1; at > 0; at--)
            if (bytes[at] == bytes[0] &&
                memcmp(bytes + at, bytes, end - at < prefixes[i] ? end - at : prefixes[i]) == 0)
                return at;
    return 0;
}

/* The copy has no name of its own, so it goes with this process. */
static int copy_and_link(int original, size_t size, const char *link)
{
    int copy = open(link, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
    if (copy < 0)
        return -1;
    char target[40];
    snprintf(target, sizeof target, "/proc/self/fd/%d", copy);
    bool copied = unlink(link) == 0 && symlink(target, link) == 0;
    for (off_t done = 0; copied && (size_t)done < size;)
        copied = sendfile(copy, original, &done, size - (size_t)done) > 0;
    if (!copied)
        close(copy);
    return copied ? copy : -1;
}

/* Puts at `link` what the library takes of the file, if anything. `trial` is the link's folder. */
static bool shorten(struct repair *repair, const char *path, size_t size, const char *trial,
                    const char *link, struct diag *diag)
{
    struct place place = {.file = path};
    int original = open(path, O_RDONLY | O_CLOEXEC);
    char *bytes = original < 0 ? MAP_FAILED : mmap(NULL, size, PROT_READ, MAP_PRIVATE, original, 0);
    if (bytes == MAP_FAILED) {
        diag_fail(diag, place, "cannot be read: %s", strerror(errno));
        if (original >= 0)
            close(original);
        return false;
    }
    size_t kept = last_packet(bytes, size);
    int copy = copy_and_link(original, kept, link);
    if (copy < 0)
        diag_fail(diag, place, "it is damaged, and what is whole cannot be copied to %s: %s", link,
                  strerror(errno));
    for (int cuts = 1; copy >= 0 && kept && !is_taken(repair, trial); cuts++) {
        /* If the fault is not near the end, halve the file until it is gone. */
        kept = last_packet(bytes, cuts < MOST_CUTS ? kept : kept / 2 + 1);
        if (ftruncate(copy, (off_t)kept) != 0)
            return diag_fail(diag, place, "cannot shorten its copy: %s", strerror(errno));
    }
    munmap(bytes, size);
    close(original);
    message_reader_expect_cut(
        repair->reader, kept == 0,
        arena_printf(repair->arena,
                     "%s is truncated or damaged: its first %zu bytes are whole packets, and the "
                     "other %zu are not checked",
                     path, kept, size - kept));
    return !diag->failed;
}

static const char *make_folder(struct repair *repair, const char *original, struct diag *diag)
{
    const char *scratch = worker_borrow_scratch(repair->worker, diag);
    if (!scratch)
        return NULL;
    const char *folder = arena_printf(repair->arena, "%s/%zu", scratch, repair->folders_made++);
    if (mkdir(folder, 0700) == 0 &&
        symlink(arena_printf(repair->arena, "%s/metadata", original),
                arena_printf(repair->arena, "%s/metadata", folder)) == 0)
        return folder;
    diag_fail(diag, (struct place){.file = folder}, "cannot be written: %s", strerror(errno));
    return NULL;
}

/* Tries the file alone in `trial`, and then moves its link to `stand_in`. */
static bool add_file(struct repair *repair, const char *path, const char *trial,
                     const char *stand_in, struct diag *diag)
{
    struct stat status;
    const char *name = basename(path);
    if (strcmp(name, "metadata") == 0 || stat(path, &status) != 0 || !S_ISREG(status.st_mode))
        return true;
    const char *link = arena_printf(repair->arena, "%s/%s", trial, name);
    bool linked = symlink(path, link) == 0;
    if (linked && status.st_size && !is_taken(repair, trial) &&
        (unlink(link) != 0 || !shorten(repair, path, (size_t)status.st_size, trial, link, diag)))
        linked = false;
    return (linked && rename(link, arena_printf(repair->arena, "%s/%s", stand_in, name)) == 0) ||
           diag_fail(diag, (struct place){.file = link}, "cannot be written: %s", strerror(errno));
}

const char *repair_folder(struct repair *repair, const char *folder, struct diag *diag)
{
    if (is_taken(repair, folder))
        return folder;
    const char *trial = make_folder(repair, folder, diag);
    const char *stand_in = trial ? make_folder(repair, folder, diag) : NULL;
    if (!stand_in)
        return NULL;
    if (!is_taken(repair, trial))
        diag_fail(diag, (struct place){.file = folder},
                  "its metadata is damaged, or is not CTF; babeltrace2 shows where");
    struct paths names = {0};
    if (!list_folder(folder, repair->arena, &names))
        diag_fail(diag, (struct place){.file = folder}, "cannot be read: %s", strerror(errno));
    for (size_t i = 0; i < names.list.count && !diag->failed; i++)
        add_file(repair, arena_printf(repair->arena, "%s/%s", folder, names.list.items[i]), trial,
                 stand_in, diag);
    return diag->failed ? NULL : stand_in;
}
