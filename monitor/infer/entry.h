/* One handler of a draft, and its YAML. */
#ifndef INFER_ENTRY_H
#define INFER_ENTRY_H

#include "base/text.h"
#include "engine/network.h"
#include "infer/profile.h"

/* The keys that a profile does not give. One that is 0 is left out. */
struct keys {
    int64_t deadline, start_by, queue;
    int64_t drift; /* in parts per billion */
    enum overrun_policy overrun;
};

struct entry {
    const char *name;
    const struct history *history;
    struct profile profile;
    struct keys keys;
};

/* Adds it to a handler list, with those keys in place of its own. `symbols` are the history's. */
void entry_write(struct text *text, const struct entry *entry, const struct keys *keys,
                 const struct symbols *symbols);

/* Whether YAML can carry its name and bindings. */
bool entry_is_writable(const struct history *history, const struct symbols *symbols);

/* Adds any string so that it cannot end or spoil a comment. */
void text_add_in_comment(struct text *text, const char *string);

#endif
