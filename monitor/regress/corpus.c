#include "regress/corpus.h"

#include "base/symbols.h"
#include "base/text.h"
#include "regress/stored.h"

#include <errno.h>
#include <glob.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#define PATTERN_CHARACTERS "\\*?[]{}"

struct listing {
    const struct manifest *manifest;
    struct results *results;
    struct diag *diag;
    struct symbols *names; /* of the cases so far */
    ARRAY(size_t) entries; /* by name, less one */
    uint64_t fingerprint;  /* of the names */
};

#define NO_FINGERPRINT UINT64_C(0xcbf29ce484222325)

/* FNV-1a, with the terminator. It tells mistakes apart, and is no defence against forgery. */
static uint64_t add_to_fingerprint(uint64_t fingerprint, const char *text)
{
    for (size_t i = 0, size = strlen(text) + 1; i < size; i++)
        fingerprint = (fingerprint ^ (unsigned char)text[i]) * UINT64_C(0x100000001b3);
    return fingerprint;
}

void corpus_begin(const struct manifest *manifest, int64_t shard, int64_t shards,
                  struct results *results)
{
    results->shard = shard;
    results->shards = shards;
    results->manifest = stored_text(&results->arena, basename(manifest->path));
    /* Expectations are left out: a merge judges afresh. */
    uint64_t fingerprint = NO_FINGERPRINT;
    for (size_t i = 0; i < manifest->entries.count; i++) {
        const struct manifest_entry *entry = &manifest->entries.items[i];
        fingerprint = add_to_fingerprint(fingerprint, entry->group);
        fingerprint = add_to_fingerprint(fingerprint, entry->spec);
        for (size_t j = 0; j < entry->patterns.count; j++)
            fingerprint = add_to_fingerprint(fingerprint, entry->patterns.items[j]);
        fingerprint = add_to_fingerprint(fingerprint, "");
    }
    results->request = arena_printf(&results->arena, "%016" PRIx64, fingerprint);
}

static bool add_case(struct listing *listing, size_t index, const char *path, const char *error)
{
    const struct manifest_entry *entry = &listing->manifest->entries.items[index];
    struct results *results = listing->results;
    struct arena *arena = &results->arena;
    const char *trace = stored_text(arena, path);
    const char *name = arena_printf(arena, "%s\n%s", entry->group, trace);
    symbol known = symbols_intern(listing->names, name);
    if (known != NO_SYMBOL && known <= listing->entries.count) {
        size_t earlier = listing->entries.items[known - 1];
        return earlier == index ||
               diag_fail(listing->diag, entry->place,
                         "'%s' is already a case of '%s', by line %d; narrow a pattern, or give "
                         "one entry a name of its own",
                         trace, entry->group, listing->manifest->entries.items[earlier].place.line);
    }
    if (results->corpus_size == MAX_CASES)
        return diag_fail(listing->diag, entry->place, "there are more than %d cases", MAX_CASES);
    PUSH(listing->entries, index);
    listing->fingerprint = add_to_fingerprint(listing->fingerprint, name);

    size_t number = results->corpus_size++;
    if ((int64_t)number % results->shards + 1 == results->shard)
        ARENA_PUSH(arena, results->cases,
                   (struct regress_case){.entry = index,
                                         .group = entry->group,
                                         .spec = stored_text(arena, entry->spec),
                                         .trace = trace,
                                         .path = error ? NULL : arena_strdup(arena, path),
                                         .seen.error = error});
    return true;
}

/* So that "night/" and "./night" are the case "night". */
static char *tidy_path(char *path)
{
    for (size_t length = strlen(path); length > 1 && path[length - 1] == '/';)
        path[--length] = '\0';
    while (path[0] == '.' && path[1] == '/' && path[2] != '/')
        path += 2;
    return path;
}

static int compare_paths(const void *a, const void *b)
{
    return strcmp(*(char *const *)a, *(char *const *)b);
}

/* A folder that cannot be read may hide cases, so it stops the search. */
static int stops_search(const char *folder, int error)
{
    (void)folder;
    return error != ENOENT && error != ENOTDIR;
}

static bool add_matches(struct listing *listing, size_t index, const char *prefix, char *pattern)
{
    struct text escaped = {0};
    for (const char *at = prefix; *at; at++)
        text_printf(&escaped, "%s%c", strchr(PATTERN_CHARACTERS, *at) ? "\\" : "", *at);
    text_add(&escaped, pattern);
    glob_t matches = {0};
    int problem = glob(text_borrow(&escaped), GLOB_BRACE | GLOB_NOSORT, stops_search, &matches);
    bool listed = true;
    if (problem) {
        listed = add_case(listing, index, tidy_path(pattern),
                          problem == GLOB_NOMATCH ? "no trace matches this pattern"
                                                  : "cannot read a folder of this pattern");
    } else {
        qsort(matches.gl_pathv, matches.gl_pathc, sizeof *matches.gl_pathv, compare_paths);
        for (size_t i = 0; listed && i < matches.gl_pathc; i++)
            listed =
                add_case(listing, index, tidy_path(matches.gl_pathv[i] + strlen(prefix)), NULL);
    }
    globfree(&matches);
    text_release(&escaped);
    return listed;
}

static bool add_pattern(struct listing *listing, size_t index, const char *written)
{
    struct arena *arena = &listing->results->arena;
    const char *folder = listing->manifest->folder;
    const char *prefix = *written == '/' ? "" : arena_printf(arena, "%s/./", folder);
    char *pattern = arena_strdup(arena, written);
    struct stat status;
    /* A file that is really called "run[1]" is no pattern. */
    if (!strpbrk(pattern, PATTERN_CHARACTERS) ||
        !lstat(arena_printf(arena, "%s%s", prefix, pattern), &status))
        return add_case(listing, index, tidy_path(pattern), NULL);
    return add_matches(listing, index, prefix, pattern);
}

bool corpus_list(const struct manifest *manifest, int64_t shard, int64_t shards,
                 struct results *results, struct diag *diag)
{
    struct listing listing = {manifest, results, diag, symbols_create(),
                              .fingerprint = NO_FINGERPRINT};
    corpus_begin(manifest, shard, shards, results);
    bool listed = true;
    for (size_t i = 0; listed && i < manifest->entries.count; i++)
        for (size_t j = 0; listed && j < manifest->entries.items[i].patterns.count; j++)
            listed = add_pattern(&listing, i, manifest->entries.items[i].patterns.items[j]);
    results->corpus = arena_printf(&results->arena, "%016" PRIx64, listing.fingerprint);
    symbols_destroy(listing.names);
    free(listing.entries.items);
    return listed;
}
