/*
 * The graph of releases. The paper's PD + AD <= P becomes: along every chain of releases from a
 * periodic handler, the deadlines add up to at most its period.
 */
#include "lint/linter.h"

#include "base/duration.h"
#include "base/text.h"
#include "syntax/parser.h"

#include <string.h>

enum {
    LONGEST_CHAIN_SHOWN = 8
};

struct node {
    const struct spec_handler *handler;
    const struct span *job;
    ARRAY(struct node *) released;
    bool runs, runs_every_cycle;
    /* The longest chain that begins here: TIME_FOREVER where it loops or lacks a deadline. */
    enum {
        UNSEEN,
        OPEN,
        DONE
    } search;
    int64_t chain;
    const struct node *next;
};

struct graph {
    struct linter *linter;
    struct node *nodes;
    size_t count;
    struct symbols *names; /* a handler's is one more than its index */
};

/* Adds to `from` the aperiodic handlers that `events` may release. */
static void add_releases(struct graph *graph, struct node *from, const struct ast *events)
{
    for (size_t e = 0; e < events->count; e++) {
        const struct ast *fields = events->kids[e]->kids[0];
        if (strcmp(events->kids[e]->name, "release") != 0)
            continue;
        const struct ast *subject = fields->count ? fields->kids[0]->kids[0] : NULL;
        if (subject && subject->kind == AST_IDENTIFIER) {
            symbol name = symbols_find(graph->names, subject->name, strlen(subject->name));
            if (name)
                ARENA_PUSH(graph->linter->arena, from->released, &graph->nodes[name - 1]);
            continue;
        }
        for (size_t i = 0; i < graph->count; i++)
            if (!graph->nodes[i].handler->periodic && &graph->nodes[i] != from)
                ARENA_PUSH(graph->linter->arena, from->released, &graph->nodes[i]);
    }
}

static bool always_releases(const struct node *from, const struct node *to)
{
    return from->job && from->job->releases &&
           ast_find(from->job->releases, AST_IDENTIFIER, to->handler->name);
}

static void spread_from(struct graph *graph, struct node *root)
{
    ARRAY(struct node *) pending = {0};
    ARENA_PUSH(graph->linter->arena, pending, root);
    while (pending.count) {
        const struct node *from = pending.items[--pending.count];
        for (size_t i = 0; i < from->released.count; i++) {
            struct node *to = from->released.items[i];
            bool every_cycle = from->runs_every_cycle && always_releases(from, to);
            if (!to->runs || (every_cycle && !to->runs_every_cycle))
                ARENA_PUSH(graph->linter->arena, pending, to);
            to->runs = true;
            to->runs_every_cycle |= every_cycle;
        }
    }
}

static int64_t measure_chain(struct node *node, int depth)
{
    if (node->search == DONE)
        return node->chain;
    if (node->search == OPEN || depth == MAX_NESTING)
        return TIME_FOREVER;
    node->search = OPEN;
    int64_t longest = -1;
    for (size_t i = 0; i < node->released.count; i++) {
        int64_t chain = measure_chain(node->released.items[i], depth + 1);
        if (chain > longest) {
            longest = chain;
            node->next = node->released.items[i];
        }
    }
    int64_t deadline = node->handler->deadline;
    node->chain = deadline < 0 ? TIME_FOREVER : time_add(deadline, longest < 0 ? 0 : longest);
    node->search = DONE;
    return node->chain;
}

static void report_chain(struct linter *linter, const struct node *root)
{
    struct text chain = {0};
    const char *cause = NULL;
    size_t length = 0;
    for (const struct node *node = root; node && !cause && length < MAX_NESTING;
         node = node->next) {
        bool loops = false;
        const struct node *earlier = root;
        for (size_t i = 0; i < length; i++, earlier = earlier->next)
            loops |= earlier == node;
        if (loops || node->handler->deadline < 0)
            cause = arena_printf(linter->arena,
                                 loops ? "%s can be released in a loop" : "%s has no deadline",
                                 node->handler->name);
        else if (length < LONGEST_CHAIN_SHOWN)
            text_printf(&chain, "%s%.60s (%s)", length ? " + " : "", node->handler->name,
                        duration_format(node->handler->deadline).text);
        else if (length == LONGEST_CHAIN_SHOWN)
            text_add(&chain, " + ...");
        length++;
    }
    const char *heading = linter->may_overlap ? "not in lockstep" : "broken lockstep condition";
    if (cause)
        lint_say(linter, !linter->may_overlap, root->handler->place,
                 "%s: %s, so what %s releases can outlast its period, %s", heading, cause,
                 root->handler->name, duration_format(root->handler->period).text);
    else
        lint_say(linter, !linter->may_overlap, root->handler->place,
                 "%s: the deadlines of %s = %s, which exceeds the period, %s", heading,
                 text_borrow(&chain), duration_format(root->chain).text,
                 duration_format(root->handler->period).text);
    text_release(&chain);
}

/* `outside` takes the releases that come from anywhere but a handler's job. */
static void build(struct graph *graph, struct node *outside)
{
    struct linter *linter = graph->linter;
    const struct spec *spec = linter->spec;
    for (size_t i = 0; i < graph->count; i++) {
        graph->nodes[i] =
            (struct node){.handler = &spec->handlers.items[i], .job = &linter->jobs[i]};
        symbols_intern(graph->names, spec->handlers.items[i].name);
    }
    for (size_t i = 0; i < graph->count; i++) {
        const struct ast *paragraph =
            program_find(linter->program, AST_SCJ, graph->nodes[i].handler->name);
        add_releases(graph, &graph->nodes[i],
                     reached_by(linter, paragraph, "handleAsyncEvent", AST_PREFIX));
    }
    for (size_t i = 0; i < spec->resolved->count; i++) {
        struct ast *paragraph = spec->resolved->kids[i];
        if (paragraph->kind == AST_SCJ && !is_handler(paragraph))
            add_releases(
                graph, outside,
                program_reach(linter->program, linter->arena, NULL, paragraph, AST_PREFIX));
    }
}

static void report_pattern(struct linter *linter, bool selective, bool overlaps)
{
    static const char *const names[] = {"lockstep", "selective", "overlap", "selective-overlap"};
    int pattern = 2 * overlaps + selective;
    NOTE(linter, ((struct place){linter->spec->path, 0, 0}), "pattern %d of 4, %s: %s, and %s",
         pattern + 1, names[pattern],
         selective ? "not every handler runs in every cycle" : "every handler runs in every cycle",
         overlaps ? "some may outlast the cycle" : "all end within the cycle");
}

void lint_releases(struct linter *linter)
{
    size_t count = linter->spec->handlers.count;
    struct graph graph = {linter, ARENA_NEW(linter->arena, struct node, count), count,
                          symbols_create()};
    struct node outside = {0};
    build(&graph, &outside);
    spread_from(&graph, &outside);
    bool cyclic = false, selective = false, overlaps = false;
    for (struct node *node = graph.nodes; node < graph.nodes + count; node++) {
        if (!node->handler->periodic)
            continue;
        cyclic = node->runs = node->runs_every_cycle = true;
        spread_from(&graph, node);
        if (node->released.count && node->handler->period > 0 &&
            measure_chain(node, 0) > node->handler->period) {
            report_chain(linter, node);
            overlaps = true;
        }
    }
    for (const struct node *node = graph.nodes; node < graph.nodes + count; node++) {
        selective |= !node->runs_every_cycle;
        if (!node->runs)
            WARN(linter, node->handler->place,
                 "nothing releases %s, so it runs only if something outside the model does",
                 node->handler->name);
    }
    if (cyclic)
        report_pattern(linter, selective, overlaps);
    symbols_destroy(graph.names);
}
