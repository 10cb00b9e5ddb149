/* Why a trace may have no job, or no loop, and what to try. */
#ifndef CHECK_NO_JOB_H
#define CHECK_NO_JOB_H

#include <stdint.h>

struct checker;

/* Adds one note. The causes that the recorder's facts support come first. */
void no_job_explain(struct checker *checker);

/* What kept a command from being recorded, by the flags of its fact; NULL if they show nothing. */
const char *no_job_obstacle(uint32_t flags);

#endif
