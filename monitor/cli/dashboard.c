/*
 * The cursor rests above the table. So what the traced program prints takes the table's place, and
 * is not wiped out with it.
 */
#include "cli/dashboard.h"

#include "record/child.h"
#include "report/report.h"

#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#define INTERVAL (250 * MILLISECOND)
#define ERASE_BELOW "\033[J"
#define NO_WRAPPING "\033[?7l"
#define WRAPPING "\033[?7h"

struct dashboard dashboard_create(void)
{
    const char *kind = getenv("TERM");
    if (kind && strcmp(kind, "dumb") == 0)
        return (struct dashboard){0};
    return (struct dashboard){.terminal = isatty(STDERR_FILENO)   ? stderr
                                          : isatty(STDOUT_FILENO) ? stdout
                                                                  : NULL};
}

/* The caller frees it. */
static char *render(const struct result *result)
{
    char *text = NULL;
    size_t size;
    FILE *out = open_memstream(&text, &size);
    if (!out)
        return xstrdup("");
    fprintf(out, "\nwatching: %ju events, %ju findings, %zu gaps\n", (uintmax_t)result->events,
            (uintmax_t)result->finding_count, result->gaps.count);
    report_handler_table(out, result);
    fclose(out);
    return text;
}

void dashboard_refresh(struct dashboard *dashboard, struct checker *checker)
{
    if (!dashboard->terminal || monotonic_now() < dashboard->next_drawing)
        return;
    dashboard->next_drawing = monotonic_now() + INTERVAL;
    struct winsize window = {0};
    ioctl(fileno(dashboard->terminal), TIOCGWINSZ, &window);
    int room = window.ws_row ? window.ws_row - 1 : 23, lines = 0;

    char *table = render(checker_snapshot(checker));
    const char *end = table;
    for (; lines < room && strchr(end, '\n'); lines++)
        end = strchr(end, '\n') + 1;
    if (lines)
        fprintf(dashboard->terminal, ERASE_BELOW NO_WRAPPING "%.*s" WRAPPING "\033[%dA",
                (int)(end - table), table, lines);
    fflush(dashboard->terminal);
    dashboard->drawn = true;
    free(table);
}

void dashboard_erase(struct dashboard *dashboard)
{
    if (!dashboard->drawn)
        return;
    fputs(ERASE_BELOW, dashboard->terminal);
    fflush(dashboard->terminal);
    dashboard->drawn = false;
}
