#include "check/unseen.h"

#include "base/suggest.h"
#include "check/no_job.h"
#include "check/outcome.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum {
    NAMED_THREADS = 5,
    NAMED_HANDLERS = 8,
    LONGEST_NAME = 64 /* so that a remark has room for all of them */
};

static int64_t percent_of_life(int64_t time, const struct fact *thread)
{
    return time >= thread->lifetime ? 100
                                    : (int64_t)(100 * (double)time / (double)thread->lifetime);
}

/* The real-time ones first, since they are what a spec is written for; then the busiest. */
static int compare_threads(const void *a, const void *b)
{
    const struct fact *first = &((const struct unchecked_thread *)a)->fact;
    const struct fact *second = &((const struct unchecked_thread *)b)->fact;
    int order = policy_is_real_time(second->policy) - policy_is_real_time(first->policy);
    if (!order)
        order = (first->cpu_time < second->cpu_time) - (first->cpu_time > second->cpu_time);
    return order ? order : (first->thread > second->thread) - (first->thread < second->thread);
}

static void add_thread(struct text *text, const struct checker *checker,
                       const struct unchecked_thread *thread)
{
    const struct fact *fact = &thread->fact;
    text_printf(text, "%.*s (tid %" PRId64, LONGEST_NAME, fact->text, fact->thread);
    if (policy_is_real_time(fact->policy))
        text_printf(text, ", %s", policy_name(fact->policy));
    if (fact->priority)
        text_printf(text, " %d", fact->priority);
    text_printf(text, ", %" PRId64 "%% CPU", percent_of_life(fact->cpu_time, fact));
    if (thread->loop)
        text_printf(text, ", runs %.*s", LONGEST_NAME,
                    symbols_name(checker->model->symbols, thread->loop));
    else if (thread->calls >= LEAST_JOBS_OF_A_LOOP)
        text_printf(text, ", jobs in only %" PRId64 "%% of its life",
                    percent_of_life(thread->span, fact));
    else if (thread->calls)
        text_printf(text, ", only %" PRIu64 " job%s", thread->calls, thread->calls > 1 ? "s" : "");
    text_add(text, ")");
}

static void note_threads(struct checker *checker, bool with_loop, const char *opening)
{
    const struct threads *threads = &checker->threads;
    struct text list = {0};
    size_t count = 0;
    for (size_t i = 0; i < threads->unchecked.count; i++) {
        const struct unchecked_thread *thread = &threads->unchecked.items[i];
        if ((thread->loop != NO_SYMBOL) != with_loop || ++count > NAMED_THREADS)
            continue;
        text_add(&list, count > 1 ? ", " : "");
        add_thread(&list, checker, thread);
    }
    if (count > NAMED_THREADS)
        text_printf(&list, " and %zu more", count - NAMED_THREADS);
    if (count)
        outcome_remark(checker, false, "%s thread%s %s", opening, count > 1 ? "s" : "",
                       text_borrow(&list));
    text_release(&list);
}

/* A plain process needs no jobs, and a binding that matches nothing has a remark of its own. */
static bool wants_for_jobs(const struct checker *checker)
{
    const struct spec *spec = checker->model->spec;
    if (checker->options.purpose != PURPOSE_VERDICT)
        return checker->options.purpose != PURPOSE_THREADS && !spec->handlers.count;
    if (checker->threads.calls || (spec->bindings.count && checker->result.events))
        return false;
    return spec->handlers.count || outcome_saw_nothing(checker);
}

void unseen_add_notes(struct checker *checker)
{
    struct threads *threads = &checker->threads;
    if (threads->unchecked.count)
        qsort(threads->unchecked.items, threads->unchecked.count, sizeof *threads->unchecked.items,
              compare_threads);
    if (!checker->stopped && wants_for_jobs(checker))
        no_job_explain(checker);
    note_threads(checker, false, "no loop was seen in");
    note_threads(checker, true,
                 checker->options.purpose == PURPOSE_VERDICT
                     ? "the spec lists no handler for the loop of"
                     : "no period or releaser was found for the jobs of");
}

/* Those with the most calls, since set-up waits are handlers too. Returns how many there are. */
static size_t find_most_called(const struct threads *threads, symbol *best)
{
    const struct seen_handler *handlers = threads->handlers.items;
    size_t count = 0;
    for (symbol name = 0; name < threads->handlers.count; name++) {
        if (!handlers[name].appeared)
            continue;
        size_t place = count < NAMED_HANDLERS ? count : NAMED_HANDLERS;
        for (; place && handlers[best[place - 1]].calls < handlers[name].calls; place--)
            best[place] = best[place - 1];
        best[place] = name;
        count++;
    }
    return count;
}

static void add_handlers_seen(struct text *text, const struct checker *checker)
{
    symbol best[NAMED_HANDLERS + 1];
    size_t count = find_most_called(&checker->threads, best);
    for (size_t i = 0; i < count && i < NAMED_HANDLERS; i++)
        text_printf(text, "%s%.*s", i ? ", " : ", which has ", LONGEST_NAME,
                    symbols_name(checker->model->symbols, best[i]));
    if (count > NAMED_HANDLERS)
        text_printf(text, " and %zu more", count - NAMED_HANDLERS);
}

void unseen_doubt_handler(struct checker *checker, const char *name, bool is_first)
{
    const struct threads *threads = &checker->threads;
    struct text rest = {0};
    if (is_first)
        add_handlers_seen(&rest, checker);
    struct suggestion suggestion = {.wrong = name};
    for (symbol other = 0; other < threads->handlers.count; other++)
        if (threads->handlers.items[other].appeared && !meaning_of(checker, other).handler)
            suggestion_consider(&suggestion, symbols_name(checker->model->symbols, other));
    if (suggestion.nearest)
        text_printf(&rest, "; did you mean %s?", suggestion.nearest);
    outcome_remark(checker, true, "%s never appears in the trace%s", name, text_borrow(&rest));
    text_release(&rest);
}
