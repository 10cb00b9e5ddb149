#include "record/descendants.h"

#include "record/child.h"
#include "record/procfs.h"
#include "record/thread_log.h"

#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    SHORTEST_PAUSE_MS = 5,
    MEMBERS_PER_MS = 4, /* of pause */
    /* Listing /proc takes about a fiftieth of this for each process of the machine. */
    SEARCH_PAUSE_NS_EACH = 40000,
    MOST_PIDFDS = 256,
    DEEPEST_DESCENT = 64
};

/* Linux's struct pidfd_info, which older headers lack. From 6.15 on it has the exit status. */
struct pidfd_exit_info {
    uint64_t mask, cgroup;
    uint32_t ids[11];
    int32_t status;
};

#define GET_PIDFD_INFO _IOWR(0xFF, 11, struct pidfd_exit_info)
#define PIDFD_HAS_EXIT (1U << 3)

struct member {
    pid_t id, own_id;
    int pidfd;                 /* or -1 */
    struct process_facts seen; /* when it was last alive */
    int64_t alive;
    struct reach reach;
    struct process_threads threads;
};

struct descendants {
    char *setting;
    ARRAY(struct member) members; /* that have not ended */
    struct lifetimes ended;
    struct thread_log threads;
    ARRAY(struct unrecorded_process) unrecorded;
    struct process_ids ancestors; /* ours, one of which adopts the command's orphans */
    struct process_ids searched;  /* the machine's processes at the last search */
    struct process_ids older;     /* and those from before the command */
    long last_id;
    bool may_have_missed; /* a process gets its ID a little before it shows in /proc */
    int64_t next_search;
    bool interrupted;
};

struct descendants *descendants_create(const char *setting)
{
    struct descendants *descendants = xcalloc(1, sizeof *descendants);
    descendants->setting = xstrdup(setting);
    descendants->searched = procfs_list();
    descendants->older = procfs_list();
    PUSH(descendants->ancestors.list, 1);
    /* We are among them if our parent made us a subreaper. */
    for (pid_t id = getpid(); id > 1; id = procfs_read(id).parent)
        PUSH(descendants->ancestors.list, id);
    return descendants;
}

void descendants_destroy(struct descendants *descendants)
{
    if (!descendants)
        return;
    for (size_t i = 0; i < descendants->members.count; i++) {
        if (descendants->members.items[i].pidfd >= 0)
            close(descendants->members.items[i].pidfd);
        free(descendants->members.items[i].threads.living.list.items);
    }
    free(descendants->threads.ended.list.items);
    free(descendants->members.items);
    free(descendants->ended.list.items);
    free(descendants->ancestors.list.items);
    free(descendants->searched.list.items);
    free(descendants->older.list.items);
    free(descendants->unrecorded.items);
    free(descendants->setting);
    free(descendants);
}

static struct member *find_member(const struct descendants *descendants, pid_t id)
{
    for (size_t i = 0; i < descendants->members.count; i++)
        if (descendants->members.items[i].id == id)
            return &descendants->members.items[i];
    return NULL;
}

static bool is_alive(struct process_facts facts)
{
    return facts.state == PROCESS_ALIVE || facts.state == PROCESS_STOPPED;
}

static void add_member(struct descendants *descendants, pid_t id)
{
    struct member member = {.id = id, .pidfd = -1};
    int64_t now = monotonic_now();
    member.seen = procfs_read(id);
    if (!is_alive(member.seen))
        return;
    member.alive = descendants->interrupted ? 0 : now;
    member.own_id = procfs_own_id(id);
    if (descendants->members.count < MOST_PIDFDS)
        member.pidfd = (int)syscall(SYS_pidfd_open, id, 0);
    PUSH(descendants->members, member);
}

void descendants_add_command(struct descendants *descendants, pid_t command)
{
    add_member(descendants, command);
}

static bool is_ancestor(const struct descendants *descendants, pid_t id)
{
    for (size_t i = 0; i < descendants->ancestors.list.count; i++)
        if (descendants->ancestors.list.items[i] == id)
            return true;
    return false;
}

/* A daemon is an orphan before we see it, and may have overwritten or hidden its environment. */
static bool may_be_our_orphan(const struct descendants *descendants, pid_t id)
{
    if (procfs_mentions(id, "environ", descendants->setting))
        return true;
    if (!reach_has_tracer_threads(id))
        return false;
    enum reach_state reach = reach_read(id);
    return reach == REACH_RECORDED ||
           (reach == REACH_HIDDEN &&
            (getuid() == 0 || procfs_number_after(id, "status", "Uid:") == (long)getuid()));
}

static bool is_descendant(const struct descendants *descendants, pid_t id)
{
    pid_t parent = procfs_read(id).parent;
    if (is_ancestor(descendants, parent))
        return may_be_our_orphan(descendants, id);
    /* Where IDs wrap around, a child is listed before its parent. */
    for (int depth = 0; parent > 1 && depth < DEEPEST_DESCENT; depth++) {
        if (find_member(descendants, parent))
            return true;
        parent = parent > id ? procfs_read(parent).parent : 0;
    }
    return false;
}

static void search_beyond(struct descendants *descendants, const struct process_ids *before)
{
    struct process_ids present = procfs_list();
    for (size_t i = 0, old = 0; i < present.list.count; i++) {
        pid_t id = present.list.items[i];
        while (old < before->list.count && before->list.items[old] < id)
            old++;
        bool is_new = old == before->list.count || before->list.items[old] != id;
        if (is_new && !find_member(descendants, id) && is_descendant(descendants, id))
            add_member(descendants, id);
    }
    free(descendants->searched.list.items);
    descendants->searched = present;
    descendants->next_search = monotonic_now() + SEARCH_PAUSE_NS_EACH * (int64_t)present.list.count;
}

static void search(struct descendants *descendants)
{
    search_beyond(descendants, &descendants->searched);
}

/* Finds those too that showed no sign of being ours at first, as in the midst of an exec. */
static void search_again(struct descendants *descendants)
{
    search_beyond(descendants, &descendants->older);
}

static void search_if_due(struct descendants *descendants)
{
    if (monotonic_now() < descendants->next_search)
        return;
    long last_id = procfs_last_id();
    bool changed = last_id != descendants->last_id || !last_id;
    if (changed || descendants->may_have_missed)
        search(descendants);
    descendants->may_have_missed = changed;
    descendants->last_id = last_id;
}

static enum ending ending_of(int status)
{
    static const int crashes[] = {SIGSEGV, SIGBUS, SIGILL, SIGFPE, SIGABRT, SIGTRAP, SIGSYS};
    if (!WIFSIGNALED(status))
        return ENDING_EXITED;
    for (size_t i = 0; i < COUNT_OF(crashes); i++)
        if (WTERMSIG(status) == crashes[i])
            return ENDING_CRASHED;
    return ENDING_KILLED;
}

/* Of a process that its own parent has reaped, or will. */
static enum ending find_ending(const struct member *member, const struct process_facts *zombie)
{
    if (zombie && member->seen.is_readable)
        return ending_of(zombie->status);
    struct pidfd_exit_info info = {.mask = PIDFD_HAS_EXIT};
    if (member->pidfd >= 0 && ioctl(member->pidfd, GET_PIDFD_INFO, &info) == 0 &&
        info.mask & PIDFD_HAS_EXIT)
        return ending_of(info.status);
    return member->seen.state == PROCESS_STOPPED ? ENDING_KILLED : ENDING_GONE;
}

static void remove_member(struct descendants *descendants, struct member *member,
                          bool outlives_recording)
{
    if (outlives_recording || reach_is_lacking(&member->reach)) {
        struct unrecorded_process process = {.id = member->id,
                                             .outlives_recording = outlives_recording,
                                             .reach = member->reach.state};
        memcpy(process.name, member->seen.name, sizeof process.name);
        PUSH(descendants->unrecorded, process);
    }
    thread_log_end(&descendants->threads, &member->threads, !reach_is_lacking(&member->reach));
    if (member->pidfd >= 0)
        close(member->pidfd);
    *member = descendants->members.items[--descendants->members.count];
}

static void end_member(struct descendants *descendants, struct member *member, enum ending ending)
{
    if (descendants->interrupted && ending != ENDING_RUNNING)
        ending = ENDING_INTERRUPTED;
    PUSH(descendants->ended.list,
         (struct lifetime){member->own_id, member->alive, monotonic_now(), ending});
    remove_member(descendants, member, ending == ENDING_RUNNING);
}

/* To outlive the recording rules out a pass, and so is noted only of a process with a tracer. */
static void leave_running(struct descendants *descendants, struct member *member)
{
    enum reach_state reach = reach_read(member->id);
    if (reach == REACH_NO_TRACER || reach == REACH_UNKNOWN)
        remove_member(descendants, member, false);
    else
        end_member(descendants, member, ENDING_RUNNING);
}

void descendants_end_command(struct descendants *descendants, pid_t command, int status)
{
    struct member *member = find_member(descendants, command);
    if (member)
        end_member(descendants, member, ending_of(status));
}

static void look_at(struct descendants *descendants, struct member *member)
{
    int64_t now = monotonic_now();
    struct process_facts facts = procfs_read(member->id);
    if (facts.state == PROCESS_UNKNOWN)
        return;
    if (facts.state == PROCESS_ABSENT || facts.start != member->seen.start) {
        end_member(descendants, member, find_ending(member, NULL));
    } else if (facts.state == PROCESS_ZOMBIE) {
        end_member(descendants, member, find_ending(member, &facts));
    } else if (is_alive(facts)) {
        member->seen = facts;
        reach_look(&member->reach, member->id, &facts, now);
        thread_log_look(&descendants->threads, &member->threads, member->id, member->own_id, now);
        if (!descendants->interrupted)
            member->alive = now;
    }
}

void descendants_look(struct descendants *descendants)
{
    search_if_due(descendants);
    for (size_t i = descendants->members.count; i-- > 0;)
        look_at(descendants, &descendants->members.items[i]);
}

int descendants_pause_ms(const struct descendants *descendants)
{
    return SHORTEST_PAUSE_MS + (int)(descendants->members.count / MEMBERS_PER_MS);
}

void descendants_interrupt(struct descendants *descendants)
{
    descendants->interrupted = true;
    search(descendants);
}

bool descendants_remain(struct descendants *descendants)
{
    if (!descendants->members.count)
        search_again(descendants);
    return descendants->members.count > 0;
}

void descendants_finish(struct descendants *descendants)
{
    search_again(descendants);
    descendants_look(descendants);
    while (descendants->members.count) {
        struct member *member = &descendants->members.items[descendants->members.count - 1];
        if (is_alive(procfs_read(member->id)))
            leave_running(descendants, member);
        else
            end_member(descendants, member, ENDING_GONE);
    }
}

const struct lifetimes *descendants_lifetimes(const struct descendants *descendants)
{
    return &descendants->ended;
}

const struct unrecorded_process *descendants_unrecorded(const struct descendants *descendants,
                                                        size_t index)
{
    return index < descendants->unrecorded.count ? &descendants->unrecorded.items[index] : NULL;
}

void descendants_list_threads(struct descendants *descendants, struct facts *facts)
{
    thread_log_list(&descendants->threads, facts);
}

int64_t descendants_alive_until(const struct descendants *descendants)
{
    int64_t until = TIME_FOREVER;
    for (size_t i = 0; i < descendants->members.count; i++)
        until = time_min(until, descendants->members.items[i].alive);
    return until;
}
