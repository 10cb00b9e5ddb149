/*
 * The processes of the trace that is being read, by their IDs.
 *
 * Only those that may still owe something need an engine. When there are many, those whose handlers
 * are all done are retired: they keep their activity alone, and get a new engine from it should
 * they emit again.
 */
#ifndef CHECK_PROCESS_TABLE_H
#define CHECK_PROCESS_TABLE_H

#include "check/process.h"

/* NULL unless it has an engine. */
struct process *process_table_find(const struct checker *checker, int64_t id);

/* Gives it an engine, for an event at `checker->now`. NULL if there are too many. */
struct process *process_table_admit(struct checker *checker, int64_t id);

/* A plain process can break a bound before its first event says which process it is. */
void process_table_await_first(struct checker *checker);

/* As a sink's `process_end`. `time` may lie before `checker->now`. */
void process_table_end(struct checker *checker, int64_t id, int64_t time, enum ending ending);

/* Closes every process at `checker->now`, and leaves the table empty. */
void process_table_close(struct checker *checker);

#endif
