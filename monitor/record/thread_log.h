/*
 * Notes the threads of the recorded processes: their names, policies, CPU time and lifetimes.
 *
 * Each is as it was at the last look that found it, so the end of its life is missing, and one that
 * comes and goes between two looks is missed. LTTng's own threads are left out. Of very many that
 * have ended, the real-time ones and the busiest are kept.
 */
#ifndef RECORD_THREAD_LOG_H
#define RECORD_THREAD_LOG_H

#include "record/procfs.h"
#include "trace/fact_file.h"

struct logged_thread {
    pid_t id;
    struct thread_facts seen; /* at the last look */
    int64_t age_at_change;    /* when it was last seen with another policy or priority */
    int64_t longest_held;     /* the fact's policy and priority */
    struct fact fact;         /* without its text */
};

/* All zeros is empty. */
struct thread_list {
    ARRAY(struct logged_thread) list;
};

/* The threads of one process. All zeros before the first look. */
struct process_threads {
    struct thread_list living; /* by ID */
    int64_t first_look, next_look;
};

/* All zeros is empty. Free `ended.list.items`. */
struct thread_log {
    struct thread_list ended;
    int64_t paid_until; /* when the looks so far will have kept to their share of a CPU */
};

/* Looks at the process if that is due. `own_id` is the ID by which it knows itself. */
void thread_log_look(struct thread_log *log, struct process_threads *threads, pid_t process,
                     pid_t own_id, int64_t now);

/* The process is looked at no more. Releases `threads`. */
void thread_log_end(struct thread_log *log, struct process_threads *threads, bool was_traced);

/* Adds the threads that have ended, by process and ID. Their names are borrowed from the log. */
void thread_log_list(struct thread_log *log, struct facts *facts);

#endif
