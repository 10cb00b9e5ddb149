/* The HTML report's threads: how each was scheduled, and whose jobs it ran. */
#include "report/figures.h"
#include "report/html_parts.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum {
    NAMED_HANDLERS = 6 /* of one thread */
};

static bool ran(const struct thread_result *thread, const char *handler)
{
    for (size_t i = 0; i < thread->handlers.count; i++)
        if (!strcmp(thread->handlers.items[i], handler))
            return true;
    return false;
}

void html_handler_policy(struct text *page, const struct result *result, const char *handler)
{
    const struct thread_result *found = NULL;
    for (size_t i = 0; i < result->threads.count; i++) {
        const struct thread_result *thread = &result->threads.items[i];
        if (!ran(thread, handler))
            continue;
        if (!thread->policy || (found && (found->priority != thread->priority ||
                                          strcmp(found->policy, thread->policy) != 0)))
            return;
        found = thread;
    }
    if (found)
        page_add(page, " · %.40s", found->policy);
    if (found && found->priority)
        page_add(page, " %d", found->priority);
}

static void add_row(struct text *page, const struct thread_result *thread)
{
    page_add(page,
             "<tr><th class=\"left\">%.200s<td class=\"wide\">%" PRId64 "<td>%" PRId64
             "<td class=\"left\">%.40s<td>",
             thread->name ? thread->name : "–", thread->process, thread->thread,
             thread->policy ? thread->policy : "–");
    if (thread->priority)
        page_add(page, "%d", thread->priority);
    else
        page_add(page, "–");
    page_add(page, "<td class=\"wide\">%s<td class=\"left\">",
             thread->cpu_time == TIME_NONE ? "–"
                                           : time_figure(MILLISECOND_SCALE, thread->cpu_time).text);
    size_t count = thread->handlers.count;
    for (size_t i = 0; i < count && i < NAMED_HANDLERS; i++)
        page_add(page, "%s%.100s", i ? ", " : "", thread->handlers.items[i]);
    if (count > NAMED_HANDLERS)
        page_add(page, " and %zu more", count - NAMED_HANDLERS);
    page_add(page, "%s\n", count ? "" : "–");
}

void html_threads(struct text *page, const struct result *result)
{
    if (!result->threads.count)
        return;
    size_t shown = 0, limit = page->length + ROOM_FOR_LIST;
    page_add(page,
             "<h2>Threads</h2><div class=\"card scroll short\"><table id=\"threads\"><thead><tr>"
             "<th class=\"left\">Thread<th class=\"wide\">Process<th>ID<th class=\"left\">Policy"
             "<th>Priority<th class=\"wide\">CPU time (ms)<th class=\"left\">Handlers</thead>\n"
             "<tbody>");
    /* Those that ran jobs come first, and so are not the ones to be left out. */
    for (int with_jobs = 1; with_jobs >= 0; with_jobs--)
        for (size_t i = 0; i < result->threads.count && page->length < limit; i++)
            if ((result->threads.items[i].handlers.count > 0) == with_jobs) {
                add_row(page, &result->threads.items[i]);
                shown++;
            }
    page_add(page, "</table></div>\n");
    html_left_out(page, shown, result->threads.count, "threads");
}
