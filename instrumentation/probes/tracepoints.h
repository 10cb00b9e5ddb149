/*
 * The tracepoint layout, version 1: all that a traced program tells the monitor.
 *
 * The version is in the provider's name. Fields may be added at the end of an event, and readers
 * pass over those that they do not know; any other change makes a new provider, scj_v2.
 *
 * Instants are nanoseconds of CLOCK_MONOTONIC, which is also the raw value of the trace's clock.
 * Durations are nanoseconds. An unknown number is -1, and an unknown name is empty.
 *
 *   call      handler job release open_ended     handleAsyncEventCall
 *   return    handler job open_ended             handleAsyncEventRet
 *   release   handler by locked origin           release
 *   start     handler mission periodic           start_peh if periodic, else start_aeh
 *             origin start period open_ended
 *   declare   the fields of `start`              none: it repeats a start that may be missing
 *   thread    name                               none: the shim has found a thread that waits
 *   allocate  who role area bytes                allocate
 *   step      channel by types numbers names     the framework's channel of that name
 *   event     the fields of `step`               the application's channel of that name
 *
 * job         Counts a handler's calls from 1, afresh after each start.
 * release     When this job was released.
 * open_ended  1 if the handler will never say that it is done.
 * by          The handler, mission, sequencer or safelet whose code emitted the event.
 * locked      1 if it was emitted under the lock that guards the handler's queue.
 * mission     Empty for a handler outside any mission.
 * origin      A periodic handler's job k (from 0) is due at origin + start + k * period. The origin
 *             may lie before or after the event's stamp. Aperiodic: all three are -1.
 *             In `release`: its instant, if it could only be logged later; else -1.
 * role, area  As in specs/framework/MemoryFW.circus.
 * types       One letter for each value, at most 8, in a text trace's order (the subject first):
 *               i  an integer      the next of `numbers`
 *               b  a boolean       the next of `numbers`, 0 or 1
 *               d  a duration      the next of `numbers`
 *               s  a sequence      the next of `numbers` is its length, and its integers follow
 *               n  an identifier   the next of `names`, each of which ends in a tab; may be "null"
 *               _  unobserved      nothing
 *
 * The shim's remarks are steps on two channels of their own, whose values are identifiers:
 *
 *   scj:names  short long handler   before a call: the handler's other names, after its thread
 *   scj:busy   handler              after its done_handler: it waits too often to be logged
 */
#undef LTTNG_UST_TRACEPOINT_PROVIDER
#define LTTNG_UST_TRACEPOINT_PROVIDER scj_v1

#undef LTTNG_UST_TRACEPOINT_INCLUDE
#define LTTNG_UST_TRACEPOINT_INCLUDE "probes/tracepoints.h"

#if !defined(PROBES_TRACEPOINTS_H) || defined(LTTNG_UST_TRACEPOINT_HEADER_MULTI_READ)
#define PROBES_TRACEPOINTS_H

#include <lttng/tracepoint.h>
#include <stdint.h>

/* clang-format off */
LTTNG_UST_TRACEPOINT_EVENT(scj_v1, call,
    LTTNG_UST_TP_ARGS(const char *, handler, int64_t, job, int64_t, release, uint8_t, open_ended),
    LTTNG_UST_TP_FIELDS(
        lttng_ust_field_string(handler, handler)
        lttng_ust_field_integer(int64_t, job, job)
        lttng_ust_field_integer(int64_t, release, release)
        lttng_ust_field_integer(uint8_t, open_ended, open_ended)))

LTTNG_UST_TRACEPOINT_EVENT(scj_v1, return,
    LTTNG_UST_TP_ARGS(const char *, handler, int64_t, job, uint8_t, open_ended),
    LTTNG_UST_TP_FIELDS(
        lttng_ust_field_string(handler, handler)
        lttng_ust_field_integer(int64_t, job, job)
        lttng_ust_field_integer(uint8_t, open_ended, open_ended)))

LTTNG_UST_TRACEPOINT_EVENT(scj_v1, release,
    LTTNG_UST_TP_ARGS(const char *, handler, const char *, by, uint8_t, locked, int64_t, origin),
    LTTNG_UST_TP_FIELDS(
        lttng_ust_field_string(handler, handler)
        lttng_ust_field_string(by, by)
        lttng_ust_field_integer(uint8_t, locked, locked)
        lttng_ust_field_integer(int64_t, origin, origin)))

LTTNG_UST_TRACEPOINT_EVENT_CLASS(scj_v1, grid,
    LTTNG_UST_TP_ARGS(const char *, handler, const char *, mission, uint8_t, periodic,
                      int64_t, origin, int64_t, start, int64_t, period, uint8_t, open_ended),
    LTTNG_UST_TP_FIELDS(
        lttng_ust_field_string(handler, handler)
        lttng_ust_field_string(mission, mission)
        lttng_ust_field_integer(uint8_t, periodic, periodic)
        lttng_ust_field_integer(int64_t, origin, origin)
        lttng_ust_field_integer(int64_t, start, start)
        lttng_ust_field_integer(int64_t, period, period)
        lttng_ust_field_integer(uint8_t, open_ended, open_ended)))

LTTNG_UST_TRACEPOINT_EVENT_INSTANCE(scj_v1, grid, scj_v1, start,
    LTTNG_UST_TP_ARGS(const char *, handler, const char *, mission, uint8_t, periodic,
                      int64_t, origin, int64_t, start, int64_t, period, uint8_t, open_ended))

LTTNG_UST_TRACEPOINT_EVENT_INSTANCE(scj_v1, grid, scj_v1, declare,
    LTTNG_UST_TP_ARGS(const char *, handler, const char *, mission, uint8_t, periodic,
                      int64_t, origin, int64_t, start, int64_t, period, uint8_t, open_ended))

LTTNG_UST_TRACEPOINT_EVENT(scj_v1, thread,
    LTTNG_UST_TP_ARGS(const char *, name),
    LTTNG_UST_TP_FIELDS(lttng_ust_field_string(name, name)))

LTTNG_UST_TRACEPOINT_EVENT(scj_v1, allocate,
    LTTNG_UST_TP_ARGS(const char *, who, const char *, role, const char *, area, uint64_t, bytes),
    LTTNG_UST_TP_FIELDS(
        lttng_ust_field_string(who, who)
        lttng_ust_field_string(role, role)
        lttng_ust_field_string(area, area)
        lttng_ust_field_integer(uint64_t, bytes, bytes)))

LTTNG_UST_TRACEPOINT_EVENT_CLASS(scj_v1, values,
    LTTNG_UST_TP_ARGS(const char *, channel, const char *, by, const char *, types,
                      const int64_t *, numbers, uint16_t, number_count, const char *, names),
    LTTNG_UST_TP_FIELDS(
        lttng_ust_field_string(channel, channel)
        lttng_ust_field_string(by, by)
        lttng_ust_field_string(types, types)
        lttng_ust_field_sequence(int64_t, numbers, numbers, uint16_t, number_count)
        lttng_ust_field_string(names, names)))

LTTNG_UST_TRACEPOINT_EVENT_INSTANCE(scj_v1, values, scj_v1, step,
    LTTNG_UST_TP_ARGS(const char *, channel, const char *, by, const char *, types,
                      const int64_t *, numbers, uint16_t, number_count, const char *, names))

LTTNG_UST_TRACEPOINT_EVENT_INSTANCE(scj_v1, values, scj_v1, event,
    LTTNG_UST_TP_ARGS(const char *, channel, const char *, by, const char *, types,
                      const int64_t *, numbers, uint16_t, number_count, const char *, names))
/* clang-format on */

#endif

#include <lttng/tracepoint-event.h>
