/*
 * Each way to write a period offers its nearest value, at a cost: about ten for each digit that a
 * person would have had to choose. The cheapest offer within the measurement's error wins.
 */
#include "infer/period.h"

#include <limits.h>
#include <math.h>
#include <stdio.h>

enum {
    DIGIT_COST = 10,
    COMMON_BUFFER_COST = 25,
    VIDEO_COST = 29,
    RARE_BUFFER_COST = 35,
    ODD_BUFFER_COST = 39,
    MOST_ORDINARY_COST = 39,
    MOST_VARIED_COST = 29, /* dearer ones lie so close that any period is a variant of one */
    ROUNDING_COST = 10,
    DRIFT_COST = 22,

    FEWEST_FRAMES = 16,
    FEWEST_COMMON_FRAMES = 64,
    MOST_FRAMES = 16384,
    WIDEST_ERROR_SHARE = 20
};

static const int RATE_COSTS[] = {21, 27, 37, 52}; /* by digits, from one */
static const struct {
    int hertz;
    bool common;
} SAMPLE_RATES[] = {{48000, true},   {44100, true},   {96000, false}, {88200, false},
                    {192000, false}, {176400, false}, {22050, false}, {11025, false}};
static const int VIDEO_RATES[] = {24000, 30000, 60000}; /* frames in 1001 seconds */
static const double NS_PER_SECOND = 1e9;

struct choice {
    double measured, error;
    bool may_drift;
    struct period best;
    int cost;
};

static double to_digits(double value, int digits)
{
    double unit = pow(10, fmax(floor(log10(value)) + 1 - digits, 0));
    return round(value / unit) * unit;
}

struct period period_of(int64_t nanoseconds)
{
    return (struct period){.length = (double)nanoseconds, .written = duration_format(nanoseconds)};
}

static struct period whole_period(double length)
{
    return period_of(time_min((int64_t)fmax(length, 1), TIME_LIMIT));
}

static void consider(struct choice *choice, struct period period, int cost, double error)
{
    if (cost < choice->cost && fabs(period.length - choice->measured) <= error) {
        choice->best = period;
        choice->cost = cost;
    }
}

/* A program that counts whole microseconds or nanoseconds keeps a period next to the one meant. */
static void offer_roundings(struct choice *choice, const struct period *meant, int cost)
{
    static const double UNITS[] = {1000, 1};
    for (size_t i = 0; i < COUNT_OF(UNITS); i++) {
        double count = meant->length / UNITS[i], counts[] = {round(count), floor(count)};
        for (size_t c = 0; c < COUNT_OF(counts); c++) {
            struct period period = whole_period(counts[c] * UNITS[i]);
            period.meant = meant->written;
            period.ordinary = true;
            consider(choice, period, cost + ROUNDING_COST, choice->error);
        }
    }
}

static void offer(struct choice *choice, struct period period, int cost)
{
    bool is_whole = period.length == floor(period.length);
    if (is_whole)
        period = whole_period(period.length);
    period.ordinary = cost <= MOST_ORDINARY_COST;
    period.plain = cost <= MOST_VARIED_COST;
    consider(choice, period, cost, choice->error);
    if (cost > MOST_VARIED_COST)
        return;
    if (!is_whole)
        offer_roundings(choice, &period, cost);
    if (choice->may_drift)
        consider(choice, period, cost + DRIFT_COST,
                 period.length * MAX_DRIFT_PPM / 1e6 + choice->error);
}

static void offer_rate(struct choice *choice, double hertz, int cost)
{
    if (hertz < 1)
        return;
    struct period period = {.length = NS_PER_SECOND / hertz};
    bool in_kilohertz = hertz >= 1000 && fmod(hertz, 100) == 0;
    snprintf(period.written.text, sizeof period.written.text, "%.10g%s",
             in_kilohertz ? hertz / 1000 : hertz, in_kilohertz ? "kHz" : "Hz");
    offer(choice, period, cost);
}

static void offer_fraction(struct choice *choice, double frames, int hertz, int cost)
{
    if (frames < FEWEST_FRAMES || frames > MOST_FRAMES)
        return;
    struct period period = {.length = frames * NS_PER_SECOND / hertz};
    snprintf(period.written.text, sizeof period.written.text, "%d/%ds", (int)frames, hertz);
    offer(choice, period, cost);
}

static void offer_buffers(struct choice *choice, int hertz, bool common)
{
    double frames = choice->measured * hertz / NS_PER_SECOND, power = exp2(round(log2(frames)));
    offer_fraction(choice, power, hertz,
                   common && power >= FEWEST_COMMON_FRAMES ? COMMON_BUFFER_COST : RARE_BUFFER_COST);
    if (common) {
        offer_fraction(choice, 3 * exp2(round(log2(frames / 3))), hertz, RARE_BUFFER_COST);
        offer_fraction(choice, to_digits(frames, 2), hertz, ODD_BUFFER_COST);
    }
}

struct period period_choose(const struct grid_fit *fit, bool may_drift)
{
    struct choice choice = {.measured = fit->rate.period,
                            .error = fmin(fit->rate.error, fit->rate.period / WIDEST_ERROR_SHARE),
                            .best = whole_period(round(fit->rate.period)),
                            .cost = INT_MAX};
    /* Another clock would not come to the same whole number of microseconds every time. */
    choice.may_drift = may_drift && !(fit->exact && fabs(remainder(fit->rate.period, 1000)) < 0.5);

    for (int digits = 1; pow(10, digits - 1) <= fit->rate.period; digits++)
        offer(&choice, whole_period(to_digits(fit->rate.period, digits)), digits * DIGIT_COST);
    for (size_t i = 0; i < COUNT_OF(RATE_COSTS); i++)
        offer_rate(&choice, to_digits(NS_PER_SECOND / fit->rate.period, (int)i + 1), RATE_COSTS[i]);
    for (size_t i = 0; i < COUNT_OF(SAMPLE_RATES); i++)
        offer_buffers(&choice, SAMPLE_RATES[i].hertz, SAMPLE_RATES[i].common);
    for (size_t i = 0; i < COUNT_OF(VIDEO_RATES); i++)
        offer_fraction(&choice, 1001, VIDEO_RATES[i], VIDEO_COST);
    return choice.best;
}
