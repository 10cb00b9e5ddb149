/* Runs the habit that it is named after, so that each has handlers of its own: exec -a NAME. */
#include "habits.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

static const char *running;

void show(const char *call, long result)
{
    printf("%s = %ld %s\n", call, result, result < 0 ? strerror(errno) : "");
}

void loop(void)
{
    errno = EDOM;
    jobs_run(running);
    if (errno != EDOM)
        printf("the loop set errno to %d\n", errno);
}

void show_end(pid_t child)
{
    int status = -1;
    waitpid(child, &status, 0);
    printf("the child's status is %#x\n", (unsigned)status);
}

void loop_in_child(void)
{
    errno = EDOM;
    pid_t child = fork();
    if (errno != EDOM)
        printf("fork set errno to %d\n", errno);
    if (child == 0) {
        loop();
        exit(7);
    }
    show_end(child);
}

int main(int count, char **words)
{
    int first_errno = errno;
    const struct habit *lists[] = {descriptor_habits, memory_habits, process_habits, thread_habits};
    setvbuf(stdout, NULL, _IOLBF, 0);
    printf("errno starts at %d\n", first_errno);
    jobs_load();
    for (size_t i = 0; count > 0 && i < sizeof lists / sizeof *lists; i++) {
        for (const struct habit *habit = lists[i]; habit->name; habit++) {
            if (strcmp(habit->name, words[0]) == 0) {
                running = habit->name;
                habit->run();
                return 0;
            }
        }
    }
    fputs("there is no such habit\n", stderr);
    return 2;
}
