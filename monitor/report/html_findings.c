/* The HTML report's findings: a card for each of the first, and a table of the rest. */
#include "report/html_parts.h"
#include "report/report.h"
#include "report/wording.h"

#include <inttypes.h>
#include <stdlib.h>

enum {
    MAX_CARDS = 40,
    OPEN_CARDS = 2,
    MAX_CAUSES = 6,
    MAX_CAUSES_DRAWN = 40,
    MAX_KNOCK_ONS = 20, /* under one card */
    MAX_PAST_EVENTS = 16
};

struct listing {
    struct text *page;
    const struct result *result;
    bool *listed; /* for each of the result's findings */
    uint64_t listed_count;
};

static void mark_listed(struct listing *listing, size_t index)
{
    listing->listed[index] = true;
    listing->listed_count++;
}

static void add_message(struct text *page, const struct finding *finding)
{
    char *message = finding_message(finding);
    page_add(page, "%.600s", message);
    free(message);
}

static void add_origin(const struct listing *listing, const struct finding *finding)
{
    struct text *page = listing->page;
    page_add(page, "<p class=\"soft\">At %s", duration_format(finding->due).text);
    if (listing->result->traces.count > 1)
        page_add(page, " of %.200s", listing->result->traces.items[finding->trace].name);
    if (finding->process)
        page_add(page, " · process %" PRId64, finding->process);
    if (finding->causes.count && finding->cpu >= 0)
        page_add(page, " · CPU %d", finding->cpu);
    struct text source = {0};
    text_add_source(&source, finding->place);
    if (source.length)
        page_add(page, " · %.200s", text_borrow(&source));
    if (finding->quote)
        page_add(page, " <code>%.160s</code>", finding->quote);
    page_add(page, "</p>");
    text_release(&source);
}

static enum tone cause_tone(enum cause_kind kind)
{
    static const enum tone tones[] = {[CAUSE_BACKLOG] = TONE_BAD,
                                      [CAUSE_OTHER_HANDLER] = TONE_SECOND,
                                      [CAUSE_UNATTRIBUTED] = TONE_DOUBT,
                                      [CAUSE_OWN_SPAN] = TONE_PLAIN};
    return tones[kind];
}

static void add_cause(struct text *page, const struct finding *finding, const struct cause *cause)
{
    struct text words = {0};
    text_add_cause(&words, finding, cause);
    page_add(page,
             "<tr class=\"%s\"><td class=\"left\"><span class=\"key\"></span>%.200s"
             "<td title=\"%s\">%s",
             tone_class(cause_tone(cause->kind)), text_borrow(&words),
             duration_format(cause->length).text, duration_brief(cause->length).text);
    text_release(&words);
}

static void add_causes(struct text *page, const struct finding *finding)
{
    if (!causes_are_telling(finding) || finding->to <= finding->from)
        return;
    const struct cause *causes = finding->causes.items;
    size_t shown = finding->causes.count <= MAX_CAUSES ? finding->causes.count : MAX_CAUSES - 1;
    int64_t total = finding->to - finding->from, rest = total;
    page_add(page,
             "<figure class=\"causes\"><figcaption>Where the %s went</figcaption>"
             "<div class=\"stack\">",
             duration_brief(total).text);
    for (size_t i = 0; i < finding->causes.count && i < MAX_CAUSES_DRAWN; i++)
        page_add(page, "<i class=\"%s\" style=\"width:%.1f%%\"></i>",
                 tone_class(cause_tone(causes[i].kind)),
                 100 * (double)causes[i].length / (double)total);
    page_add(page, "</div><table><tbody>");
    for (size_t i = 0; i < shown; i++) {
        add_cause(page, finding, &causes[i]);
        rest -= causes[i].length;
    }
    if (shown < finding->causes.count)
        page_add(page, "<tr><td class=\"left soft\">%zu smaller parts<td>%s",
                 finding->causes.count - shown, duration_brief(rest).text);
    page_add(page, "</table></figure>");
}

/* In one unit, so that the points line up. */
static void add_time(struct text *page, int64_t time)
{
    char figure[32];
    snprintf(figure, sizeof figure, "%s%lld.%06lld", time < 0 ? "-" : "", llabs(time) / 1000000,
             llabs(time) % 1000000);
    page_add(page, "<span class=\"time\">%sms</span> ", figure);
}

static void add_past_event(struct text *page, struct past_event event)
{
    add_time(page, event.time);
    page_add(page, "%.200s\n", event.text);
}

static void add_past_events(struct text *page, const struct finding *finding)
{
    size_t count = finding->before.count;
    const char *last = finding->event ? finding->event : finding->late_event;
    if (!count && !last)
        return;
    page_add(page, "<figure><figcaption>The events that led up to it</figcaption><pre>");
    for (size_t i = count > MAX_PAST_EVENTS ? count - MAX_PAST_EVENTS : 0; i < count; i++)
        add_past_event(page, finding->before.items[i]);
    if (finding->late_call.text)
        add_past_event(page, finding->late_call);
    if (last && finding->at != TIME_NONE) {
        add_time(page, finding->at);
        page_add(page, "<strong class=\"bad\">%.200s</strong>", last);
    }
    page_add(page, "</pre>");
    if (finding->at == finding->due && finding->expected)
        page_add(page, "<p>Allowed there: <code>%.600s</code></p>",
                 *finding->expected ? finding->expected : "nothing");
    page_add(page, "</figure>");
}

static void add_row(struct listing *listing, size_t index)
{
    struct text *page = listing->page;
    const struct finding *finding = listing->result->findings.items[index];
    mark_listed(listing, index);
    page_add(page,
             "<tr id=\"finding-%zu\"><td class=\"soft\">%zu<td class=\"wide\">%s"
             "<td class=\"bad\"><strong>%s</strong><td class=\"left\">",
             finding->id, finding->id, duration_format(finding->due).text,
             finding_kind_name(finding->kind));
    add_message(page, finding);
    if (listing->result->traces.count > 1)
        page_add(page, " <small>%.200s</small>",
                 listing->result->traces.items[finding->trace].name);
    page_add(page, "\n");
}

static size_t count_knock_ons(const struct result *result, size_t id)
{
    size_t count = 0;
    for (size_t i = 0; i < result->findings.count; i++)
        count += result->findings.items[i]->knock_on_of == id;
    return count;
}

static void add_knock_ons(struct listing *listing, size_t id, size_t count)
{
    if (!count)
        return;
    page_add(listing->page,
             "<figure class=\"knock-ons\"><figcaption>Following from it%s"
             "</figcaption><table><tbody>",
             count > MAX_KNOCK_ONS ? ", among others" : "");
    for (size_t i = 0, shown = 0; i < listing->result->findings.count && shown < MAX_KNOCK_ONS; i++)
        if (listing->result->findings.items[i]->knock_on_of == id) {
            add_row(listing, i);
            shown++;
        }
    page_add(listing->page, "</table></figure>");
}

static void add_card(struct listing *listing, size_t index, bool open)
{
    struct text *page = listing->page;
    const struct finding *finding = listing->result->findings.items[index];
    size_t knock_ons = count_knock_ons(listing->result, finding->id);
    mark_listed(listing, index);
    page_add(page,
             "<details class=\"card finding\"%s><summary><span class=\"soft\">%zu</span> "
             "<span class=\"badge bad\">%s</span> ",
             open ? " open" : "", finding->id, finding_kind_name(finding->kind));
    add_message(page, finding);
    if (knock_ons)
        page_add(page, " <small>and %s following from it</small>", count_grouped(knock_ons).text);
    /* A link to something inside a closed card opens it. */
    page_add(page, "</summary><div id=\"finding-%zu\">", finding->id);
    add_origin(listing, finding);
    html_timeline(page, listing->result, finding);
    page_add(page, "<div class=\"columns\">");
    add_causes(page, finding);
    add_past_events(page, finding);
    page_add(page, "</div>");
    add_knock_ons(listing, finding->id, knock_ons);
    page_add(page, "</div></details>\n");
}

static void add_rest(struct listing *listing)
{
    struct text *page = listing->page;
    size_t count = listing->result->findings.count, limit = page->length + ROOM_FOR_FINDING_TABLE;
    if (listing->listed_count == count)
        return;
    page_add(page, "<details class=\"card\"><summary>Further findings</summary>"
                   "<div class=\"scroll short\"><table><tbody>");
    for (size_t i = 0; i < count && page->length < limit; i++)
        if (!listing->listed[i])
            add_row(listing, i);
    page_add(page, "</table></div></details>\n");
}

void html_findings(struct text *page, const struct result *result)
{
    if (!result->finding_count)
        return;
    size_t count = result->findings.count, limit = page->length + ROOM_FOR_FINDING_CARDS;
    struct listing listing = {page, result, xcalloc(count, sizeof(bool)), 0};
    page_add(page, "<h2>Findings <small>the earliest first</small></h2>\n");
    for (size_t i = 0, cards = 0; i < count && cards < MAX_CARDS && page->length < limit; i++)
        if (!result->findings.items[i]->knock_on_of)
            add_card(&listing, i, cards++ < OPEN_CARDS);
    add_rest(&listing);
    html_left_out(page, listing.listed_count, result->finding_count,
                  "findings. The counts cover all, and --format json --max-findings 0 lists them");
    free(listing.listed);
}
