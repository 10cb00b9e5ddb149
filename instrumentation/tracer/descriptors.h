/*
 * LTTng-UST's descriptors. They are moved to high numbers, so that the program's own are numbered
 * as they are without it, and to the program they seem not to be open.
 */
#ifndef TRACER_DESCRIPTORS_H
#define TRACER_DESCRIPTORS_H

#include <stdbool.h>
#include <stdint.h>

/* Tells one open file from another; 0 if `fd` is not open. It leaves errno alone. */
uint32_t descriptor_identity(int fd);

/* Before LTTng starts its threads. */
void descriptors_prepare(void);

/* The rest is for the thread that has LTTng's descriptor tracker locked. */
void descriptors_enter(void);
void descriptors_leave(void);

/* Takes a descriptor that LTTng has just opened, and gives the one to use in its place. */
int descriptors_move(int fd);

void descriptors_add(int fd);
void descriptors_remove(int fd);

#endif
