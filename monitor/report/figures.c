#include "report/figures.h"

#include <inttypes.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static int64_t rounded_to(int64_t nanoseconds, int64_t step)
{
    if (nanoseconds >= TIME_FOREVER || nanoseconds <= -TIME_FOREVER)
        return nanoseconds;
    return (nanoseconds + (nanoseconds < 0 ? -step : step) / 2) / step * step;
}

/* Keeps as many digits as `limit`, a power of ten, has zeros. */
static struct duration_text rounded_below(int64_t nanoseconds, int64_t limit)
{
    int64_t step = 1;
    for (int64_t rest = nanoseconds / limit; rest; rest /= 10)
        step *= 10;
    return duration_format(rounded_to(nanoseconds, step));
}

struct duration_text duration_rounded(int64_t nanoseconds)
{
    return rounded_below(nanoseconds, 10000);
}

struct duration_text bound_rounded(int64_t nanoseconds)
{
    return rounded_below(nanoseconds, 100000);
}

/* A time under a millisecond has few digits as it is. */
static struct duration_text instant_to(int64_t time, struct time_scale scale)
{
    return duration_format(llabs(time) < scale.size ? time : rounded_to(time, scale.step));
}

struct duration_text instant_beside(int64_t time, int64_t other)
{
    return instant_to(time, scale_refined(MILLISECOND_SCALE, time - other));
}

/* The length of the time with a fraction that is a word of its own at `at`, or 0. */
static size_t time_at(const char *sentence, const char *at, int64_t *time)
{
    size_t number = strspn(at, "0123456789."), length = number + strspn(at + number, "mus");
    bool is_word = (at == sentence || at[-1] == ' ') && strchr(" ,;:)", at[length]);
    return is_word && memchr(at, '.', number) && !duration_parse(at, length, 0, time) ? length : 0;
}

void text_add_with_times_rounded(struct text *text, const char *sentence)
{
    struct time_scale scale = MILLISECOND_SCALE;
    int64_t time = 0, previous = TIME_NONE;
    for (const char *at = sentence; *at; at++)
        if (time_at(sentence, at, &time)) {
            scale = scale_refined(scale, previous == TIME_NONE ? 0 : time - previous);
            previous = time;
        }
    for (const char *at = sentence; *at;) {
        size_t length = time_at(sentence, at, &time);
        if (length)
            text_add(text, instant_to(time, scale).text);
        else
            text_add_bytes(text, at, length = 1);
        at += length;
    }
}

struct time_scale scale_refined(struct time_scale scale, int64_t difference)
{
    while (difference && scale.step > llabs(difference))
        scale.step /= 10;
    return scale;
}

struct duration_text time_figure(struct time_scale scale, int64_t nanoseconds)
{
    int64_t time = rounded_to(nanoseconds, scale.step), length = llabs(time);
    struct duration_text figure = {{0}};
    int used = snprintf(figure.text, sizeof figure.text, "%s%" PRId64 ".", time < 0 ? "-" : "",
                        length / scale.size);
    for (int64_t digit = scale.size / 10; digit >= scale.step; digit /= 10)
        figure.text[used++] = (char)('0' + length / digit % 10);
    return figure;
}
