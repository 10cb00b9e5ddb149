/* The HTML report's faults: a card for each of the first, and a table of the rest. */
#include "report/context.h"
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
    MAX_CONSEQUENCES = 20 /* lines under one card */
};

struct listing {
    struct text *page;
    const struct result *result;
    uint64_t covered; /* the findings that it has told of so far */
};

/* Frees the sentence. */
static void add_sentence(struct text *page, char *sentence)
{
    page_add(page, "%.600s", sentence);
    free(sentence);
}

static void add_origin(const struct listing *listing, const struct finding *finding)
{
    struct text *page = listing->page;
    page_add(page, "<p class=\"soft\">At %s", instant_rounded(finding->due).text);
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
    struct time_scale scale = causes_scale(finding);
    text_add_cause(&words, finding, cause);
    page_add(page,
             "<tr class=\"%s\"><td class=\"left\"><span class=\"key\"></span>%.200s"
             "<td title=\"%s\">%s%s",
             tone_class(cause_tone(cause->kind)), text_borrow(&words),
             duration_format(cause->length).text, time_figure(scale, cause->length).text,
             scale.unit);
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
        page_add(page, "<tr><td class=\"left soft\">%zu smaller parts<td>%s%s",
                 finding->causes.count - shown, time_figure(causes_scale(finding), rest).text,
                 causes_scale(finding).unit);
    page_add(page, "</table></figure>");
}

static void add_moment(struct text *page, const struct finding *finding,
                       const struct moment *moment, struct time_scale scale)
{
    page_add(page, "<span class=\"time\">%s%s</span> ", time_figure(scale, moment->time).text,
             scale.unit);
    if (moment->kind == MOMENT_EVENT)
        page_add(page, "%.200s\n", moment->words);
    else if (moment->kind == MOMENT_DUE)
        page_add(page, "<strong class=\"doubt\">%s</strong>\n", due_words(finding));
    else
        page_add(page, "<strong class=\"bad\">%.200s</strong>\n",
                 *moment->words ? moment->words : "an event");
}

static void add_context(struct text *page, const struct finding *finding)
{
    if (!finding->before.count && !finding->event && !finding->late_event)
        return;
    struct context context = context_of(finding);
    page_add(page, "<figure><figcaption>The events that led up to it</figcaption><pre>");
    for (size_t i = 0; i < context.moments.count; i++)
        add_moment(page, finding, &context.moments.items[i], context.scale);
    page_add(page, "</pre>");
    context_release(&context);
    if (finding->at == finding->due && finding->expected) {
        struct text allowed = {0};
        text_add_expected(&allowed, finding);
        page_add(page, "<p>Allowed there: <code>%.600s</code></p>", text_borrow(&allowed));
        text_release(&allowed);
    }
    page_add(page, "</figure>");
}

static void add_consequences(struct listing *listing, const struct fault *fault)
{
    struct text *page = listing->page;
    size_t count = fault->consequences.count;
    if (!count)
        return;
    page_add(page, "<figure class=\"consequences\"><figcaption>As a result%s</figcaption><ul>",
             count > MAX_CONSEQUENCES ? ", among others" : "");
    for (size_t i = 0; i < count && i < MAX_CONSEQUENCES; i++) {
        page_add(page, "<li>");
        add_sentence(page, like_findings_sentence(fault->consequences.items[i]));
        listing->covered += fault->consequences.items[i].count;
    }
    page_add(page, "</ul></figure>");
}

static void add_headline(struct listing *listing, const struct fault *fault)
{
    add_sentence(listing->page, like_findings_sentence(fault->occurrences));
    listing->covered += fault->occurrences.count;
    size_t following = fault->finding_count - fault->occurrences.count;
    if (following)
        page_add(listing->page, " <small>and %s finding%s as a result</small>",
                 count_grouped(following).text, following == 1 ? "" : "s");
}

static void add_card(struct listing *listing, const struct fault *fault, bool open)
{
    struct text *page = listing->page;
    const struct finding *finding = fault->occurrences.items[0];
    page_add(page,
             "<details class=\"card finding\"%s><summary><span class=\"soft\">%zu</span> "
             "<span class=\"badge bad\">%s</span> ",
             open ? " open" : "", finding->id, finding_kind_name(finding->kind));
    add_headline(listing, fault);
    /* A link to something inside a closed card opens it. */
    page_add(page, "</summary><div id=\"finding-%zu\">", finding->id);
    if (fault->occurrences.count > 1) {
        page_add(page, "<p>The first: ");
        add_sentence(page, finding_sentence(finding));
        page_add(page, "</p>");
    }
    add_origin(listing, finding);
    html_timeline(page, listing->result, finding);
    page_add(page, "<div class=\"columns\">");
    add_causes(page, finding);
    add_context(page, finding);
    page_add(page, "</div>");
    add_consequences(listing, fault);
    page_add(page, "</div></details>\n");
}

static void add_row(struct listing *listing, const struct fault *fault)
{
    struct text *page = listing->page;
    const struct finding *finding = fault->occurrences.items[0];
    page_add(page,
             "<tr id=\"finding-%zu\"><td class=\"soft\">%zu<td class=\"wide\">%s%s"
             "<td class=\"bad\"><strong>%s</strong><td class=\"left\">",
             finding->id, finding->id, time_figure(MILLISECOND_SCALE, finding->due).text,
             MILLISECOND_SCALE.unit, finding_kind_name(finding->kind));
    add_headline(listing, fault);
    if (listing->result->traces.count > 1)
        page_add(page, " <small>%.200s</small>",
                 listing->result->traces.items[finding->trace].name);
    page_add(page, "\n");
}

static void add_rest(struct listing *listing, const struct faults *faults, size_t first)
{
    struct text *page = listing->page;
    size_t limit = page->length + ROOM_FOR_FINDING_TABLE;
    if (first == faults->list.count)
        return;
    page_add(page, "<details class=\"card\"><summary>Further findings</summary>"
                   "<div class=\"scroll short\"><table><tbody>");
    for (size_t i = first; i < faults->list.count && page->length < limit; i++)
        add_row(listing, &faults->list.items[i]);
    page_add(page, "</table></div></details>\n");
}

void html_findings(struct text *page, const struct result *result, const struct faults *faults)
{
    if (!result->finding_count)
        return;
    size_t cards = 0, limit = page->length + ROOM_FOR_FINDING_CARDS;
    struct listing listing = {page, result, 0};
    page_add(page, "<h2>Findings <small>the earliest first</small></h2>\n");
    for (; cards < faults->list.count && cards < MAX_CARDS && page->length < limit; cards++)
        add_card(&listing, &faults->list.items[cards], cards < OPEN_CARDS);
    add_rest(&listing, faults, cards);
    html_left_out(page, listing.covered, result->finding_count,
                  "findings. The counts cover all, and --format json --max-findings 0 lists them");
}
