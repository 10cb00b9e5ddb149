/* The refinement laws. Each checks its provisos, and records its application as a step. */
#ifndef REFINE_LAWS_H
#define REFINE_LAWS_H

#include "refine/anchor.h"

void record_step(struct anchor *anchor, const struct part *part, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/*
 * Law 1, parallelism introduction, where F is the parent's control and A is `part`:
 *
 *   F(A)  is refined by  (F(c1 -> c2 -> Skip) [| {| c1, c2 |} |] c1 -> A ; c2 -> Skip) \ {| c1, c2
 * |}
 *
 * provided that F and A share no variable, and that neither uses c1 or c2. `call` is where A stands
 * in F. The law makes the two operands; control_process composes them.
 */
void law_parallelism_introduction(struct anchor *anchor, struct part *part, const struct ast *call);

/*
 * Server introduction: `old` in `control` becomes `Call -> Ret -> then`, and the part's application
 * does the method between those events. Provided that nothing uses Call or Ret.
 */
struct ast *law_server_introduction(struct anchor *anchor, struct part *part, size_t method,
                                    const struct ast *old, struct ast *then);

/*
 * Law 2, unused behaviour introduction, where `a -> B` is a service of the part's application:
 *
 *   a -> A [| cs |] a -> B  is refined by  a -> A [| cs and b |] (a -> B [] b -> C)
 *
 * provided that a is in cs, and that neither A nor B uses b. `addition` is `b -> C`.
 */
void law_unused_behaviour(struct anchor *anchor, struct part *part, const struct ast *synchronised,
                          struct ast *addition);

/* The channels on which the anchor's process and its applications meet, besides the anchor's own.
 */
struct ast *service_channels(struct anchor *anchor);

#endif
