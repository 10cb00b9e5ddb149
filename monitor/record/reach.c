#include "record/reach.h"

#include "record/child.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define FIRST_PAUSE (250 * MILLISECOND)

enum {
    GENERATIONS_TO_THE_CONSUMER = 8 /* at most */
};

/* Buffers are named after the daemon that empties them. */
static bool has_our_buffers(pid_t process)
{
    pid_t ancestor = (pid_t)procfs_number_after(process, "maps", "ust-consumer-");
    for (int i = 0; i < GENERATIONS_TO_THE_CONSUMER && ancestor > 1 && ancestor != getpid(); i++)
        ancestor = procfs_read(ancestor).parent;
    return ancestor == getpid();
}

/* The program's own name may end in the suffix too. */
bool reach_is_tracer_thread(const struct thread_facts *thread)
{
    const char *suffix = strrchr(thread->name, '-');
    return suffix && strcmp(suffix, "-ust") == 0 && thread->blocks_faults;
}

bool reach_has_tracer_threads(pid_t process)
{
    struct process_ids ids = procfs_list_threads(process);
    struct thread_facts thread;
    bool found = false;
    for (size_t i = 0; i < ids.list.count && !found; i++)
        found = procfs_read_thread(process, ids.list.items[i], &thread) &&
                reach_is_tracer_thread(&thread);
    free(ids.list.items);
    return found;
}

enum reach_state reach_read(pid_t process)
{
    if (has_our_buffers(process))
        return REACH_RECORDED;
    if (procfs_mentions(process, "maps", "/liblttng-ust.so"))
        return REACH_NO_BUFFERS;
    if (procfs_mentions(process, "maps", "[stack]"))
        return REACH_NO_TRACER;
    return reach_has_tracer_threads(process) ? REACH_HIDDEN : REACH_UNKNOWN;
}

void reach_look(struct reach *reach, pid_t process, const struct process_facts *facts, int64_t now)
{
    if (!reach->pause || reach->image != facts->image)
        *reach = (struct reach){
            .image = facts->image, .pause = FIRST_PAUSE, .next_look = now + FIRST_PAUSE};
    if (reach->state == REACH_RECORDED || now < reach->next_look)
        return;
    enum reach_state state = reach_read(process);
    if (state != REACH_UNKNOWN) {
        reach->is_confirmed = state == reach->state;
        reach->state = state;
    }
    reach->next_look = now + reach->pause;
    reach->pause *= 2;
}

bool reach_is_lacking(const struct reach *reach)
{
    return reach->is_confirmed &&
           (reach->state == REACH_NO_TRACER || reach->state == REACH_NO_BUFFERS);
}
