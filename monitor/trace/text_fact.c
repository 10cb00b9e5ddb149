#include "trace/text_fact.h"

#include <inttypes.h>
#include <string.h>
#include <sys/wait.h>

enum {
    HIGHEST_STATUS = 255,
    HIGHEST_SIGNAL = 126,
    HIGHEST_PRIORITY = 99
};

static const char *const kind_names[FACT_KIND_COUNT] = {"command", "kernel", "thread"};

/* In the order of their bits. */
static const char *const flag_names[] = {"auto",    "interrupted", "static",  "privileged",
                                         "foreign", "go",          "untraced"};

/* Returns the next word's place among the names, or `count`. */
static size_t scan_word(struct scanner *scanner, const char *const *names, size_t count)
{
    const char *start = blanks_end(scanner->at);
    scanner->at = word_end(start);
    size_t length = (size_t)(scanner->at - start), place = 0;
    while (place < count &&
           (strlen(names[place]) != length || memcmp(start, names[place], length) != 0))
        place++;
    return place;
}

static bool scan_up_to(struct scanner *scanner, const char *what, int64_t most, int64_t *number)
{
    const char *start = blanks_end(scanner->at);
    struct event_field field;
    scanner->at = word_end(start);
    if (!field_parse_number(start, (size_t)(scanner->at - start), &field) ||
        field.number > (uint64_t)most)
        return scanner_fail(scanner, start, "expected %s, from 0 to %" PRId64, what, most);
    *number = (int64_t)field.number;
    return true;
}

static bool scan_length(struct scanner *scanner, int64_t *length)
{
    skip_blanks(scanner);
    const char *start = scanner->at;
    return scan_time(scanner, 0, length) &&
           (*length >= 0 || scanner_fail(scanner, start, "this duration cannot be negative"));
}

static bool scan_command(struct scanner *scanner, struct fact *fact)
{
    static const char *const ends[] = {"status", "signal"};
    if (!scan_length(scanner, &fact->lifetime))
        return false;
    const char *start = blanks_end(scanner->at);
    size_t end = scan_word(scanner, ends, COUNT_OF(ends));
    if (end == COUNT_OF(ends))
        return scanner_fail(scanner, start, "expected 'status' or 'signal'");
    int64_t number = 0;
    if (!scan_up_to(scanner, "a number", end ? HIGHEST_SIGNAL : HIGHEST_STATUS, &number))
        return false;
    fact->status = end ? W_EXITCODE(0, (int)number) : W_EXITCODE((int)number, 0);
    return true;
}

static bool scan_thread(struct scanner *scanner, struct fact *fact)
{
    const char *policies[POLICY_UNKNOWN];
    for (enum policy policy = 0; policy < POLICY_UNKNOWN; policy++)
        policies[policy] = policy_name(policy);
    if (!scan_up_to(scanner, "a process ID", INT32_MAX, &fact->process) ||
        !scan_up_to(scanner, "a thread ID", INT32_MAX, &fact->thread))
        return false;
    fact->policy = (enum policy)scan_word(scanner, policies, POLICY_UNKNOWN);
    int64_t priority = 0;
    if (!scan_up_to(scanner, "a priority after the policy", HIGHEST_PRIORITY, &priority))
        return false;
    fact->priority = (int)priority;
    return scan_length(scanner, &fact->cpu_time) && scan_length(scanner, &fact->lifetime);
}

bool scan_fact(struct scanner *scanner, struct fact *fact)
{
    *fact = (struct fact){.kind = (enum fact_kind)scan_word(scanner, kind_names, FACT_KIND_COUNT)};
    if (fact->kind == FACT_KIND_COUNT)
        return true;
    skip_blanks(scanner);
    if (*scanner->at != '"')
        return scanner_fail(scanner, scanner->at, "expected the %s in quotes",
                            kind_names[fact->kind]);
    if (!scan_quoted(scanner) || (fact->kind == FACT_COMMAND && !scan_command(scanner, fact)) ||
        (fact->kind == FACT_THREAD && !scan_thread(scanner, fact)))
        return false;
    fact->text = text_borrow(&scanner->quoted);
    while (word_end(blanks_end(scanner->at)) > blanks_end(scanner->at)) {
        size_t bit = scan_word(scanner, flag_names, COUNT_OF(flag_names));
        fact->flags |= bit < COUNT_OF(flag_names) ? 1U << bit : 0;
    }
    return true;
}

void fact_format(struct text *out, const struct fact *fact)
{
    text_printf(out, "%s ", kind_names[fact->kind]);
    text_add_quoted(out, fact->text);
    if (fact->kind == FACT_THREAD)
        text_printf(out, " %" PRId64 " %" PRId64 " %s %d %s", fact->process, fact->thread,
                    policy_name(fact->policy), fact->priority,
                    duration_format(fact->cpu_time).text);
    if (fact->kind != FACT_KERNEL)
        text_printf(out, " %s", duration_format(fact->lifetime).text);
    if (fact->kind == FACT_COMMAND && WIFSIGNALED(fact->status))
        text_printf(out, " signal %d", WTERMSIG(fact->status));
    else if (fact->kind == FACT_COMMAND)
        text_printf(out, " status %d", WEXITSTATUS(fact->status));
    for (size_t bit = 0; bit < COUNT_OF(flag_names); bit++)
        if (fact->flags & 1U << bit)
            text_printf(out, " %s", flag_names[bit]);
}
