/*
 * An unmodified program for the first look at one: record_threads MILLISECONDS KIND...
 * Each KIND is a thread of that name, which runs for so long.
 *
 *     loop    waits for a grid of 10 ms          spin    sleeps once, and never waits again
 *     crowd   starts 1,000 idle threads          churn   starts short-lived threads, 100 at a time
 */
#include <pthread.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <time.h>

#define MILLISECOND INT64_C(1000000)
#define SECOND (1000 * MILLISECOND)

enum {
    MAX_KINDS = 8,
    CROWD = 1000,
    BATCH = 100,
    SMALL_STACK = 1 << 18
};

struct task {
    const char *kind;
    int64_t end;
};

static int64_t now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec * SECOND + time.tv_nsec;
}

static void sleep_until(int64_t time)
{
    struct timespec instant = {time / SECOND, time % SECOND};
    clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &instant, NULL);
}

static void *idle(void *end)
{
    sleep_until(*(const int64_t *)end);
    return NULL;
}

static void run_idle_threads(size_t count, int64_t end)
{
    pthread_t threads[CROWD];
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, SMALL_STACK);
    for (size_t i = 0; i < count; i++)
        if (pthread_create(&threads[i], &attributes, idle, &end))
            abort();
    for (size_t i = 0; i < count; i++)
        pthread_join(threads[i], NULL);
    pthread_attr_destroy(&attributes);
}

static void *run(void *argument)
{
    const struct task *task = argument;
    prctl(PR_SET_NAME, task->kind);
    if (!strcmp(task->kind, "loop")) {
        for (int64_t next = now(); next < task->end;)
            sleep_until(next += 10 * MILLISECOND);
    } else if (!strcmp(task->kind, "spin")) {
        sleep_until(now() + MILLISECOND);
        while (now() < task->end)
            continue;
    } else if (!strcmp(task->kind, "crowd")) {
        run_idle_threads(CROWD, task->end);
    } else {
        while (now() < task->end)
            run_idle_threads(BATCH, now() + 20 * MILLISECOND);
    }
    return NULL;
}

int main(int argc, char **argv)
{
    if (argc < 2 || argc > 2 + MAX_KINDS)
        return 2;
    pthread_t threads[MAX_KINDS];
    struct task tasks[MAX_KINDS];
    for (int i = 0; i < argc - 2; i++) {
        tasks[i] = (struct task){argv[i + 2], now() + strtol(argv[1], NULL, 10) * MILLISECOND};
        if (pthread_create(&threads[i], NULL, run, &tasks[i]))
            abort();
    }
    for (int i = 0; i < argc - 2; i++)
        pthread_join(threads[i], NULL);
    return 0;
}
