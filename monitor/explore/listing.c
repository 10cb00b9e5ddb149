#include "explore/listing.h"

#include "base/printable.h"
#include "explore/captions.h"

#include <inttypes.h>
#include <string.h>

struct lister {
    FILE *out;
    const struct network *network;
    const struct automaton *automaton;
    struct text caption;
};

static void print_origin(FILE *out, const struct network *network,
                         const struct automaton *automaton)
{
    print_printable(out, symbols_name(network->symbols, automaton->name));
    fputs(" (", out);
    print_printable(out, automaton->place.file ? automaton->place.file : "");
    fprintf(out, ":%d%s)\n", automaton->place.line, automaton->optional ? ", optional" : "");
}

void network_print_table(FILE *out, const struct network *network)
{
    fputs("locations    edges variables timers  automaton\n", out);
    for (size_t i = 0; i < network->automata.count; i++) {
        const struct automaton *automaton = &network->automata.items[i];
        uint64_t edges = 0;
        for (uint32_t j = 0; j < automaton->location_count; j++)
            edges += automaton->locations[j].edge_count;
        fprintf(out, "%9u %8" PRIu64 " %9u %6u  ", automaton->location_count, edges,
                automaton->variable_count, automaton->timer_count - FIRST_TIMER);
        print_origin(out, network, automaton);
    }
}

/* The caption's lines on one line, and then it is empty. */
static void list_caption(struct lister *lister)
{
    const char *separator = "  ";
    for (const char *line = text_borrow(&lister->caption); *line; separator = "; ") {
        int length = (int)strcspn(line, "\n");
        fprintf(lister->out, "%s%.*s", separator, length, line);
        line += length + 1;
    }
    fputc('\n', lister->out);
    text_clear(&lister->caption);
}

static void list_edges(struct lister *lister, const struct edge *edges, uint32_t count)
{
    for (uint32_t i = 0; i < count; i++) {
        fprintf(lister->out, "    -> %u", edges[i].target);
        caption_edge(&lister->caption, lister->network, &edges[i], lister->automaton);
        list_caption(lister);
    }
}

void network_print_listing(FILE *out, const struct network *network, symbol name)
{
    struct lister lister = {.out = out, .network = network};
    for (size_t i = 0; i < network->automata.count; i++) {
        const struct automaton *automaton = lister.automaton = &network->automata.items[i];
        if (name && automaton->name != name)
            continue;
        print_origin(out, network, automaton);
        fputs("  start\n", out);
        list_edges(&lister, automaton->entries, automaton->entry_count);
        for (uint32_t j = 0; j < automaton->location_count; j++) {
            fprintf(out, "  %u", j);
            caption_location(&lister.caption, &automaton->locations[j]);
            list_caption(&lister);
            list_edges(&lister, automaton->locations[j].edges, automaton->locations[j].edge_count);
        }
    }
    text_release(&lister.caption);
}

/*
 * The caption as a label, and then it is empty. Graphviz gives a meaning to backslashes and to HTML
 * entities, and takes no single string of more than 16 KiB.
 */
static void draw_label(struct lister *lister, const char *line_end)
{
    fputs("label=\"", lister->out);
    size_t run = 0;
    for (const char *next = text_borrow(&lister->caption); *next; next++) {
        if (*next == '\n')
            fputs(line_end, lister->out);
        else if (*next == '&')
            fputs("&amp;", lister->out);
        else
            fprintf(lister->out, "%s%c", *next == '"' || *next == '\\' ? "\\" : "", *next);
        if (++run >= 1000 && (next[1] & 0xC0) != 0x80) {
            fputs("\" + \"", lister->out);
            run = 0;
        }
    }
    fputc('"', lister->out);
    text_clear(&lister->caption);
}

static bool share_an_arrow(const struct edge *a, const struct edge *b)
{
    return a->target == b->target && (a->kind == EDGE_EVENT) == (b->kind == EDGE_EVENT);
}

/* Edges between the same two locations share an arrow, with a blank line between them. */
static void draw_edges(struct lister *lister, size_t index, const char *source,
                       const struct edge *edges, uint32_t count)
{
    for (uint32_t i = 0; i < count; i++) {
        uint32_t first = 0;
        while (!share_an_arrow(&edges[first], &edges[i]))
            first++;
        if (first < i)
            continue;
        for (uint32_t j = i; j < count; j++) {
            if (share_an_arrow(&edges[i], &edges[j])) {
                text_add(&lister->caption, j > i ? " \n" : "");
                caption_edge(&lister->caption, lister->network, &edges[j], lister->automaton);
            }
        }
        fprintf(lister->out, "    a%zu_%s -> a%zu_%u [", index, source, index, edges[i].target);
        draw_label(lister, "\\l");
        fputs(edges[i].kind == EDGE_EVENT || edges[i].kind == EDGE_ENTRY ? "]\n"
                                                                         : " style=dashed]\n",
              lister->out);
    }
}

static void draw_automaton(struct lister *lister, size_t index)
{
    const struct automaton *automaton = lister->automaton = &lister->network->automata.items[index];
    FILE *out = lister->out;
    fprintf(out, "  subgraph cluster_%zu {\n    ", index);
    text_add_printable(&lister->caption, symbols_name(lister->network->symbols, automaton->name));
    draw_label(lister, "");
    fprintf(out, "\n    a%zu_start [shape=point width=0.12 fillcolor=black]\n", index);
    draw_edges(lister, index, "start", automaton->entries, automaton->entry_count);
    for (uint32_t i = 0; i < automaton->location_count; i++) {
        const struct location *location = &automaton->locations[i];
        char name[16];
        snprintf(name, sizeof name, "%u", i);
        fprintf(out, "    a%zu_%s [", index, name);
        text_printf(&lister->caption, "%s\n", name);
        caption_location(&lister->caption, location);
        draw_label(lister, "\\n");
        fputs(location->running_count ? " fillcolor=\"#fdf0d0\"]\n" : "]\n", out);
        draw_edges(lister, index, name, location->edges, location->edge_count);
    }
    fputs("  }\n", out);
}

void network_print_dot(FILE *out, const struct network *network, symbol name)
{
    struct lister lister = {.out = out, .network = network};
    fputs("digraph automata {\n"
          "  graph [fontname=Helvetica fontsize=14 color=\"#b0b8c0\" labeljust=l ranksep=0.25]\n"
          "  node [fontname=Helvetica fontsize=11 shape=box style=\"rounded,filled\"\n"
          "        fillcolor=\"#e6eef8\" width=0.4 height=0.3]\n"
          "  edge [fontname=Helvetica fontsize=10 color=\"#667788\" arrowsize=0.7]\n",
          out);
    for (size_t i = 0; i < network->automata.count; i++)
        if (!name || network->automata.items[i].name == name)
            draw_automaton(&lister, i);
    fputs("}\n", out);
    text_release(&lister.caption);
}
