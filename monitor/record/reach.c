#include "record/reach.h"

#include "record/child.h"

#define FIRST_PAUSE (250 * MILLISECOND)

enum reach_state reach_read(pid_t process)
{
    if (procfs_mentions(process, "maps", "ust-consumer"))
        return REACH_RECORDED;
    if (procfs_mentions(process, "maps", "/liblttng-ust.so"))
        return REACH_NO_BUFFERS;
    return procfs_mentions(process, "maps", "[stack]") ? REACH_NO_TRACER : REACH_UNKNOWN;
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
