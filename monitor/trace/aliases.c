#include "trace/aliases.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

void aliases_release(struct aliases *aliases)
{
    free(aliases->uses.items);
    table_release(&aliases->handlers);
}

bool aliases_read_remark(const struct event *remark, struct handler_names *names)
{
    symbol read[3];
    if (remark->count < COUNT_OF(read))
        return false;
    for (size_t i = 0; i < COUNT_OF(read); i++) {
        if (remark->values[i].kind != VALUE_ID || !remark->values[i].number)
            return false;
        read[i] = (symbol)remark->values[i].number;
    }
    *names = (struct handler_names){.short_alias = read[0], .long_alias = read[1], .own = read[2]};
    return true;
}

/* Valid until the next call. */
static struct name_use *use_of(struct aliases *aliases, symbol name)
{
    while (aliases->uses.count <= name)
        PUSH(aliases->uses, (struct name_use){0});
    return &aliases->uses.items[name];
}

void aliases_add_own_name(struct aliases *aliases, symbol own)
{
    use_of(aliases, own)->is_own = true;
}

struct handler_names *aliases_find(const struct aliases *aliases, int64_t process, symbol own)
{
    return table_find(&aliases->handlers, (uint64_t)process, own);
}

bool aliases_add_handler(struct aliases *aliases, int64_t process, symbol own, uint64_t number)
{
    if (aliases_find(aliases, process, own))
        return false;
    struct handler_names *names =
        table_add(&aliases->handlers, (uint64_t)process, own, sizeof *names);
    *names = (struct handler_names){.own = own, .first_event = number};
    aliases_add_own_name(aliases, own);
    use_of(aliases, own)->unnamed++;
    return true;
}

static void add_alias(struct aliases *aliases, symbol alias, symbol own)
{
    struct name_use *use = use_of(aliases, alias);
    if (!use->owner)
        use->owner = own;
    use->is_shared |= use->owner != own;
}

bool aliases_add_names(struct aliases *aliases, int64_t process, struct handler_names names,
                       uint64_t number)
{
    bool is_new = aliases_add_handler(aliases, process, names.own, number);
    add_alias(aliases, names.short_alias, names.own);
    add_alias(aliases, names.long_alias, names.own);
    struct name_use *use = use_of(aliases, names.own);
    if (!use->short_alias) {
        use->short_alias = names.short_alias;
        use->long_alias = names.long_alias;
    }
    use->is_unreliable |=
        use->short_alias != names.short_alias || use->long_alias != names.long_alias;

    struct handler_names *known = aliases_find(aliases, process, names.own);
    if (!known->short_alias) {
        known->short_alias = names.short_alias;
        known->long_alias = names.long_alias;
        use->unnamed--;
        use->is_unreliable |= number - known->first_event > ALIAS_LOOKAHEAD;
    }
    return is_new;
}

static bool is_unique(const struct aliases *aliases, symbol alias)
{
    return !aliases->uses.items[alias].is_own && !aliases->uses.items[alias].is_shared;
}

/* NAME, NAME_sleep and a timer's: scripts rely on what drafts call those. */
static bool has_settled_form(const char *name)
{
    static const char SLEEP[] = "_sleep";
    size_t length = strlen(name), suffix = sizeof SLEEP - 1;
    return (length && isdigit((unsigned char)name[length - 1])) ||
           (length > suffix && !strcmp(name + length - suffix, SLEEP));
}

symbol aliases_prefer(const struct aliases *aliases, const struct symbols *symbols, symbol own)
{
    const struct name_use *use = own < aliases->uses.count ? &aliases->uses.items[own] : NULL;
    if (!use || !use->short_alias || use->unnamed || use->is_unreliable)
        return own;
    if (use->long_alias == own && has_settled_form(symbols_name(symbols, own)))
        return own;
    if (is_unique(aliases, use->short_alias))
        return use->short_alias;
    return is_unique(aliases, use->long_alias) ? use->long_alias : own;
}
