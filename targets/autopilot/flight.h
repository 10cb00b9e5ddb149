/* A small aircraft and its control laws: what each of the autopilot's tasks computes. */
#ifndef AUTOPILOT_FLIGHT_H
#define AUTOPILOT_FLIGHT_H

#include <stdbool.h>
#include <stdint.h>

/* Metres, seconds and radians. Surfaces and sticks go from -1 to 1. */
struct position {
    double east, north, altitude, course;
};

struct surfaces {
    double aileron, elevator;
};

/* A zeroed struct is an aircraft at the origin, flying north. */
struct flight {
    /* The airframe. */
    struct position position;
    double roll, pitch;
    uint32_t turbulence;

    /* The fly-by-wire unit. */
    double stick, forwarded_stick;
    struct surfaces commanded, servos;
    int commands_age;
    bool failsafe;

    /* The autopilot. */
    bool manual;
    double measured_roll, measured_pitch;
    struct position fix;
    double climb;
    double wanted_roll, wanted_climb, wanted_pitch;
    struct surfaces wanted, on_link;
    bool link_is_fresh;
    char telemetry[96];
};

enum {
    FLIGHT_TASK_COUNT = 14
};

struct flight_task {
    const char *name;
    int64_t period_ms;
    void (*step)(struct flight *flight);
};

/* The shortest period first. */
extern const struct flight_task FLIGHT_TASKS[FLIGHT_TASK_COUNT];

#endif
