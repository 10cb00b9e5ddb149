/* The framework's events in everyday words, for the reader of a handler list, who wrote none. */
#ifndef REPORT_VOCABULARY_H
#define REPORT_VOCABULARY_H

#include "base/text.h"

#include <stdbool.h>

/* `event` is as in a text trace, or NULL. */
bool is_on_channel(const char *event, const char *channel);

/* "Control returned" for "handleAsyncEventRet Control". An event that has no words is copied. */
void text_add_event_in_words(struct text *text, const char *event);

/* The length of `text` up to `separator` or the end. A quoted name may hold the separator. */
size_t length_before(const char *text, const char *separator);

#endif
