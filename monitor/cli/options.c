#include "cli/options.h"

#include "base/output.h"
#include "base/printable.h"
#include "base/suggest.h"
#include "trace/reader.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* In the order of the bits of enum shared_option. */
static const struct cli_option shared_options[] = {
    {"format", 0, "FORMAT", "text (the default), json, junit or html"},
    {"report", 0, "FILE", "write the report there, not to stdout"},
    {"max-findings", 0, "N", "list only the first N findings (1000; 0 for all)"},
    {"framework", 0, "DIR", "use these framework processes, not the built-in ones"},
};
static const struct cli_option help_option = {"help", 'h', NULL, "show this help"};

/* The command's own options, then the shared ones, then --help, then NULL. */
static const struct cli_option *nth_option(const struct command *command, size_t index)
{
    for (const struct cli_option *own = command->options; own && own->name; own++)
        if (!index--)
            return own;
    for (size_t i = 0; i < COUNT_OF(shared_options); i++)
        if ((command->shared & 1U << i) && !index--)
            return &shared_options[i];
    return index ? NULL : &help_option;
}

void command_print_help(const struct command *command)
{
    static const char *const programs[] = {[PROGRAM_NONE] = "",
                                           [PROGRAM_AFTER_OPERANDS] = " -- COMMAND...",
                                           [PROGRAM_OR_OPERANDS] = " | -- COMMAND..."};
    printf("Usage: scjmon %s [OPTION...]%s%s%s\n\n%s\n\nOptions:\n", command->name,
           *command->operands ? " " : "", command->operands, programs[command->program],
           command->description ? command->description : command->summary);
    const struct cli_option *option = NULL;
    for (size_t i = 0; (option = nth_option(command, i)); i++) {
        int width = option->letter ? printf("  -%c, ", option->letter) : printf("      ");
        width += printf("--%s", option->name);
        if (option->argument)
            width += printf(" %s", option->argument);
        printf("%*s%s\n", width < 24 ? 26 - width : 2, "", option->help);
    }
}

const char *option_text(const struct invocation *invocation, const char *name)
{
    for (size_t i = invocation->options.count; i--;)
        if (!strcmp(invocation->options.items[i].name, name))
            return invocation->options.items[i].value;
    return NULL;
}

bool option_number(const struct invocation *invocation, const char *name, int64_t least,
                   int64_t most, int64_t *value, struct diag *diag)
{
    const char *text = option_text(invocation, name);
    if (!text)
        return true;
    char *end = NULL;
    errno = 0;
    int64_t number = strtoll(text, &end, 10);
    if (errno || end == text || *end || number < least || number > most)
        return diag_fail(diag, NOWHERE,
                         "--%s takes a whole number from %" PRId64 " to %" PRId64 ", not '%s'",
                         name, least, most, text);
    *value = number;
    return true;
}

bool option_duration(const struct invocation *invocation, const char *name, int64_t *value,
                     struct diag *diag)
{
    const char *text = option_text(invocation, name);
    const char *cause = text ? duration_parse(text, strlen(text), 0, value) : NULL;
    return !cause || diag_fail(diag, NOWHERE, "--%s: '%s' %s", name, text, cause);
}

int cli_fail(const struct diag *diag)
{
    /* A message with a place starts with it, so that editors can jump there. */
    size_t before_colon = strcspn(diag->text, ":");
    const char *rest = diag->text + before_colon;
    if (!*rest || rest[1] < '0' || rest[1] > '9')
        fputs("scjmon: ", stderr);
    print_printable(stderr, diag->text);
    fputc('\n', stderr);
    return EXIT_ERROR;
}

int cli_usage_error(const struct command *command, const char *format, ...)
{
    struct diag diag = {0};
    va_list arguments;
    va_start(arguments, format);
    diag_vfail(&diag, NOWHERE, format, arguments);
    va_end(arguments);
    cli_fail(&diag);
    fprintf(stderr, "Try 'scjmon %s%s--help'.\n", command ? command->name : "", command ? " " : "");
    return EXIT_ERROR;
}

/* `word` is "--name" or "-l", without any value. */
static const struct cli_option *find_option(const struct command *command, const char *word,
                                            struct diag *diag)
{
    struct suggestion suggestion = {.wrong = word + strspn(word, "-")};
    const struct cli_option *option = NULL;
    for (size_t i = 0; (option = nth_option(command, i)); i++) {
        if (word[1] == '-' ? !strcmp(word + 2, option->name) : word[1] == option->letter)
            return option;
        suggestion_consider(&suggestion, option->name);
    }
    if (suggestion.nearest)
        diag_fail(diag, NOWHERE, "%s has no option %s; did you mean --%s?", command->name, word,
                  suggestion.nearest);
    else
        diag_fail(diag, NOWHERE, "%s has no option %s", command->name, word);
    return NULL;
}

/* Returns how many arguments it used, or 0 on error. */
static size_t take_option(struct invocation *invocation, char **arguments, struct diag *diag)
{
    char *word = xstrdup(*arguments);
    bool is_long = word[1] == '-';
    size_t length = is_long ? strcspn(word, "=") : 2;
    const char *value = word[length] ? *arguments + length + is_long : NULL;
    word[length] = '\0';
    const struct cli_option *option = find_option(invocation->command, word, diag);
    free(word);
    if (!option)
        return 0;
    size_t used = 1;
    if (option->argument && !value)
        value = arguments[used++];
    if (option->argument && (!value || !*value))
        return diag_fail(diag, NOWHERE, "--%s needs a value: %s", option->name, option->argument);
    if (!option->argument && value)
        return diag_fail(diag, NOWHERE, "--%s takes no value", option->name);
    PUSH(invocation->options, (struct given_option){option->name, value ? value : ""});
    return used;
}

static bool split_arguments(struct invocation *invocation, char **arguments, struct diag *diag)
{
    while (*arguments && strcmp(*arguments, "--") != 0) {
        size_t used = 1;
        if ((*arguments)[0] == '-' && (*arguments)[1])
            used = take_option(invocation, arguments, diag);
        else
            PUSH(invocation->operands, *arguments);
        if (!used)
            return false;
        arguments += used;
    }
    if (*arguments && invocation->command->program != PROGRAM_NONE)
        invocation->program = arguments + 1;
    else
        while (*arguments && *++arguments)
            PUSH(invocation->operands, *arguments);
    return true;
}

static bool is_named_as_spec(const char *path)
{
    static const char *const extensions[] = {".yaml", ".yml", ".circus", ".tex"};
    const char *extension = strrchr(path, '.');
    bool found = false;
    for (size_t i = 0; extension && i < COUNT_OF(extensions); i++)
        found |= !strcasecmp(extension, extensions[i]);
    return found;
}

/* A spec may have any name, so a file is taken for something else only where an operand is lacking.
 */
static bool lacks_spec(const struct invocation *invocation)
{
    size_t count = invocation->operands.count;
    if (!count)
        return true;
    const char *first = invocation->operands.items[0];
    return !is_named_as_spec(first) &&
           (trace_is_folder(first) || (count == 1 && !invocation->program));
}

static bool has_program_or_operands(const struct invocation *invocation, struct diag *diag)
{
    const struct command *command = invocation->command;
    bool has_operands = invocation->operands.count > 0;
    if (invocation->program ? *invocation->program && !has_operands : has_operands)
        return true;
    return diag_fail(diag, NOWHERE, "%s needs either %.*s or the command to run, after --",
                     command->name, (int)strcspn(command->operands, "."), command->operands);
}

static bool count_operands(const struct invocation *invocation, struct diag *diag)
{
    const struct command *command = invocation->command;
    if (command->program == PROGRAM_OR_OPERANDS)
        return has_program_or_operands(invocation, diag);
    if (command->without_spec && lacks_spec(invocation))
        return diag_fail(diag, NOWHERE,
                         "%s needs SPEC first; '%s' needs none, and 'scjmon infer' drafts one",
                         command->name, command->without_spec);
    size_t named = 0;
    for (const char *word = command->operands; *word; word += strspn(word, " ")) {
        if (named++ >= invocation->operands.count && *word != '[')
            return diag_fail(diag, NOWHERE, "%s needs %.*s", command->name,
                             (int)strcspn(word, " ."), word);
        word += strcspn(word, " ");
    }
    if (command->program != PROGRAM_NONE && (!invocation->program || !*invocation->program))
        return diag_fail(diag, NOWHERE, "%s needs the command to run, after --", command->name);
    if (invocation->operands.count > named && !strstr(command->operands, "..."))
        return diag_fail(diag, NOWHERE, "'%s' is one argument too many for %s",
                         invocation->operands.items[named], command->name);
    return true;
}

static bool read_shared_options(struct invocation *invocation, struct diag *diag)
{
    unsigned shared = invocation->command->shared;
    const char *format = shared & TAKES_FORMAT ? option_text(invocation, "format") : NULL;
    int64_t max_findings = DEFAULT_MAX_FINDINGS;
    if (!option_number(invocation, "max-findings", 0, INT32_MAX, &max_findings, diag))
        return false;
    invocation->max_findings = (size_t)max_findings;
    invocation->report = option_text(invocation, "report");
    invocation->framework = option_text(invocation, "framework");
    return !format || report_format_parse(format, &invocation->format, diag);
}

int command_invoke(const struct command *command, char **arguments)
{
    struct invocation invocation = {.command = command};
    struct diag diag = {0};
    int status = 0;
    bool split = split_arguments(&invocation, arguments, &diag);
    if (option_text(&invocation, "help"))
        command_print_help(command);
    else if (!split || !count_operands(&invocation, &diag) ||
             !read_shared_options(&invocation, &diag))
        status = cli_usage_error(command, "%s", diag.text);
    else if (!output_is_possible(invocation.report, &diag))
        status = cli_fail(&diag);
    else
        status = command->run(&invocation);
    free(invocation.operands.items);
    free(invocation.options.items);
    return status;
}
