/*
 * LTTng-UST keeps pointers to its settings in the first environment, and reads them again in the
 * child of a fork. A program that sets its title, as setproctitle does, has written over them.
 */
#ifndef TRACER_SETTINGS_H
#define TRACER_SETTINGS_H

/* Swaps what is there now with a copy of what was there at load time. A second call undoes it. */
void settings_swap(void);

#endif
