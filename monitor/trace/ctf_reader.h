/* Reads the CTF traces in some folders as one. */
#ifndef TRACE_CTF_READER_H
#define TRACE_CTF_READER_H

#include "trace/reader.h"

bool ctf_read(const struct trace_request *request, const char *const *paths, size_t count,
              struct diag *diag);

#endif
