/*
 * The paper's refinement strategy: from an E-anchor, one process whose actions follow SCJ's
 * structure, to an S-anchor, a program of SCJ paragraphs. Each phase transforms the one before.
 */
#ifndef REFINE_REFINE_H
#define REFINE_REFINE_H

#include "spec/spec.h"

enum phase {
    PHASE_CF,   /* SCJ's control flow */
    PHASE_AP,   /* application processes */
    PHASE_FW,   /* framework processes */
    PHASE_CONV, /* SCJ paragraphs */
    PHASE_COUNT
};

/* One application of a law. */
struct step {
    enum phase phase;
    struct place place; /* of what it was applied to */
    const char *text;
};

struct derivation {
    struct ast *models[PHASE_COUNT]; /* each an AST_LIST of paragraphs */
    ARRAY(struct step) steps;
};

/* "cf", "ap", "fw" or "conv". */
const char *phase_name(enum phase phase);

/* Fails for a process that is no E-anchor, or breaks a proviso. The spec's arena owns the result.
 */
bool refine(struct spec *spec, struct derivation *derivation, struct diag *diag);

#endif
