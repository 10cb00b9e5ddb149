/* What a command of scjmon is, and what it is given. Each has a file and a line in commands.def. */
#ifndef CLI_COMMAND_H
#define CLI_COMMAND_H

#include "base/alloc.h"
#include "base/diag.h"
#include "report/report.h"

enum {
    EXIT_ERROR = 2 /* in usage or input */
};

struct cli_option {
    const char *name;     /* without the dashes */
    char letter;          /* of its short form, or 0 */
    const char *argument; /* as the help calls it, or NULL for a flag */
    const char *help;
};

/* Options that several commands take. Their values are fields of the invocation. */
enum shared_option {
    TAKES_FORMAT = 1,
    TAKES_REPORT = 2,
    TAKES_MAX_FINDINGS = 4,
    TAKES_FRAMEWORK = 8,
    TAKES_CHECK_OPTIONS = 15
};

struct given_option {
    const char *name, *value;
};

struct invocation {
    const struct command *command;
    ARRAY(const char *) operands;
    char **program; /* what follows "--", ending with NULL, if the command runs one */
    ARRAY(struct given_option) options;

    enum report_format format;
    const char *report; /* NULL for stdout; known to be writable */
    size_t max_findings;
    const char *framework;
};

/* Whether "-- COMMAND..." is given. */
enum program_use {
    PROGRAM_NONE,
    PROGRAM_AFTER_OPERANDS,
    PROGRAM_OR_OPERANDS
};

struct command {
    const char *name;
    const char *summary;     /* a line for the list of commands */
    const char *description; /* for its own help, in lines of up to 80 columns; or NULL */
    /* "SPEC TRACE...", "SPEC [FILE]": this also says how many must be given. */
    const char *operands;
    enum program_use program;
    const char *without_spec; /* what to run instead, for one who has no SPEC yet; or NULL */
    unsigned shared;          /* of enum shared_option */
    const struct cli_option *options; /* its own, ending with {0}; or NULL */
    /* Returns the exit status. SIGPIPE and SIGXFSZ are caught, and main checks stdout for errors.
     */
    int (*run)(const struct invocation *invocation);
};

#define COMMAND(name) extern const struct command name##_command;
#include "cli/commands.def"
#undef COMMAND

/* The last value given; "" for a flag; NULL if the option is absent. */
const char *option_text(const struct invocation *invocation, const char *name);

/* These leave `value` alone if the option is absent. */
bool option_number(const struct invocation *invocation, const char *name, int64_t least,
                   int64_t most, int64_t *value, struct diag *diag);
bool option_duration(const struct invocation *invocation, const char *name, int64_t *value,
                     struct diag *diag);

/* These print to stderr and return EXIT_ERROR. The second points to the command's help. */
int cli_fail(const struct diag *diag);
int cli_usage_error(const struct command *command, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

#endif
