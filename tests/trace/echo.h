/* Reads a text trace from memory, and writes what the reader made of it. */
#ifndef TESTS_TRACE_ECHO_H
#define TESTS_TRACE_ECHO_H

#include "trace/reader.h"

/* The request needs no symbols and no sink. The caller frees the text, which an error cuts short.
 */
char *text_echo(struct trace_request request, const void *bytes, size_t length, struct diag *diag);

#endif
