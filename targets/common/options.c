#include "common/options.h"

#include <getopt.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    MAX_CYCLES = 1000000000,
    MAX_SLOW = 1000
};

void options_refuse(const struct target *target, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    fprintf(stderr, "%s: ", target->name);
    vfprintf(stderr, format, arguments);
    fputs("; see --help\n", stderr);
    va_end(arguments);
    exit(2);
}

static void print_choices(const char *title, const struct choice *choices)
{
    printf("\n%s:\n", title);
    for (; choices->name; choices++)
        printf("  %-22s%s\n", choices->name, choices->meaning);
}

static void print_help(const struct target *target)
{
    printf("usage: %s [OPTION]...\n%s\n\n"
           "  --cycles N            how many periods of its fastest handler it runs (%" PRId64 ")\n"
           "  --fault NAME          injects a fault\n"
           "  --at N                the cycle from which the fault strikes (%" PRId64 ")\n"
           "  --slow N              makes every period and delay N times as long (1)\n",
           target->name, target->summary, target->cycles, target->at);
    if (target->can_work_first)
        puts("  --work-first          does the work before the output, not after it");
    if (target->patterns) {
        printf("  --pattern NAME        how the handlers work together (%s)\n",
               target->patterns->name);
        print_choices("patterns", target->patterns);
    }
    print_choices("faults", target->faults);
}

static int64_t parse_count(const struct target *target, const char *flag, int64_t most)
{
    char *end;
    int64_t count = strtoll(optarg, &end, 10);
    if (*end != '\0' || count < 1 || count > most)
        options_refuse(target, "%s takes a number from 1 to %" PRId64 ", not '%s'", flag, most,
                       optarg);
    return count;
}

static int parse_choice(const struct target *target, const char *what, const struct choice *choices)
{
    for (int i = 0; choices && choices[i].name; i++)
        if (strcmp(choices[i].name, optarg) == 0)
            return i;
    options_refuse(target, "there is no %s '%s'", what, optarg);
}

struct options options_parse(const struct target *target, int argc, char **argv)
{
    static const struct option FLAGS[] = {
        {"cycles", required_argument, NULL, 'c'},  {"fault", required_argument, NULL, 'f'},
        {"at", required_argument, NULL, 'a'},      {"slow", required_argument, NULL, 's'},
        {"pattern", required_argument, NULL, 'p'}, {"work-first", no_argument, NULL, 'w'},
        {"help", no_argument, NULL, 'h'},          {NULL, 0, NULL, 0},
    };
    struct options options = {.cycles = target->cycles, .at = target->at, .slow = 1};
    int flag;
    while ((flag = getopt_long(argc, argv, "", FLAGS, NULL)) != -1) {
        switch (flag) {
        case 'c':
            options.cycles = parse_count(target, "--cycles", MAX_CYCLES);
            break;
        case 'a':
            options.at = parse_count(target, "--at", MAX_CYCLES);
            break;
        case 's':
            options.slow = parse_count(target, "--slow", MAX_SLOW);
            break;
        case 'f':
            options.fault = parse_choice(target, "fault", target->faults);
            break;
        case 'p':
            options.pattern = parse_choice(target, "pattern", target->patterns);
            break;
        case 'w':
            if (!target->can_work_first)
                options_refuse(target, "there is no option --work-first");
            options.work_first = true;
            break;
        case 'h':
            print_help(target);
            exit(0);
        default: /* getopt_long has said why */
            exit(2);
        }
    }
    if (optind < argc)
        options_refuse(target, "unexpected argument '%s'", argv[optind]);
    if (options.fault && options.at > options.cycles)
        options_refuse(target, "the fault would strike in cycle %" PRId64 " of %" PRId64,
                       options.at, options.cycles);
    return options;
}

int64_t options_us(const struct options *options, int64_t microseconds)
{
    return microseconds * options->slow * 1000;
}

int64_t options_ms(const struct options *options, int64_t milliseconds)
{
    return options_us(options, milliseconds * 1000);
}
