/* What /proc says of other processes. Nothing here disturbs them. */
#ifndef RECORD_PROCFS_H
#define RECORD_PROCFS_H

#include "base/alloc.h"

#include <stdbool.h>
#include <stdint.h>
#include <sys/types.h>

/* Free `list.items`. */
struct process_ids {
    ARRAY(pid_t) list;
};

enum process_state {
    PROCESS_ABSENT,
    PROCESS_UNKNOWN, /* /proc could not be asked */
    PROCESS_ALIVE,
    PROCESS_STOPPED,
    PROCESS_DYING, /* it runs no more of its program, but is being torn down or dumps its core */
    PROCESS_ZOMBIE
};

enum {
    PROCESS_NAME_BYTES = 16
};

struct process_facts {
    enum process_state state;
    pid_t parent;
    uint64_t start; /* tells apart the processes that have had one ID */
    uint64_t image; /* as a rule, changes with an exec */
    char name[PROCESS_NAME_BYTES];
    bool is_readable; /* while it lives: we will be shown its status */
    int status;       /* of a zombie, as from waitpid */
};

struct thread_facts {
    char name[PROCESS_NAME_BYTES];
    uint64_t start; /* tells apart the threads that have had one ID */
    int64_t age;    /* up to a tick of 10 ms too much */
    int64_t cpu_time;
    unsigned policy;
    int priority;
    bool blocks_faults; /* such as SIGSEGV, as only a thread does that blocks every signal */
};

/* Both are in rising order. */
struct process_ids procfs_list(void);
struct process_ids procfs_list_threads(pid_t process);

struct process_facts procfs_read(pid_t process);

/* False if it has ended, or is about to. */
bool procfs_read_thread(pid_t process, pid_t thread, struct thread_facts *facts);

/* Changes whenever a process or a thread is created. */
long procfs_last_id(void);

/* The ID by which a process or thread knows itself, which differs in a PID namespace. */
pid_t procfs_own_id(pid_t process);

/* Whether one of its files, such as "environ", holds the text. */
bool procfs_mentions(pid_t process, const char *file, const char *text);

/* The number that follows the text there; -1 without one. */
long procfs_number_after(pid_t process, const char *file, const char *text);

#endif
