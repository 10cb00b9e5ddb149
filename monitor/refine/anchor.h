/* An E-anchor taken apart, and what the phases share as they transform the parts. */
#ifndef REFINE_ANCHOR_H
#define REFINE_ANCHOR_H

#include "refine/refine.h"
#include "spec/translation.h"

enum {
    MAX_PARTS = 400 /* so that the models stay within the parser's nesting limit */
};

/* The first five are the ast_roles. The others stand beside the handlers of a mission. */
enum part_kind {
    PART_SAFELET = ROLE_SAFELET,
    PART_SEQUENCER = ROLE_SEQUENCER,
    PART_MISSION = ROLE_MISSION,
    PART_PERIODIC = ROLE_PERIODIC,
    PART_APERIODIC = ROLE_APERIODIC,
    PART_MEMORY,
    PART_LATCH,     /* keeps a release for a handler that is busy */
    PART_TERMINATOR /* request -> exit -> Skip */
};

struct part {
    enum part_kind kind;
    const char *name;
    struct place place;
    struct part *parent;
    ARRAY(struct part *) children; /* a handler comes after those that release it */

    /* What it uses: state variables, named actions, and events as AST_PREFIX. */
    struct ast *state, *helpers, *events;

    /* The bodies of the role's methods, each a node of its own; Skip where the anchor has none. */
    struct ast *methods[2];

    /* Of a mission's operands: the action with and without its `exit -> Skip`. */
    struct ast *action, *endless;
    const char *exit; /* of a mission too; NULL if it never ends */
    bool interrupted; /* the exit stands after /\ rather than [] */

    /* Of a handler. */
    struct ast *locals, *initial, *start, *period;
    struct ast *trigger; /* the event that releases it, or that a latch or terminator takes */
    struct part *latch;
    struct ast *relayed; /* the event that a latch gives */

    /* What the phases make. */
    struct ast *control; /* its action in the anchor's own process */
    struct ast *stub;    /* what stands for it in its parent's control */
    struct ast *cycle;   /* a handler's timing, and that with its variables around it */
    struct ast *whole;
    struct ast *services; /* of its application process: a LIST of `Call -> ... Ret -> Skip` */
};

struct anchor {
    struct translation names; /* for the builders and fresh names of the translation */
    struct arena *arena;
    struct diag *diag;
    struct derivation *derivation;
    enum phase phase;
    const struct ast *process; /* an AST_DEFINE */
    const struct ast *block;   /* its AST_BEGIN */
    struct symbols *variables; /* the names that it declares or inputs anywhere */
    struct ast *hidden;        /* a channel set: what it hides around its missions and operands */
    struct part *safelet, *sequencer;
    ARRAY(struct part *) parts; /* each before its children */
};

static inline bool part_is_handler(const struct part *part)
{
    return part->kind == PART_PERIODIC || part->kind == PART_APERIODIC;
}

static inline bool part_has_role(const struct part *part)
{
    return part->kind < PART_MEMORY;
}

/* shape.c: finds the parts. */
bool anchor_read(struct anchor *anchor);

/* operand.c: tells from its action what an operand of a mission is, and takes it apart. */
bool operand_read(struct anchor *anchor, struct part *part);

/* A parallel operator of a mission, between its children [first, middle) and [middle, end). */
struct junction {
    const struct ast *node;
    size_t first, middle, end;
};

/* wiring.c: checks how the operands meet, and writes their releases as the framework's event. */
bool mission_wire(struct anchor *anchor, struct part *mission, const struct junction *junctions,
                  size_t count);
bool memory_is_private(struct anchor *anchor);

/* The phases. Each returns its processes or paragraphs as an AST_LIST. */
struct ast *introduce_control_flow(struct anchor *anchor);
struct ast *introduce_applications(struct anchor *anchor);
struct ast *introduce_framework(struct anchor *anchor);
struct ast *convert_to_scj(struct anchor *anchor);

/* control_flow.c: the anchor's process, as the parts' controls in parallel. */
struct ast *control_process(struct anchor *anchor, const char *name);

/* application.c: a part's application process, and the service of one of its methods. */
struct ast *application_process(struct anchor *anchor, const struct part *part);
struct ast *method_service(struct anchor *anchor, const struct part *part, size_t method);
const char *application_name(struct anchor *anchor, const struct part *part);

/* framework.c: the process that holds all mission memory, or NULL if there is none. */
struct ast *memory_process(struct anchor *anchor);

#endif
