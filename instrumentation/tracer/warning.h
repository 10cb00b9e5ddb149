/* Tells the user where LTTng-UST changes what a program does. */
#ifndef TRACER_WARNING_H
#define TRACER_WARNING_H

/* Says nothing once the program has replaced its stderr, which may by then be a file of data. */
void tracer_warn(const char *text);

#endif
