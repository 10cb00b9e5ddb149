/* The scjmon command: finds the subcommand, and makes sure that its output arrived. */
#include "base/output.h"
#include "base/suggest.h"
#include "cli/options.h"

#include <signal.h>
#include <string.h>

static const struct command *const commands[] = {
#define COMMAND(name) &name##_command,
#include "cli/commands.def"
#undef COMMAND
    NULL};

static void print_overview(FILE *out)
{
    fputs("Usage: scjmon COMMAND [OPTION...] [ARGUMENT...]\n\n"
          "Checks whether a real-time program kept its timing contract.\n\nCommands:\n",
          out);
    for (size_t i = 0; commands[i]; i++)
        fprintf(out, "  %-11s%s\n", commands[i]->name, commands[i]->summary);
    fputs("\n'scjmon COMMAND --help' describes one; 'scjmon --version' gives the version.\n"
          "Exit status: 0 pass, 1 fail, 2 error in usage or input, 3 inconclusive.\n",
          out);
}

static const struct command *find_command(const char *name)
{
    struct suggestion suggestion = {.wrong = name};
    for (size_t i = 0; commands[i]; i++) {
        if (!strcmp(name, commands[i]->name))
            return commands[i];
        suggestion_consider(&suggestion, commands[i]->name);
    }
    suggestion_consider(&suggestion, "--help");
    suggestion_consider(&suggestion, "--version");
    if (suggestion.nearest)
        cli_usage_error(NULL, "there is no command '%s'; did you mean '%s'?", name,
                        suggestion.nearest);
    else
        cli_usage_error(NULL, "there is no command '%s'", name);
    return NULL;
}

static int dispatch(char **arguments)
{
    const char *word = arguments[0];
    if (!strcmp(word, "--version")) {
        puts("scjmon " SCJMON_VERSION);
        return 0;
    }
    bool help = !strcmp(word, "--help") || !strcmp(word, "-h") || !strcmp(word, "help");
    if (help && !arguments[1]) {
        print_overview(stdout);
        return 0;
    }
    const struct command *command = find_command(arguments[help]);
    if (!command)
        return EXIT_ERROR;
    if (!help)
        return command_invoke(command, arguments + 1);
    command_print_help(command);
    return 0;
}

static void let_the_write_fail(int signal_number)
{
    (void)signal_number;
}

int main(int argc, char **argv)
{
    if (argc < 2) {
        print_overview(stderr);
        return EXIT_ERROR;
    }
    /* Caught, not ignored, so that the programs that scjmon starts get the default action. */
    struct sigaction action = {.sa_handler = let_the_write_fail, .sa_flags = SA_RESTART};
    sigaction(SIGPIPE, &action, NULL);
    sigaction(SIGXFSZ, &action, NULL);

    int status = dispatch(argv + 1);
    struct diag diag = {0};
    struct output out;
    if (status != EXIT_ERROR && !(output_open(&out, NULL, &diag) && output_commit(&out, &diag)))
        return cli_fail(&diag);
    return status;
}
