/* A program that calls mlockall locks LTTng's buffers, stacks and heaps too, within one limit. */
#ifndef RECORD_MEMORY_LIMIT_H
#define RECORD_MEMORY_LIMIT_H

#include <stdbool.h>
#include <stdint.h>

/*
 * The largest buffer for each CPU that leaves the command room to lock its memory; UINT64_MAX if
 * the size makes no difference. Warns on stderr if none fits, or if `wanted`, unless 0, does not.
 */
uint64_t memory_limit_fit(char *const command[], bool has_shim, uint64_t wanted);

#endif
