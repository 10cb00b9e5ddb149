/*
 * The syntax tree of SCJ-Circus. One node type serves paragraphs, actions, expressions and types,
 * and a process is an action like any other. Beside each kind stand the fields that it uses and
 * its [children]; a child marked ? may be NULL. Nodes live in an arena and may be shared, so a
 * transformation copies what it changes.
 */
#ifndef SYNTAX_AST_H
#define SYNTAX_AST_H

#include "base/arena.h"
#include "base/diag.h"

#include <stdint.h>

enum ast_kind {
    AST_LIST, /* [item...]; a program is a list of paragraphs */
    AST_DECL, /* name, op: ast_mode [type]   x : T */

    /* Paragraphs. */
    AST_CHANNEL,     /* name, label, number: the `subject` field or -1 [type...] */
    AST_CHANSET_DEF, /* name [channel set]                     channelset S = {| c |} */
    AST_CONST,       /* name [type?, value?] */
    AST_TYPE_DEF,    /* name [type]                            type T = 0..3 */
    AST_FUNCTION,    /* name [LIST of DECL, expression]        function f(x : T) = e */
    AST_CLASS,       /* name [LIST of DECL, DEFINE initial?] */
    AST_DEFINE,      /* name [LIST of DECL, action]            a process, action or method */
    AST_SCJ,         /* name, op: ast_role [LIST of DECL, LIST of DEFINE, start?, period?] */

    /* Actions. */
    AST_BEGIN, /* [LIST of DECL, LIST of DEFINE, action]       begin state [..] .. @ A end */
    AST_SKIP,
    AST_STOP,
    AST_CALL,       /* name, label: the owner in Owner.m() [argument...]; also X of mu X */
    AST_PREFIX,     /* name: the channel [LIST of INPUT and OUTPUT, action] */
    AST_INPUT,      /* name [condition or set?]                ?x   ?x:(x < 3)   ?x:{1, 2} */
    AST_OUTPUT,     /* [expression]                            !e   .e */
    AST_GUARD,      /* [condition, action] */
    AST_ASSIGN,     /* [NAME or MEMBER, expression] */
    AST_VAR,        /* [LIST of DECL, action]                  var x : T @ A */
    AST_IF,         /* [condition, action, action?]; elif nests; Skip without an else */
    AST_GUARDED,    /* [GUARD...]   the paper's if g -> A [] h -> B fi: any true guard, or Stop */
    AST_MU,         /* name [action] */
    AST_SEQUENCE,   /* [action, action] */
    AST_EXTERNAL,   /* [action, action] */
    AST_INTERNAL,   /* [action, action] */
    AST_INTERRUPT,  /* [action, action] */
    AST_PARALLEL,   /* [action, action, channel set] */
    AST_INTERLEAVE, /* [action, action] */
    AST_SHARING,    /* [action, action]    A || B: in step on the events that both mention */
    AST_REPLICATED, /* name, op: a binary action's ast_kind [set, action]   ||| i : 1..3 @ A */
    AST_HIDE,       /* [action, channel set] */
    AST_WAIT,       /* label [least, most?]                    wait a..b as KIND */
    AST_STARTBY,    /* label [action, length, since?]          A startby d since t as KIND */
    AST_ENDBY,      /* label [action, length, since?] */
    AST_LATENCY,    /* label [action, length]                  A latency d as KIND */
    AST_DRIFT,      /* number: parts per billion [action]      A drift 50ppm */
    AST_OVERRUN,    /* op: overrun_policy [action]             A overrun skip */
    AST_COMPONENT,  /* number: 1 if optional [action, identifier]   A component e optional */
    AST_PERFORMS,   /* [action, channel set]                   A performs {| c, d.x |} */

    /* Channel sets: this, or a NAME. */
    AST_CHANSET, /* [EVENTS or NAME of a channel set...] */
    AST_EVENTS,  /* name: a channel or a channel set [leading value...]   c.id */

    /* Expressions. */
    AST_NAME,        /* name; true, false, null, any, forever and now are names too */
    AST_NUMBER,      /* number */
    AST_DURATION,    /* number: nanoseconds, fraction, label: as written if it has a fraction */
    AST_IDENTIFIER,  /* name                                   "Reader" */
    AST_OPERATOR,    /* op: ast_operator [operand, operand if binary] */
    AST_APPLY,       /* name [argument...]; s(i) indexes a sequence from 1 */
    AST_MEMBER,      /* name [object]                          o.f   this.f */
    AST_CONDITIONAL, /* [condition, expression, expression]    if g then a else b */
    AST_SEQ_OF,      /* [item...]                              <1, 2> */
    AST_SET_OF,      /* [item...]                              {1, 2} */
    AST_RANGE,       /* [least, most]                          {1..3}; also a type */
    AST_NEW,         /* name: the class, op: ast_area [argument...] */

    /* Types: these, a RANGE, or a NAME (nat, int, bool, time, ID, a class or a defined type). */
    AST_SEQ_TYPE, /* [type]   seq T */
    AST_SET_TYPE, /* [type]   set T */
    AST_ENUM_TYPE /* [NAME...]   red | green: identifiers that stand for themselves */
};

enum ast_mode {
    MODE_VAL,
    MODE_RES,
    MODE_VRES
};

enum ast_role {
    ROLE_SAFELET,
    ROLE_SEQUENCER,
    ROLE_MISSION,
    ROLE_PERIODIC,
    ROLE_APERIODIC
};

enum ast_area {
    AREA_IMMORTAL,    /* newI */
    AREA_MISSION,     /* newM */
    AREA_PER_RELEASE, /* newPR */
    AREA_PRIVATE      /* newPM */
};

enum ast_operator {
    OPERATOR_OR,
    OPERATOR_AND,
    OPERATOR_NOT,
    OPERATOR_EQUAL,
    OPERATOR_UNEQUAL,
    OPERATOR_LESS,
    OPERATOR_AT_MOST,
    OPERATOR_GREATER,
    OPERATOR_AT_LEAST,
    OPERATOR_IN,
    OPERATOR_NOT_IN,
    OPERATOR_ADD,
    OPERATOR_SUBTRACT,
    OPERATOR_MULTIPLY,
    OPERATOR_DIVIDE,
    OPERATOR_MODULO,
    OPERATOR_NEGATE,
    OPERATOR_CONCAT, /* ^ */
    OPERATOR_SIZE    /* # */
};

struct ast {
    enum ast_kind kind;
    int op;
    struct place place;
    const char *name;
    const char *label; /* the finding kind after `as`, unless the kind says otherwise; or NULL */
    int64_t number;
    uint32_t fraction; /* as in struct fine_time */
    struct ast **kids;
    size_t count;
};

#endif
