#include "record/procfs.h"

#include "record/child.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

/* Of a stat file, numbered as in proc(5). */
enum stat_field {
    STAT_PARENT = 4,
    STAT_FLAGS = 9,
    STAT_USER_TICKS = 14,
    STAT_SYSTEM_TICKS = 15,
    STAT_THREADS = 20,
    STAT_START = 22,
    STAT_CODE_ADDRESS = 26, /* 1 for a reader without permission */
    STAT_STACK_ADDRESS = 28,
    STAT_PENDING_SIGNALS = 31,
    STAT_BLOCKED_SIGNALS = 32,
    STAT_PRIORITY = 40,
    STAT_POLICY = 41,
    STAT_EXIT_CODE = 52
};

/* The kernel's PF_EXITING and PF_SIGNALED. */
enum {
    FLAG_EXITING = 0x4,
    FLAG_SIGNALLED = 0x400
};

struct task_stat {
    char state, name[PROCESS_NAME_BYTES];
    uint64_t fields[STAT_EXIT_CODE + 1];
};

static int compare_ids(const void *a, const void *b)
{
    return *(const pid_t *)a - *(const pid_t *)b;
}

static struct process_ids list_ids(const char *path)
{
    struct process_ids ids = {0};
    DIR *folder = opendir(path);
    if (!folder)
        return ids;
    for (const struct dirent *entry; (entry = readdir(folder));) {
        pid_t id = (pid_t)strtol(entry->d_name, NULL, 10);
        if (id > 0)
            PUSH(ids.list, id);
    }
    closedir(folder);
    if (ids.list.count)
        qsort(ids.list.items, ids.list.count, sizeof(pid_t), compare_ids);
    return ids;
}

struct process_ids procfs_list(void)
{
    return list_ids("/proc");
}

/* On failure, errno has the cause. */
static bool read_start_of(const char *path, char *text, size_t size)
{
    int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return false;
    ssize_t length = read(file, text, size - 1);
    int cause = errno;
    close(file);
    errno = cause;
    text[length > 0 ? length : 0] = '\0';
    return length > 0;
}

/* The state follows a name that may itself hold parentheses. */
static bool read_stat(pid_t process, pid_t thread, struct task_stat *stat)
{
    char path[64], line[2048];
    snprintf(path, sizeof path, "/proc/%d/task/%d/stat", (int)process, (int)thread);
    char *at = read_start_of(path, line, sizeof line) ? strrchr(line, ')') : NULL;
    if (!at || strlen(at) < strlen(") S"))
        return false;
    const char *name = line + strcspn(line, "(") + 1;
    snprintf(stat->name, sizeof stat->name, "%.*s", at > name ? (int)(at - name) : 0, name);
    stat->state = at[2];
    at += strlen(") S");
    for (size_t field = STAT_PARENT; field <= STAT_EXIT_CODE; field++)
        stat->fields[field] = strtoull(at, &at, 10);
    return true;
}

/* A process that exits, is killed or dumps its core sends SIGKILL to its threads. */
static bool is_dying(const struct task_stat *stat)
{
    return stat->fields[STAT_FLAGS] & (FLAG_EXITING | FLAG_SIGNALLED) ||
           stat->fields[STAT_PENDING_SIGNALS] & 1U << (SIGKILL - 1);
}

struct process_ids procfs_list_threads(pid_t process)
{
    char path[64];
    snprintf(path, sizeof path, "/proc/%d/task", (int)process);
    return list_ids(path);
}

/* The main thread may end before the others. */
static bool find_living_thread(pid_t process, struct task_stat *stat)
{
    struct process_ids threads = procfs_list_threads(process);
    bool found = false;
    for (size_t i = 0; i < threads.list.count && !found; i++)
        found = read_stat(process, threads.list.items[i], stat) && !is_dying(stat);
    free(threads.list.items);
    return found;
}

struct process_facts procfs_read(pid_t process)
{
    struct task_stat stat;
    errno = 0;
    if (!read_stat(process, process, &stat))
        return (struct process_facts){.state = errno == ENOENT || errno == ESRCH ? PROCESS_ABSENT
                                                                                 : PROCESS_UNKNOWN};
    struct process_facts facts = {.parent = (pid_t)stat.fields[STAT_PARENT],
                                  .start = stat.fields[STAT_START],
                                  .status = (int)stat.fields[STAT_EXIT_CODE]};
    memcpy(facts.name, stat.name, sizeof facts.name);
    bool alone = stat.fields[STAT_THREADS] <= 1;
    if (is_dying(&stat) && (alone || !find_living_thread(process, &stat))) {
        facts.state = alone && stat.state == 'Z' ? PROCESS_ZOMBIE : PROCESS_DYING;
        return facts;
    }
    facts.state = stat.state == 'T' ? PROCESS_STOPPED : PROCESS_ALIVE;
    facts.image = stat.fields[STAT_CODE_ADDRESS] + stat.fields[STAT_STACK_ADDRESS];
    facts.is_readable = stat.fields[STAT_CODE_ADDRESS] > 1;
    return facts;
}

static int64_t from_ticks(uint64_t ticks)
{
    return (int64_t)ticks * (SECOND / sysconf(_SC_CLK_TCK));
}

/* The scheduler's count is exact, but not every kernel shows it. */
static int64_t read_cpu_time(pid_t process, pid_t thread, const struct task_stat *stat)
{
    char path[64], line[128];
    snprintf(path, sizeof path, "/proc/%d/task/%d/schedstat", (int)process, (int)thread);
    int64_t exact = read_start_of(path, line, sizeof line) ? strtoll(line, NULL, 10) : 0;
    return exact > 0 ? exact
                     : from_ticks(stat->fields[STAT_USER_TICKS] + stat->fields[STAT_SYSTEM_TICKS]);
}

bool procfs_read_thread(pid_t process, pid_t thread, struct thread_facts *facts)
{
    struct task_stat stat;
    if (!read_stat(process, thread, &stat) || is_dying(&stat))
        return false;
    struct timespec now;
    clock_gettime(CLOCK_BOOTTIME, &now);
    *facts = (struct thread_facts){
        .start = stat.fields[STAT_START],
        .age = now.tv_sec * SECOND + now.tv_nsec - from_ticks(stat.fields[STAT_START]),
        .cpu_time = read_cpu_time(process, thread, &stat),
        .policy = (unsigned)stat.fields[STAT_POLICY],
        .priority = (int)stat.fields[STAT_PRIORITY],
        .blocks_faults = stat.fields[STAT_BLOCKED_SIGNALS] & 1U << (SIGSEGV - 1),
    };
    memcpy(facts->name, stat.name, sizeof facts->name);
    return true;
}

long procfs_last_id(void)
{
    char line[128];
    const char *last =
        read_start_of("/proc/loadavg", line, sizeof line) ? strrchr(line, ' ') : NULL;
    return last ? strtol(last, NULL, 10) : 0;
}

/* The first line that holds the text, or NULL. The caller frees it. */
static char *find_line(pid_t process, const char *name, const char *text)
{
    char path[64], *line = NULL;
    snprintf(path, sizeof path, "/proc/%d/%s", (int)process, name);
    FILE *file = fopen(path, "re");
    if (!file)
        return NULL;
    size_t size = 0;
    bool found = false;
    for (ssize_t length; !found && (length = getline(&line, &size, file)) > 0;)
        found = memmem(line, (size_t)length, text, strlen(text)) != NULL;
    fclose(file);
    if (!found)
        free(line);
    return found ? line : NULL;
}

pid_t procfs_own_id(pid_t process)
{
    char *line = find_line(process, "status", "NSpid:\t");
    const char *last = line ? strrchr(line, '\t') : NULL;
    pid_t own = last ? (pid_t)strtol(last, NULL, 10) : 0;
    free(line);
    return own > 0 ? own : process;
}

bool procfs_mentions(pid_t process, const char *file, const char *text)
{
    char *line = find_line(process, file, text);
    bool found = line != NULL;
    free(line);
    return found;
}

long procfs_number_after(pid_t process, const char *file, const char *text)
{
    char *line = find_line(process, file, text);
    const char *found = line ? strstr(line, text) : NULL;
    long number = found ? strtol(found + strlen(text), NULL, 10) : -1;
    free(line);
    return number;
}
