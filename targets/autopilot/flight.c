#include "autopilot/flight.h"

#include "common/load.h"

#include <math.h>
#include <stdio.h>

#define AIRSPEED 15.0
#define GRAVITY 9.81
#define AIRFRAME_STEP 0.025
#define GPS_STEP 0.25
#define WAYPOINT ((struct position){.east = 200, .north = 100, .altitude = 30})

static double clamp(double value, double limit)
{
    return fmax(-limit, fmin(limit, value));
}

static double noise(struct flight *flight, double amplitude)
{
    return amplitude * (load_random(&flight->turbulence) / 32768.0 - 1);
}

static void receive_radio(struct flight *flight)
{
    flight->stick += (noise(flight, 0.05) - flight->stick) / 4;
}

static void forward_radio(struct flight *flight)
{
    flight->forwarded_stick = flight->stick;
}

static void select_mode(struct flight *flight)
{
    flight->manual = fabs(flight->forwarded_stick) > 0.2;
}

/* The airframe is simulated here, since this is the most frequent look at it. */
static void sample_attitude(struct flight *flight)
{
    struct position *at = &flight->position;
    flight->roll += (2 * flight->servos.aileron + noise(flight, 0.1)) * AIRFRAME_STEP;
    flight->pitch += (flight->servos.elevator + noise(flight, 0.1)) * AIRFRAME_STEP;
    at->course += GRAVITY * tan(clamp(flight->roll, 1)) / AIRSPEED * AIRFRAME_STEP;
    at->east += AIRSPEED * sin(at->course) * AIRFRAME_STEP;
    at->north += AIRSPEED * cos(at->course) * AIRFRAME_STEP;
    at->altitude += AIRSPEED * sin(flight->pitch) * AIRFRAME_STEP;
    flight->measured_roll = flight->roll + noise(flight, 0.01);
    flight->measured_pitch = flight->pitch + noise(flight, 0.01);
}

static void stabilise(struct flight *flight)
{
    double roll = flight->manual ? flight->forwarded_stick : flight->wanted_roll;
    flight->wanted.aileron = clamp(2 * (roll - flight->measured_roll), 1);
    flight->wanted.elevator = clamp(3 * (flight->wanted_pitch - flight->measured_pitch), 1);
}

static void send_commands(struct flight *flight)
{
    flight->on_link = flight->wanted;
    flight->link_is_fresh = true;
}

static void receive_commands(struct flight *flight)
{
    flight->commands_age = flight->link_is_fresh ? 0 : flight->commands_age + 1;
    flight->commanded = flight->on_link;
    flight->link_is_fresh = false;
}

static void check_failsafe(struct flight *flight)
{
    flight->failsafe = flight->commands_age > 4;
}

static void drive_servos(struct flight *flight)
{
    struct surfaces goal = flight->failsafe ? (struct surfaces){0} : flight->commanded;
    flight->servos.aileron += clamp(goal.aileron - flight->servos.aileron, 0.3);
    flight->servos.elevator += clamp(goal.elevator - flight->servos.elevator, 0.3);
}

static void report(struct flight *flight)
{
    snprintf(flight->telemetry, sizeof flight->telemetry, "%ld m east, %ld m north, %ld m up",
             lround(flight->fix.east), lround(flight->fix.north), lround(flight->fix.altitude));
}

static void receive_gps(struct flight *flight)
{
    flight->climb = (flight->position.altitude - flight->fix.altitude) / GPS_STEP;
    flight->fix = flight->position;
}

static void navigate(struct flight *flight)
{
    double bearing = atan2(WAYPOINT.east - flight->fix.east, WAYPOINT.north - flight->fix.north);
    flight->wanted_roll = clamp(remainder(bearing - flight->fix.course, 2 * M_PI), 0.5);
}

static void hold_altitude(struct flight *flight)
{
    flight->wanted_climb = clamp((WAYPOINT.altitude - flight->fix.altitude) / 4, 3);
}

static void control_climb(struct flight *flight)
{
    double error = flight->wanted_climb - flight->climb;
    flight->wanted_pitch = clamp(flight->wanted_climb / AIRSPEED + 0.02 * error, 0.3);
}

const struct flight_task FLIGHT_TASKS[FLIGHT_TASK_COUNT] = {
    {"ReceiveRadio", 25, receive_radio},
    {"ForwardRadio", 25, forward_radio},
    {"SelectMode", 25, select_mode},
    {"SampleAttitude", 25, sample_attitude},
    {"Stabilise", 50, stabilise},
    {"SendCommands", 50, send_commands},
    {"ReceiveCommands", 50, receive_commands},
    {"CheckFailsafe", 50, check_failsafe},
    {"DriveServos", 50, drive_servos},
    {"Report", 100, report},
    {"ReceiveGps", 250, receive_gps},
    {"Navigate", 250, navigate},
    {"HoldAltitude", 250, hold_altitude},
    {"ControlClimb", 250, control_climb},
};
