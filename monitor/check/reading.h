/* Reads traces from the file system into a checker. */
#ifndef CHECK_READING_H
#define CHECK_READING_H

#include "check/checker.h"
#include "trace/reader.h"

/* Opens a trace of that name, for a caller that has a reader of its own. */
struct trace_request checker_request(struct checker *checker, const char *name);

/*
 * The folders among `paths` are merged into one trace, as the chunks of a rotated recording must
 * be. Each other path is a text trace with a clock of its own. Call checker_finish afterwards.
 */
bool checker_read(struct checker *checker, const char *const *paths, size_t count,
                  struct diag *diag);

#endif
