#include "trace/ctf_search.h"

#include "trace/library.h"
#include "trace/table.h"

#include <byteswap.h>
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

struct search {
    struct arena *arena;
    struct paths *folders;
    struct table visited; /* so that links may be followed */
    size_t found;
    struct diag *diag;
};

bool list_folder(const char *folder, struct arena *arena, struct paths *names)
{
    struct dirent **entries;
    int count = scandir(folder, &entries, NULL, versionsort);
    if (count < 0)
        return false;
    for (int i = 0; i < count; i++) {
        if (entries[i]->d_name[0] != '.')
            ARENA_PUSH(arena, names->list, arena_strdup(arena, entries[i]->d_name));
        free(entries[i]);
    }
    free(entries);
    return true;
}

bool is_beside_empty_stream(const char *stream_path)
{
    struct arena arena = {0};
    struct paths names = {0};
    const char *folder =
        arena_printf(&arena, "%.*s", (int)(basename(stream_path) - stream_path), stream_path);
    list_folder(folder, &arena, &names);
    bool found = false;
    for (size_t i = 0; i < names.list.count && !found; i++) {
        struct stat status;
        found = stat(arena_printf(&arena, "%s%s", folder, names.list.items[i]), &status) == 0 &&
                S_ISREG(status.st_mode) && status.st_size == 0;
    }
    arena_release(&arena);
    return found;
}

/* Metadata is text, or packets of text that begin like this, in either byte order. */
struct metadata_header {
    uint32_t magic;
    uint8_t uuid[16];
    uint32_t checksum, content_bits, packet_bits;
    uint8_t schemes[3], major, minor;
};

#define METADATA_MAGIC 0x75D11D57
#define RECORD_SEPARATOR 0x1E /* begins CTF 2's text */

/* On a packet that is cut off, the library never returns. */
static bool has_whole_packets(int file, off_t size, bool swapped)
{
    struct metadata_header header;
    for (off_t at = 0; at < size;) {
        if (pread(file, &header, sizeof header, at) != sizeof header)
            return false;
        off_t content = (swapped ? bswap_32(header.content_bits) : header.content_bits) / 8;
        off_t packet = (swapped ? bswap_32(header.packet_bits) : header.packet_bits) / 8;
        if (!packet || packet < content || at + content > size)
            return false;
        at += packet;
    }
    return true;
}

static bool check_metadata(const char *path, struct diag *diag)
{
    struct place place = {.file = path};
    int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return diag_fail(diag, place, "cannot be read: %s", strerror(errno));
    struct metadata_header header = {0};
    ssize_t length = read(file, &header, sizeof header);
    bool swapped = bswap_32(header.magic) == METADATA_MAGIC;
    bool in_packets = swapped || header.magic == METADATA_MAGIC;
    bool is_ctf_2 = in_packets ? header.major == 2 : *(const char *)&header == RECORD_SEPARATOR;
    if (length <= 0)
        diag_fail(diag, place,
                  "this file is empty, so the trace cannot be decoded; if its session is still "
                  "recording, stop it first");
    else if (is_ctf_2 && NEWEST_PROTOCOL == 0)
        diag_fail(diag, place,
                  "this trace is CTF 2, which babeltrace2 2.0 cannot read; build scjmon with "
                  "babeltrace2 2.1 or later, or record with "
                  "'lttng create --trace-format=ctf-1.8'");
    else if (in_packets && !has_whole_packets(file, lseek(file, 0, SEEK_END), swapped))
        diag_fail(
            diag, place,
            "this file is truncated or damaged, so the trace cannot be decoded; copy it again");
    close(file);
    return !diag->failed;
}

static bool add_folder(struct search *search, const char *folder, const char *metadata)
{
    search->found++;
    char *real = realpath(folder, NULL);
    if (!real)
        return diag_fail(search->diag, (struct place){.file = folder}, "cannot be read: %s",
                         strerror(errno));
    bool known = false;
    for (size_t i = 0; i < search->folders->list.count && !known; i++)
        known = strcmp(search->folders->list.items[i], real) == 0;
    if (!known)
        ARENA_PUSH(search->arena, search->folders->list, arena_strdup(search->arena, real));
    free(real);
    return check_metadata(metadata, search->diag);
}

static bool search_folder(struct search *search, const char *folder)
{
    struct stat status;
    if (stat(folder, &status) != 0 || !S_ISDIR(status.st_mode) ||
        table_find(&search->visited, status.st_dev, status.st_ino))
        return true;
    table_add(&search->visited, status.st_dev, status.st_ino, 1);
    const char *slash = folder[strlen(folder) - 1] == '/' ? "" : "/";
    const char *metadata = arena_printf(search->arena, "%s%smetadata", folder, slash);
    if (stat(metadata, &status) == 0 && S_ISREG(status.st_mode))
        return add_folder(search, folder, metadata);

    /* A folder that is passed over might hold the very process that fails. */
    struct paths names = {0};
    if (!list_folder(folder, search->arena, &names))
        return diag_fail(search->diag, (struct place){.file = folder}, "cannot be read: %s",
                         strerror(errno));
    for (size_t i = 0; i < names.list.count; i++) {
        const char *name = names.list.items[i];
        size_t length = strlen(name);
        if (length > 4 && strcmp(name + length - 4, ".idx") == 0 &&
            strcmp(basename(folder), "index") == 0)
            return diag_fail(search->diag, (struct place){.file = folder},
                             "the trace that this indexes has lost its file 'metadata'");
        if (!search_folder(search, arena_printf(search->arena, "%s%s%s", folder, slash, name)))
            return false;
    }
    return true;
}

bool ctf_search(const char *path, struct arena *arena, struct paths *folders, struct diag *diag)
{
    struct search search = {.arena = arena, .folders = folders, .diag = diag};
    bool searched = search_folder(&search, path);
    table_release(&search.visited);
    return searched && (search.found ||
                        diag_fail(diag, (struct place){.file = path},
                                  "there is no CTF trace here: no folder has a file 'metadata'"));
}
