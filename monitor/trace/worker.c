/*
 * The child records its sink's calls on a tape, and copies that into the next block of a ring in
 * shared memory. A byte on a socket hands a block over, and another hands it back.
 */
#include "trace/worker.h"

#include "trace/tape.h"

#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <limits.h>
#include <poll.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

enum {
    BLOCKS = 16,
    FULL_BYTES = 128 << 10,
    /* With room for the largest event past that mark. Pages that stay untouched cost nothing. */
    BLOCK_BYTES = 2 << 20,
    TICK_MILLISECONDS = 20,
    LINE = 3, /* the child's descriptor */
    /* Of work without a pulse, and of memory: a damaged length can make the library eat either. */
    MOST_CPU_SECONDS = 30,
    MOST_MEBIBYTES = 2048
};

struct block {
    size_t length;
    struct worker_status status;
    _Alignas(8) char bytes[BLOCK_BYTES];
};

struct shared {
    atomic_uint pulses;
    atomic_bool stop;
    bool finished;
    struct diag diag;
    char scratch[PATH_MAX];
    struct block blocks[BLOCKS];
};

struct worker {
    struct shared *shared;
    struct symbols *symbols;
    struct tape tape;
    struct trace_sink recorder;
    size_t named; /* the symbols below it are known to the parent */
    size_t sent;
    struct worker_status status;
};

static void send_block(struct worker *worker)
{
    char token = 0;
    if (worker->sent >= BLOCKS && TEMP_FAILURE_RETRY(read(LINE, &token, 1)) != 1)
        _exit(1);
    struct block *block = &worker->shared->blocks[worker->sent++ % BLOCKS];
    if (worker->tape.length > BLOCK_BYTES) {
        diag_fail(&worker->shared->diag, NOWHERE, "an event or a note is too large");
        _exit(1);
    }
    if (worker->tape.length)
        memcpy(block->bytes, worker->tape.bytes, worker->tape.length);
    block->length = worker->tape.length;
    block->status = worker->status;
    worker->tape.length = 0;
    if (TEMP_FAILURE_RETRY(send(LINE, &token, 1, MSG_NOSIGNAL)) != 1)
        _exit(1);
}

static void send_if_full(struct worker *worker)
{
    if (worker->tape.length >= FULL_BYTES)
        send_block(worker);
}

void worker_pulse(struct worker *worker, bool flush)
{
    atomic_uint *pulses = &worker->shared->pulses;
    atomic_store_explicit(pulses, atomic_load_explicit(pulses, memory_order_relaxed) + 1,
                          memory_order_relaxed);
    if (flush || worker->tape.length >= FULL_BYTES)
        send_block(worker);
}

struct worker_status *worker_borrow_status(struct worker *worker)
{
    return &worker->status;
}

bool worker_should_stop(const struct worker *worker)
{
    return worker->shared->stop;
}

const char *worker_borrow_scratch(struct worker *worker, struct diag *diag)
{
    char *scratch = worker->shared->scratch;
    if (*scratch)
        return scratch;
    const char *base = getenv("TMPDIR");
    base = base && *base == '/' ? base : "/tmp";
    char *path = xprintf("%s/scjmon-reading-XXXXXX", base);
    if (mkdtemp(path))
        snprintf(scratch, PATH_MAX, "%s", path);
    else
        diag_fail(diag, (struct place){.file = base}, "cannot make a temporary folder: %s",
                  strerror(errno));
    free(path);
    return *scratch ? scratch : NULL;
}

static bool record_event(void *context, const struct event *event)
{
    struct worker *worker = (struct worker *)((char *)context - offsetof(struct worker, tape));
    for (size_t count = symbols_count(worker->symbols); worker->named < count; worker->named++) {
        tape_add_name(&worker->tape, symbols_name(worker->symbols, (symbol)worker->named));
        send_if_full(worker);
    }
    worker->recorder.event(context, event);
    send_if_full(worker);
    return true;
}

/* It must not outlive its parent, hold its descriptors, or take its signals. */
static void detach(pid_t parent, int line, int complaints)
{
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    if (getppid() != parent)
        _exit(1);
    static const int ignored[] = {SIGINT, SIGQUIT, SIGHUP, SIGTERM, SIGPIPE};
    for (size_t i = 0; i < COUNT_OF(ignored); i++)
        signal(ignored[i], SIG_IGN);
    line = fcntl(line, F_DUPFD, LINE);
    dup2(complaints, STDERR_FILENO);
    dup2(STDERR_FILENO, STDOUT_FILENO);
    dup2(line, LINE);
    closefrom(LINE + 1);

    /* The library keeps a file open for every stream. */
    struct rlimit files;
    if (getrlimit(RLIMIT_NOFILE, &files) == 0)
        setrlimit(RLIMIT_NOFILE, &(struct rlimit){files.rlim_max, files.rlim_max});
    setrlimit(RLIMIT_CORE, &(struct rlimit){0});
}

static _Noreturn void be_child(struct shared *shared, struct trace_request request,
                               const struct work *work)
{
    struct worker worker = {
        .shared = shared, .symbols = request.symbols, .named = symbols_count(request.symbols)};
    request.sink = worker.recorder = tape_sink(&worker.tape);
    request.sink.event = record_event;
    work->run(&worker, &request, work->argument, &shared->diag);
    send_block(&worker);
    shared->finished = true;
    _exit(0);
}

struct watch {
    pid_t child;
    unsigned pulses;
    time_t cpu_seconds; /* at the last pulse */
    int64_t silent_ticks;
};

static bool has_grown_too_large(pid_t child)
{
    char *path = xprintf("/proc/%d/statm", (int)child);
    int file = open(path, O_RDONLY | O_CLOEXEC);
    free(path);
    if (file < 0)
        return false;
    char sizes[100] = "";
    const char *resident = read(file, sizes, sizeof sizes - 1) > 0 ? strchr(sizes, ' ') : NULL;
    close(file);
    return resident && strtol(resident, NULL, 10) / ((1 << 20) / getpagesize()) > MOST_MEBIBYTES;
}

/* After a tick in which nothing came. Ticks are counted, since we may have been suspended. */
static bool is_getting_on(struct watch *watch, const struct shared *shared, const struct work *work,
                          struct diag *diag)
{
    clockid_t clock;
    struct timespec used = {0};
    if (clock_getcpuclockid(watch->child, &clock) == 0)
        clock_gettime(clock, &used);
    unsigned pulses = atomic_load_explicit(&shared->pulses, memory_order_relaxed);
    if (pulses != watch->pulses) {
        *watch = (struct watch){watch->child, pulses, used.tv_sec, 0};
        return true;
    }
    struct place place = {.file = work->name};
    int64_t silent_seconds = ++watch->silent_ticks * TICK_MILLISECONDS / 1000;
    if (shared->stop && silent_seconds)
        return false;
    if (work->patience && silent_seconds >= work->patience)
        return diag_fail(diag, place, "the relay daemon has not answered for %d s", work->patience);
    if (used.tv_sec - watch->cpu_seconds > MOST_CPU_SECONDS)
        return diag_fail(diag, place,
                         "libbabeltrace2 has got nowhere in %d s; the trace is damaged",
                         MOST_CPU_SECONDS);
    return !has_grown_too_large(watch->child) ||
           diag_fail(diag, place, "libbabeltrace2 wants more than %d MiB; the trace is damaged",
                     MOST_MEBIBYTES);
}

/* Returns whether the child has ended by itself. */
static bool play_blocks(struct shared *shared, int line, struct watch watch,
                        struct tape_player *player, const struct trace_request *request,
                        const struct work *work, struct diag *diag)
{
    struct live_watcher *watcher = work->watcher;
    for (size_t played = 0;;) {
        if (poll(&(struct pollfd){.fd = line, .events = POLLIN}, 1, TICK_MILLISECONDS) > 0) {
            char token;
            if (TEMP_FAILURE_RETRY(read(line, &token, 1)) != 1)
                return true;
            struct block *block = &shared->blocks[played++ % BLOCKS];
            if (tape_play(player, block->bytes, block->length) == SIZE_MAX)
                return false;
            if (request->progress)
                request->progress(request->sink.context, block->status.progress);
            if (watcher)
                watcher->state = block->status.live;
            send(line, &token, 1, MSG_NOSIGNAL);
        } else if (!is_getting_on(&watch, shared, work, diag)) {
            return false;
        }
        if (watcher && !shared->stop && !watcher->tick(watcher->context))
            shared->stop = true;
    }
}

/* A child that was ended or failed may have left the sink short of what it is owed. */
static void make_amends(const struct tape_player *player, const struct work *work,
                        const struct diag *diag)
{
    const struct trace_sink *sink = &player->sink;
    if (!work->watcher || !work->watcher->state.attached)
        return;
    if (!player->begun)
        sink->begin(sink->context, TIME_NONE);
    if (diag->failed)
        sink->note(sink->context, true, diag->text);
}

static void explain_death(const struct work *work, int status, int complaints, struct diag *diag)
{
    char said[400] = "";
    ssize_t length = pread(complaints, said, sizeof said - 1, 0);
    /* The library's assertions begin with a drawing. */
    char *cause = said;
    while (length > 0 && *cause && !((*cause | 0x20) >= 'a' && (*cause | 0x20) <= 'z'))
        cause++;
    cause[strcspn(cause, "\n")] = '\0';
    diag_fail(
        diag, (struct place){.file = work->name}, "libbabeltrace2 crashed on this trace (%s); %s",
        *cause                ? cause
        : WIFSIGNALED(status) ? strsignal(WTERMSIG(status))
                              : "it gave no reason",
        work->watcher ? "attach again, or check the relay's recording"
                      : "if the trace is sound, a newer babeltrace2 may convert it: babeltrace2 "
                        "TRACE --output-format=ctf --output=COPY");
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *walk)
{
    (void)status, (void)kind, (void)walk;
    remove(path);
    return 0;
}

static void supervise(struct shared *shared, const int line[2], int complaints,
                      const struct trace_request *request, const struct work *work,
                      struct diag *diag)
{
    pid_t parent = getpid(), child = fork();
    if (child == 0) {
        detach(parent, line[1], complaints);
        be_child(shared, *request, work);
    }
    if (child < 0)
        diag_fail(diag, NOWHERE, "cannot start the trace reader: %s", strerror(errno));
    close(line[1]);
    if (child < 0)
        return;
    struct tape_player player = tape_player_for(request->sink, request->symbols);
    bool ended =
        play_blocks(shared, line[0], (struct watch){.child = child}, &player, request, work, diag);
    if (!ended)
        kill(child, SIGKILL);
    int status = 0;
    TEMP_FAILURE_RETRY(waitpid(child, &status, 0));
    if (ended && shared->diag.failed)
        diag_fail(diag, NOWHERE, "%s", shared->diag.text);
    else if (ended && !shared->finished)
        explain_death(work, status, complaints, diag);
    if (ended && !shared->finished && work->watcher)
        work->watcher->state.undecodable = true;
    make_amends(&player, work, diag);
    free(player.names.items);
    if (*shared->scratch)
        nftw(shared->scratch, remove_entry, 4, FTW_DEPTH | FTW_PHYS);
}

bool worker_run(const struct trace_request *request, const struct work *work, struct diag *diag)
{
    struct shared *shared =
        mmap(NULL, sizeof *shared, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    int line[2], complaints = memfd_create("complaints", MFD_CLOEXEC);
    if (shared == MAP_FAILED || complaints < 0 ||
        socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, line) != 0) {
        diag_fail(diag, NOWHERE, "cannot start the trace reader: %s", strerror(errno));
    } else {
        supervise(shared, line, complaints, request, work, diag);
        close(line[0]);
    }
    if (complaints >= 0)
        close(complaints);
    if (shared != MAP_FAILED)
        munmap(shared, sizeof *shared);
    return !diag->failed;
}
