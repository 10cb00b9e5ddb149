#include "fixture.h"

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static void need(bool condition, const struct diag *diag)
{
    if (!condition) {
        fprintf(stderr, "cannot go on: %s\n", diag->text);
        exit(1);
    }
}

struct fixture fixture_create(const char *yaml, struct checker_options options)
{
    struct fixture fixture = {.path = "/tmp/scjmon-XXXXXX.yaml", .next = BLANK_EVENT};
    struct diag diag = {0};
    int file = mkstemps(fixture.path, (int)sizeof ".yaml" - 1);
    need(file >= 0 && dprintf(file, "%s\n", yaml) > 0 && !close(file), &diag);
    fixture.model = model_load(fixture.path, NULL, &diag);
    need(fixture.model, &diag);
    fixture.checker = checker_create(fixture.model, &options);
    fixture.sink = checker_open(fixture.checker, "trace");
    fixture.sink.begin(fixture.sink.context, 0);
    return fixture;
}

void fixture_destroy(struct fixture *fixture)
{
    checker_destroy(fixture->checker);
    model_destroy(fixture->model);
    unlink(fixture->path);
}

bool emit(struct fixture *fixture, int64_t time, const char *channel, const char *handler)
{
    struct value subject = value_of(VALUE_ID, symbols_intern(fixture->model->symbols, handler));
    struct event event = fixture->next;
    event.time = time * US;
    event.channel = symbols_intern(fixture->model->symbols, channel);
    event.count = 1;
    event.values = &subject;
    return fixture->sink.event(fixture->sink.context, &event);
}

bool complete(struct fixture *fixture, int64_t time)
{
    return fixture->sink.complete(fixture->sink.context, time * US);
}

void call(struct fixture *fixture, int64_t time, const char *handler)
{
    emit(fixture, time, "handleAsyncEventCall", handler);
}

void leave(struct fixture *fixture, int64_t time, const char *handler)
{
    emit(fixture, time, "handleAsyncEventRet", handler);
}

void job(struct fixture *fixture, int64_t from, int64_t to, const char *handler)
{
    call(fixture, from, handler);
    leave(fixture, to, handler);
}

const struct result *finish(struct fixture *fixture, int64_t time)
{
    struct diag diag = {0};
    complete(fixture, time);
    const struct result *result = checker_finish(fixture->checker, &diag);
    need(result, &diag);
    return result;
}
