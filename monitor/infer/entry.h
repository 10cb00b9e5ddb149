/* One handler of a draft, and its YAML. */
#ifndef INFER_ENTRY_H
#define INFER_ENTRY_H

#include "base/text.h"
#include "engine/network.h"
#include "infer/profile.h"

/* One that is 0 is absent. */
struct bounds {
    int64_t deadline, start_by;
};

/* The keys that a profile does not give. One that is 0 is left out. */
struct keys {
    struct bounds bounds;
    int64_t queue;
    int64_t drift; /* in parts per billion */
    enum overrun_policy overrun;
};

/* TIME_NONE where nothing was measured. */
struct worst {
    int64_t start; /* the wait for a call that `start_by` limits */
    int64_t response, duration;
};

struct entry {
    const char *name, *releaser; /* as the draft gives them; the second may be NULL */
    const struct history *history;
    struct profile profile;
    struct keys keys;

    struct worst worst;
    struct bounds tight; /* a margin above that; offered in a comment where the keys are wider */
    bool is_supported;   /* by so many jobs that the tight bounds are in force */
    bool is_housekeeping;
};

/* Adds it to a handler list, with those keys in place of its own. `symbols` are the history's. */
void entry_write(struct text *text, const struct entry *entry, const struct keys *keys,
                 const struct symbols *symbols);

/* Whether YAML can carry its name and bindings. */
bool entry_is_writable(const struct entry *entry, const struct symbols *symbols);

/* Adds any string so that it cannot end or spoil a comment. */
void text_add_in_comment(struct text *text, const char *string);

#endif
