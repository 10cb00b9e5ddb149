/* The lines of a spec that findings cite. A file is read when it is first cited. */
#ifndef CHECK_QUOTES_H
#define CHECK_QUOTES_H

#include "spec/spec.h"

/* All zeros is empty. */
struct quotes {
    struct arena arena;
    ARRAY(struct quoted_file) files;
};

/* NULL for a line that cannot be had, or is not the user's own. Valid until the release. */
const char *quotes_line(struct quotes *quotes, const struct spec *spec, struct place place);
void quotes_release(struct quotes *quotes);

#endif
