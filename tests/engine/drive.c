#include "engine/drive.h"

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum {
    PERIOD = 100000000,
    DEADLINE = 50000000,
    STEP = 100 /* between two events */
};

static struct model *load(size_t periodic, size_t aperiodic)
{
    char path[] = "/tmp/scjmon-drive.XXXXXX.yaml";
    int descriptor = mkstemps(path, 5);
    FILE *file = descriptor < 0 ? NULL : fdopen(descriptor, "w");
    if (!file)
        abort();
    fputs("latency: 10ms\nhandlers:\n", file);
    for (size_t i = 0; i < periodic + aperiodic; i++)
        fprintf(file, "  H%zu: {%s, deadline: 50ms}\n", i,
                i < periodic ? "period: 100ms" : "kind: aperiodic");
    fclose(file);
    struct diag diag = {0};
    struct model *model = model_load(path, NULL, &diag);
    unlink(path);
    if (!model) {
        fprintf(stderr, "%s\n", diag.text);
        abort();
    }
    return model;
}

static void count_violation(void *context, const struct violation *violation)
{
    (void)violation;
    ((struct drive *)context)->violations++;
}

static void ignore_sequel(void *context, const struct sequel *sequel)
{
    (void)context;
    (void)sequel;
}

static void abort_on_doubt(void *context, int64_t time, const char *reason)
{
    (void)context;
    fprintf(stderr, "at %s, %s\n", duration_format(time).text, reason);
    abort();
}

static void emit(struct drive *drive, int64_t time, symbol channel, size_t handler)
{
    struct engine_event event = {.channel = channel,
                                 .count = 1,
                                 .values = &drive->names[handler],
                                 .origin = TIME_NONE,
                                 .claimed = TIME_NONE};
    engine_step(drive->engine, time, &event, 1);
    drive->events += event.known;
}

struct drive *drive_create(size_t periodic, size_t aperiodic)
{
    struct drive *drive = xcalloc(1, sizeof *drive);
    struct model *model = load(periodic, aperiodic);
    struct engine_observer observer = {drive, count_violation, ignore_sequel, abort_on_doubt, NULL};
    *drive = (struct drive){.model = model,
                            .engine = engine_create(model->network, observer, ENGINE_JOINED, 0),
                            .periodic = periodic,
                            .aperiodic = aperiodic,
                            .names = xcalloc(periodic + aperiodic, sizeof *drive->names),
                            .call = symbols_intern(model->symbols, "handleAsyncEventCall"),
                            .ret = symbols_intern(model->symbols, "handleAsyncEventRet"),
                            .release = symbols_intern(model->symbols, "release")};
    for (size_t i = 0; i < periodic + aperiodic; i++) {
        char name[32];
        snprintf(name, sizeof name, "H%zu", i);
        drive->names[i] = value_of(VALUE_ID, symbols_intern(model->symbols, name));
        emit(drive, (int64_t)i,
             symbols_intern(model->symbols, i < periodic ? "start_peh" : "start_aeh"), i);
    }
    return drive;
}

void drive_destroy(struct drive *drive)
{
    engine_destroy(drive->engine);
    model_destroy(drive->model);
    free(drive->names);
    free(drive);
}

void drive_cycle(struct drive *drive, bool overrun)
{
    size_t count = drive->periodic + drive->aperiodic;
    int64_t time = drive->cycles++ * PERIOD + (int64_t)count;
    for (size_t i = 0; i < count; i++) {
        if (i >= drive->periodic)
            emit(drive, time += STEP, drive->release, i);
        emit(drive, time += STEP, drive->call, i);
        if (i || !overrun)
            emit(drive, time += STEP, drive->ret, i);
    }
    if (overrun)
        emit(drive, time + DEADLINE, drive->ret, 0);
}
