#include "report/figures.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

static int64_t rounded_to(int64_t nanoseconds, int64_t step)
{
    if (nanoseconds >= TIME_FOREVER || nanoseconds <= -TIME_FOREVER)
        return nanoseconds;
    return (nanoseconds + (nanoseconds < 0 ? -step : step) / 2) / step * step;
}

struct duration_text duration_rounded(int64_t nanoseconds)
{
    int64_t step = 1;
    for (int64_t rest = nanoseconds / 10000; rest; rest /= 10)
        step *= 10;
    return duration_format(rounded_to(nanoseconds, step));
}

struct time_scale scale_refined(struct time_scale scale, int64_t difference)
{
    while (difference && scale.step > llabs(difference))
        scale.step /= 10;
    return scale;
}

struct duration_text time_figure(struct time_scale scale, int64_t nanoseconds)
{
    int decimals = 0;
    for (int64_t size = scale.size; size > scale.step; size /= 10)
        decimals++;
    int64_t time = rounded_to(nanoseconds, scale.step), length = llabs(time);
    struct duration_text figure;
    snprintf(figure.text, sizeof figure.text, "%s%" PRId64 ".%0*" PRId64, time < 0 ? "-" : "",
             length / scale.size, decimals, length % scale.size / scale.step);
    return figure;
}
