#include "engine/trend.h"

#include <math.h>

void trend_close_stretch(struct trend *trend)
{
    trend->points[trend->count++] = trend->lowest;
    if (trend->count < TREND_POINTS)
        return;
    trend->count /= 2;
    trend->shift++;
    for (size_t i = 0; i < trend->count; i++) {
        const struct trend_point *pair = &trend->points[2 * i];
        trend->points[i] = pair[pair[1].sample < pair[0].sample];
    }
}

bool trend_fit(const struct trend *trend, struct trend_line *line)
{
    if (trend->count < 3)
        return false;
    struct trend_point first = trend->points[0], last = trend->points[trend->count - 1];
    double rise = (double)last.sample - (double)first.sample;
    if (last.round <= first.round || last.sample == first.sample)
        return false;
    *line = (struct trend_line){.first = first,
                                .slope = rise / (double)(last.round - first.round),
                                .rounds = last.round - first.round};
    for (uint32_t i = 1; i < trend->count; i++) {
        double sample = (double)trend->points[i].sample;
        bool is_step = fabs(sample - (double)trend->points[i - 1].sample) > fabs(rise) / 2;
        if (is_step || fabs(sample - trend_at(line, trend->points[i].round)) > fabs(rise) / 5)
            return false;
    }
    return true;
}
