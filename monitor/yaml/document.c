#include "yaml/document.h"

#include "base/input.h"
#include "base/printable.h"
#include "base/symbols.h"

#include <stdlib.h>
#include <string.h>
#include <yaml.h>

struct anchor {
    const struct yaml_value *value; /* NULL until it is complete */
    size_t nodes;
};

struct entry {
    const struct yaml_value *key, *item;
    size_t order;
};

typedef ARRAY(struct entry) entry_list;

struct loader {
    struct arena *arena;
    const char *file, *text;
    size_t length;
    struct diag *diag;
    yaml_parser_t parser;
    yaml_event_t event;
    struct symbols *anchor_names;
    ARRAY(struct anchor) anchors; /* by name */
    size_t nodes;
};

static struct place place_of(const struct loader *loader, yaml_mark_t mark)
{
    return (struct place){loader->file, (int)mark.line + 1, (int)mark.column + 1};
}

static bool refuse_syntax(struct loader *loader)
{
    const yaml_parser_t *parser = &loader->parser;
    yaml_mark_t mark = parser->problem_mark;
    if (parser->error == YAML_READER_ERROR)
        for (size_t i = 0; i < parser->problem_offset && i < loader->length; i++) {
            mark.line += loader->text[i] == '\n';
            mark.column = loader->text[i] == '\n' ? 0 : mark.column + 1;
        }
    const char *problem = parser->problem ? parser->problem : "out of memory";
    if (!parser->context)
        return diag_fail(loader->diag, place_of(loader, mark), "not valid YAML: %s", problem);
    return diag_fail(loader->diag, place_of(loader, mark), "not valid YAML: %s %s on line %zu",
                     problem, parser->context, parser->context_mark.line + 1);
}

static bool advance(struct loader *loader)
{
    yaml_event_delete(&loader->event);
    return yaml_parser_parse(&loader->parser, &loader->event) || refuse_syntax(loader);
}

static struct anchor *anchor_named(struct loader *loader, symbol name)
{
    while (loader->anchors.count <= name)
        PUSH(loader->anchors, (struct anchor){0});
    return &loader->anchors.items[name];
}

static bool count_nodes(struct loader *loader, size_t nodes, struct place place)
{
    loader->nodes += nodes;
    return loader->nodes <= YAML_MAX_NODES ||
           diag_fail(loader->diag, place,
                     "too many values, with aliases written out: the limit is %d", YAML_MAX_NODES);
}

static const struct yaml_value *read_value(struct loader *loader, int depth);

static bool read_scalar(struct loader *loader, struct yaml_value *value)
{
    const char *text = (const char *)loader->event.data.scalar.value;
    if (strlen(text) != loader->event.data.scalar.length)
        return diag_fail(loader->diag, value->place, "a value may not hold a NUL character");
    value->text = arena_strdup(loader->arena, text);
    bool null = !*text || !strcmp(text, "~") || !strcmp(text, "null");
    bool plain = loader->event.data.scalar.style == YAML_PLAIN_SCALAR_STYLE;
    value->kind = null && plain ? YAML_NULL : YAML_SCALAR;
    return true;
}

static bool read_list(struct loader *loader, struct yaml_value *list, int depth)
{
    ARRAY(const struct yaml_value *) items = {0};
    while (advance(loader) && loader->event.type != YAML_SEQUENCE_END_EVENT) {
        const struct yaml_value *item = read_value(loader, depth + 1);
        if (!item)
            return false;
        ARENA_PUSH(loader->arena, items, item);
    }
    list->kind = YAML_LIST;
    list->items = items.items;
    list->count = items.count;
    return !loader->diag->failed;
}

/* In {period: 1,5ms} the comma ends the value, and "5ms" is left as a key without one. */
static bool check_decimal_comma(struct loader *loader, const struct yaml_value *before,
                                struct entry entry)
{
    size_t digits = strspn(before->text, "0123456789");
    bool split = digits && !before->text[digits] && entry.item->kind == YAML_NULL &&
                 strspn(entry.key->text, "0123456789");
    return !split || diag_fail(loader->diag, before->place,
                               "'%.30s,%.30s' has a comma: write a decimal point, and no "
                               "thousands separator",
                               before->text, entry.key->text);
}

static bool read_entries(struct loader *loader, entry_list *entries, int depth)
{
    while (advance(loader) && loader->event.type != YAML_MAPPING_END_EVENT) {
        struct entry entry = {.key = read_value(loader, depth + 1), .order = entries->count};
        if (!entry.key || !advance(loader))
            return false;
        if (entry.key->kind > YAML_SCALAR)
            return diag_fail(loader->diag, entry.key->place, "a key must be a single word or text");
        entry.item = read_value(loader, depth + 1);
        if (!entry.item ||
            (entries->count &&
             !check_decimal_comma(loader, entries->items[entries->count - 1].item, entry)))
            return false;
        PUSH(*entries, entry);
    }
    return !loader->diag->failed;
}

static bool is_merge(struct entry entry)
{
    return !strcmp(entry.key->text, "<<");
}

static bool add_merged(struct loader *loader, entry_list *entries, const struct yaml_value *merged)
{
    bool several = merged->kind == YAML_LIST;
    for (size_t m = 0; m < (several ? merged->count : 1); m++) {
        const struct yaml_value *map = several ? merged->items[m] : merged;
        if (map->kind != YAML_MAP)
            return diag_fail(loader->diag, merged->place,
                             "'<<' merges a map or a list of maps, as in '<<: *defaults'");
        for (size_t i = 0; i < map->count; i++)
            PUSH(*entries, (struct entry){map->keys[i], map->items[i], entries->count});
    }
    return true;
}

static int by_key_then_order(const void *left, const void *right)
{
    const struct entry *a = left, *b = right;
    int order = strcmp(a->key->text, b->key->text);
    return order ? order : (a->order > b->order) - (a->order < b->order);
}

/* The first of each key wins. Only a merged entry, one from `own` on, may lose. */
static bool keep_unique(struct loader *loader, struct yaml_value *map, entry_list *entries,
                        size_t own)
{
    if (!entries->count)
        return true;
    qsort(entries->items, entries->count, sizeof *entries->items, by_key_then_order);
    map->keys = ARENA_NEW(loader->arena, const struct yaml_value *, entries->count);
    map->items = ARENA_NEW(loader->arena, const struct yaml_value *, entries->count);
    for (size_t i = 0; i < entries->count; i++) {
        struct entry entry = entries->items[i];
        const struct yaml_value *previous = i ? entries->items[i - 1].key : NULL;
        bool repeated = previous && !strcmp(previous->text, entry.key->text);
        if (repeated && entry.order < own)
            return diag_fail(loader->diag, entry.key->place,
                             "duplicate key '%.100s': it is also on line %d", entry.key->text,
                             previous->place.line);
        if (!repeated && !is_merge(entry)) {
            map->keys[entry.order] = entry.key;
            map->items[entry.order] = entry.item;
        }
    }
    for (size_t i = 0; i < entries->count; i++)
        if (map->keys[i]) {
            map->keys[map->count] = map->keys[i];
            map->items[map->count++] = map->items[i];
        }
    return true;
}

static bool read_map(struct loader *loader, struct yaml_value *map, int depth)
{
    entry_list entries = {0};
    bool good = read_entries(loader, &entries, depth);
    size_t own = entries.count;
    for (size_t i = 0; good && i < own; i++)
        if (is_merge(entries.items[i]))
            good = add_merged(loader, &entries, entries.items[i].item);
    good = good && keep_unique(loader, map, &entries, own);
    map->kind = YAML_MAP;
    free(entries.items);
    return good;
}

static const struct yaml_value *read_alias(struct loader *loader, struct place place)
{
    const char *name = (const char *)loader->event.data.alias.anchor;
    struct anchor anchor = *anchor_named(loader, symbols_intern(loader->anchor_names, name));
    if (!anchor.value) {
        diag_fail(loader->diag, place, "no anchor '&%.100s' is complete before this alias", name);
        return NULL;
    }
    return count_nodes(loader, anchor.nodes, place) ? anchor.value : NULL;
}

/* From the current event to the value's last one. */
static const struct yaml_value *read_value(struct loader *loader, int depth)
{
    const yaml_event_t *event = &loader->event;
    struct place place = place_of(loader, event->start_mark);
    if (event->type == YAML_ALIAS_EVENT)
        return read_alias(loader, place);
    if (depth > YAML_MAX_DEPTH) {
        diag_fail(loader->diag, place, "nested too deeply: the limit is %d levels", YAML_MAX_DEPTH);
        return NULL;
    }
    bool scalar = event->type == YAML_SCALAR_EVENT, map = event->type == YAML_MAPPING_START_EVENT;
    const yaml_char_t *anchor = scalar ? event->data.scalar.anchor
                                : map  ? event->data.mapping_start.anchor
                                       : event->data.sequence_start.anchor;
    symbol name = anchor ? symbols_intern(loader->anchor_names, (const char *)anchor) : NO_SYMBOL;
    size_t nodes_before = loader->nodes;
    struct yaml_value *value = ARENA_NEW(loader->arena, struct yaml_value, 1);
    *value = (struct yaml_value){.place = place, .text = ""};
    if (!count_nodes(loader, 1, place) || !(scalar ? read_scalar(loader, value)
                                            : map  ? read_map(loader, value, depth)
                                                   : read_list(loader, value, depth)))
        return NULL;
    if (name)
        *anchor_named(loader, name) = (struct anchor){value, loader->nodes - nodes_before};
    return value;
}

static const struct yaml_value *read_stream(struct loader *loader)
{
    struct yaml_value *empty = ARENA_NEW(loader->arena, struct yaml_value, 1);
    *empty = (struct yaml_value){.place = {loader->file, 1, 1}, .text = ""};
    const struct yaml_value *root = empty;
    while (advance(loader) && loader->event.type != YAML_STREAM_END_EVENT) {
        if (loader->event.type != YAML_DOCUMENT_START_EVENT)
            continue;
        const struct yaml_value *value = advance(loader) ? read_value(loader, 1) : NULL;
        if (!value)
            return NULL;
        if (value->kind == YAML_NULL)
            continue;
        if (root != empty) {
            diag_fail(loader->diag, value->place,
                      "a second document begins: there may be only one");
            return NULL;
        }
        root = value;
    }
    return loader->diag->failed ? NULL : root;
}

/*
 * YAML forbids tabs as indentation, because their width is open. In a file that never indents with
 * a space the width does not matter, so each becomes one. So do tabs on a line without a value.
 */
static bool replace_indenting_tabs(char *text, const char *file, struct diag *diag)
{
    struct place tab = NOWHERE;
    bool spaces = false;
    for (int line = 1; *text; line++) {
        size_t indent = strspn(text, " \t");
        bool counts = text[indent] != '\n' && text[indent] != '#' && text[indent];
        for (size_t i = 0; i < indent; i++) {
            if (counts && text[i] == '\t' && !tab.line)
                tab = (struct place){file, line, (int)i + 1};
            spaces |= counts && text[i] == ' ';
            text[i] = ' ';
        }
        text += strcspn(text, "\n");
        text += *text == '\n';
    }
    return !tab.line || !spaces ||
           diag_fail(diag, tab, "the file is indented with both tabs and spaces: use spaces");
}

/* Only those of the layout, and before a unit: a name keeps its own. */
static size_t replace_no_break_spaces(char *text, size_t length)
{
    size_t kept = 0;
    for (size_t i = 0; i < length; i++) {
        bool space =
            is_no_break_space(text + i) && (!kept || strchr("\n :,{[-0123456789", text[kept - 1]));
        i += space;
        text[kept++] = (char)(space ? ' ' : text[i]);
    }
    text[kept] = '\0';
    return kept;
}

const struct yaml_value *yaml_parse(struct arena *arena, const char *file, const char *text,
                                    size_t length, struct diag *diag)
{
    char *copy = xcalloc(length + 1, 1);
    memcpy(copy, text, length);
    length = replace_no_break_spaces(copy, length);
    struct loader loader = {
        .arena = arena, .file = file, .text = copy, .length = length, .diag = diag};
    const struct yaml_value *root = NULL;
    if (replace_indenting_tabs(copy, file, diag) &&
        (yaml_parser_initialize(&loader.parser) || refuse_syntax(&loader))) {
        loader.anchor_names = symbols_create();
        yaml_parser_set_input_string(&loader.parser, (const unsigned char *)copy, length);
        root = read_stream(&loader);
        yaml_event_delete(&loader.event);
        yaml_parser_delete(&loader.parser);
        symbols_destroy(loader.anchor_names);
        free(loader.anchors.items);
    }
    free(copy);
    return root;
}

const struct yaml_value *yaml_load(struct arena *arena, const char *path, struct diag *diag)
{
    struct text text = {0};
    const struct yaml_value *root = NULL;
    if (input_read_file(path, YAML_MAX_BYTES, &text, diag))
        root = yaml_parse(arena, path, text_borrow(&text), text.length, diag);
    text_release(&text);
    return root;
}
