#include "infer/entry.h"

#include "base/printable.h"
#include "trace/text_value.h"

#include <ctype.h>
#include <inttypes.h>
#include <string.h>

enum {
    MAX_NAME_BYTES = 500 /* a YAML key, with its escapes, may have 1024 */
};

/* YAML cannot carry stray bytes, and takes some characters for line breaks or refuses them. */
static bool fits_yaml(const char *string)
{
    static const char *const UNFIT[] = {"\u2028", "\u2029", "\ufeff", "\ufffe", "\uffff"};
    struct text shown = {0};
    text_add_printable(&shown, string);
    bool fits = strcmp(text_borrow(&shown), string) == 0 && shown.length <= MAX_NAME_BYTES;
    text_release(&shown);
    for (size_t i = 0; i < COUNT_OF(UNFIT); i++)
        fits = fits && !strstr(string, UNFIT[i]);
    return fits;
}

bool entry_is_writable(const struct entry *entry, const struct symbols *symbols)
{
    const struct pairing *pairing = &entry->history->pairing;
    return *entry->name && fits_yaml(entry->name) &&
           fits_yaml(symbols_name(symbols, pairing->call)) &&
           fits_yaml(symbols_name(symbols, pairing->ret)) &&
           fits_yaml(symbols_name(symbols, pairing->where.name)) &&
           (pairing->where.kind != FIELD_TEXT || fits_yaml(pairing->where.text));
}

void text_add_in_comment(struct text *text, const char *string)
{
    if (fits_yaml(string)) {
        text_add(text, string);
        return;
    }
    for (size_t i = 0; string[i] && i < MAX_NAME_BYTES; i++)
        text_printf(text, string[i] >= ' ' && string[i] <= '~' ? "%c" : "\\x%02x",
                    (unsigned char)string[i]);
}

static void add_key(struct text *text, const char *name)
{
    bool plain = isalpha((unsigned char)name[0]) && strcasecmp(name, "null") != 0;
    for (const char *at = name; *at; at++)
        plain = plain && (isalnum((unsigned char)*at) || *at == '_');
    if (plain)
        text_add(text, name);
    else
        text_add_quoted(text, name);
}

static void add_binding(struct text *text, const struct symbols *symbols, const char *role,
                        symbol event, const struct event_field *where)
{
    text_printf(text, "      %s {name: ", role);
    text_add_quoted(text, symbols_name(symbols, event));
    if (where->name) {
        text_add(text, ", where: {");
        add_key(text, symbols_name(symbols, where->name));
        text_add(text, ": ");
        if (where->kind == FIELD_TEXT)
            text_add_quoted(text, where->text);
        else
            field_format(text, where);
        text_add(text, "}");
    }
    text_add(text, "}\n");
}

static void add_bindings(struct text *text, const struct symbols *symbols,
                         const struct pairing *pairing)
{
    text_printf(text, "    events:%s\n",
                pairing->where.name && pairing->where.kind != FIELD_TEXT
                    ? " # an address or a thread's ID holds for this run only"
                    : "");
    add_binding(text, symbols, "call:  ", pairing->call, &pairing->where);
    add_binding(text, symbols, "return:", pairing->ret, &pairing->where);
}

static void add_duration(struct text *text, const char *key, int64_t duration)
{
    if (duration > 0)
        text_printf(text, "    %s: %s\n", key, duration_format(duration).text);
}

static void add_bound(struct text *text, const char *key, int64_t bound, int64_t tight)
{
    if (bound && tight && tight < bound)
        text_printf(text, "    %s: %s # tight: %s\n", key, duration_format(bound).text,
                    duration_format(tight).text);
    else if (!bound && tight)
        text_printf(text, "    # %s: %s\n", key, duration_format(tight).text);
    else
        add_duration(text, key, bound);
}

void entry_write(struct text *text, const struct entry *entry, const struct keys *keys,
                 const struct symbols *symbols)
{
    text_add(text, "  ");
    add_key(text, entry->name);
    text_add(text, ":\n");
    if (entry->profile.kind == PROFILE_PERIODIC) {
        text_printf(text, "    period: %s\n", entry->profile.period.written.text);
        add_duration(text, "start", entry->history->start);
    } else {
        text_add(text, "    kind: aperiodic\n");
    }
    if (keys->queue > 1)
        text_printf(text, "    queue: %" PRId64 "\n", keys->queue);
    if (keys->drift)
        text_printf(text, "    drift: %.10gppm\n", (double)keys->drift / 1000);
    if (keys->overrun != OVERRUN_KEEP)
        text_printf(text, "    overrun: %s\n", keys->overrun == OVERRUN_SKIP ? "skip" : "restart");
    add_bound(text, "deadline", keys->bounds.deadline, entry->tight.deadline);
    add_bound(text, "start_by", keys->bounds.start_by, entry->tight.start_by);
    if (entry->history->pairing.call)
        add_bindings(text, symbols, &entry->history->pairing);
}
