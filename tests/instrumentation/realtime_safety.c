/*
 * Counts the allocations, locks, page faults and system calls of everything that is called
 * real-time safe, inside a job of the runtime. It then commits each offence once, to show that the
 * counters work. Run it while recording. With an argument, and under the shim, it also waits.
 */
#include <dlfcn.h>
#include <link.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <pthread.h>
#include <scj/runtime.h>
#include <semaphore.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <sys/uio.h>
#include <unistd.h>

enum {
    ROUNDS = 5000
};

struct offences {
    long allocations, locks, faults, system_calls;
};

static _Thread_local volatile struct offences offences;
static bool waits;
static sem_t request, answer;

void *__libc_malloc(size_t size);
void *__libc_calloc(size_t count, size_t size);
void *__libc_realloc(void *memory, size_t size);

void *malloc(size_t size)
{
    offences.allocations++;
    return __libc_malloc(size);
}

void *calloc(size_t count, size_t size)
{
    offences.allocations++;
    return __libc_calloc(count, size);
}

void *realloc(void *memory, size_t size)
{
    offences.allocations++;
    return __libc_realloc(memory, size);
}

int pthread_mutex_lock(pthread_mutex_t *mutex)
{
    static _Thread_local int (*real)(pthread_mutex_t *);
    if (!real)
        *(void **)&real = dlsym(RTLD_NEXT, "pthread_mutex_lock");
    offences.locks++;
    return real(mutex);
}

static void on_system_call(int number)
{
    (void)number;
    offences.system_calls++;
}

#define ALLOW(number)                                                                              \
    BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, number, 0, 1), BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW)

/* For this thread, for good. Allowed: the test's own needs, and the clock where it has no vDSO. */
static bool trap_system_calls(void)
{
    struct sock_filter filter[] = {
        BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, nr)),
        ALLOW(SYS_getrusage),
        ALLOW(SYS_rt_sigreturn),
        ALLOW(SYS_writev), /* not write, with which LTTng would wake its consumer */
        ALLOW(SYS_exit_group),
        ALLOW(SYS_clock_gettime),
        ALLOW(waits ? SYS_futex : SYS_exit_group),
        ALLOW(waits ? SYS_clock_nanosleep : SYS_exit_group),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_TRAP),
    };
    struct sock_fprog program = {sizeof filter / sizeof *filter, filter};
    return sigaction(SIGSYS, &(struct sigaction){.sa_handler = on_system_call}, NULL) == 0 &&
           prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) == 0 &&
           prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &program) == 0;
}

/* Since the last time. */
static struct offences take_offences(void)
{
    static long faults_before;
    struct rusage usage;
    getrusage(RUSAGE_THREAD, &usage);
    struct offences taken = offences;
    taken.faults = usage.ru_minflt + usage.ru_majflt - faults_before;
    faults_before += taken.faults;
    offences = (struct offences){0};
    return taken;
}

static void allocate_privately(struct scj_context *context, void *data)
{
    (void)data;
    *(char *)scj_new(context, SCJ_PRIVATE, 8192) = 1;
}

static void *answer_requests(void *unused)
{
    while (sem_wait(&request) == 0)
        sem_post(&answer);
    return unused;
}

/* Slowly enough for the shim to log each of them. */
static void wait_in_three_ways(void)
{
    struct timespec due;
    clock_gettime(CLOCK_MONOTONIC, &due);
    due.tv_sec += (due.tv_nsec + 200000) / 1000000000;
    due.tv_nsec = (due.tv_nsec + 200000) % 1000000000;
    clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &due, NULL);
    sem_clockwait(&answer, CLOCK_MONOTONIC, &due);
    sem_post(&request);
    sem_wait(&answer);
}

static void use_everything(struct scj_context *context)
{
    if (waits)
        wait_in_three_ways();
    static const int64_t ITEMS[] = {1, 2, 3};
    struct scj_value values[] = {scj_int(1), scj_bool(scj_termination_pending(context)),
                                 scj_duration(5), scj_id("name"), scj_seq(ITEMS, 3)};
    struct scj_probe periodic = SCJ_PROBE("Periodic"), aperiodic = SCJ_PROBE("Aperiodic");
    scj_probe_start_periodic(&periodic, 0, 1000);
    scj_probe_start_aperiodic(&aperiodic);
    scj_probe_call(&periodic, 0);
    scj_probe_release(&aperiodic, &periodic, false);
    scj_probe_event(&periodic, "values", values, 5);
    scj_probe_return(&periodic);
    scj_probe_done(&periodic);
    scj_event(context, "values", values, 5);
    *(char *)scj_new(context, SCJ_PER_RELEASE, 64) = 1;
    scj_enter_private(context, allocate_privately, NULL);
}

static void print(const char *title, struct offences found)
{
    char line[160];
    int length = snprintf(line, sizeof line,
                          "%s: %ld allocations, %ld locks, %ld faults, %ld system calls\n", title,
                          found.allocations, found.locks, found.faults, found.system_calls);
    if (writev(STDOUT_FILENO, &(struct iovec){line, (size_t)length}, 1) != length)
        _exit(1);
}

/* Locked pages cannot be discarded. */
static bool memory_is_locked(void)
{
    void *page = mmap(NULL, 1, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    return madvise(page, 1, MADV_DONTNEED) != 0;
}

/*
 * A round of warming up is not enough: LTTng reads some of its constants only when a sub-buffer
 * fills. Whether the kernel has mapped them along with a neighbour depends on the load address.
 * Where the limit has room they are locked, since the kernel may reclaim them at any time.
 */
static int page_in_object(struct dl_phdr_info *object, size_t size, void *unused)
{
    (void)size;
    (void)unused;
    uintptr_t page = (uintptr_t)sysconf(_SC_PAGESIZE);
    for (size_t i = 0; i < object->dlpi_phnum; i++) {
        const ElfW(Phdr) *segment = &object->dlpi_phdr[i];
        if (segment->p_type != PT_LOAD || !(segment->p_flags & PF_R))
            continue;
        uintptr_t start = object->dlpi_addr + segment->p_vaddr;
        if (mlock((const void *)start, segment->p_memsz) == 0)
            continue;
        for (uintptr_t at = start - start % page; at < start + segment->p_memsz; at += page)
            (void)*(const volatile char *)at;
    }
    return 0;
}

static void measure(struct scj_context *context, void *data)
{
    (void)data;
    /* Unlocked before it is usable, so that the first write to it faults. */
    volatile char *untouched = mmap(NULL, 1, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    munlock((void *)untouched, 1);
    mprotect((void *)untouched, 1, PROT_READ | PROT_WRITE);
    free(malloc(1));
    /* Where memory cannot be locked, the code must be paged in some other way. */
    bool locked = memory_is_locked();
    if (!locked) {
        dl_iterate_phdr(page_in_object, NULL);
        use_everything(context);
    }
    if (waits)
        wait_in_three_ways();
    if (!trap_system_calls())
        _exit(77);

    take_offences();
    for (int i = 0; i < ROUNDS; i++)
        use_everything(context);
    print(locked ? "locked" : "warmed up", take_offences());

    take_offences();
    pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
    void *volatile memory = malloc(1);
    free(memory);
    pthread_mutex_lock(&mutex);
    *untouched = 1;
    syscall(SYS_getppid);
    print("control", take_offences());
    _exit(0);
}

static void initialize(struct scj_context *context, void *data)
{
    (void)data;
    scj_register(context, &(struct scj_handler_config){.name = "Measure",
                                                       .handle = measure,
                                                       .period = 1000000000,
                                                       .per_release_bytes = 64 * (ROUNDS + 1),
                                                       .private_bytes = 8192});
}

static const struct scj_mission *next_mission(struct scj_context *context, void *data)
{
    static const struct scj_mission MISSION = {.name = "Mission", .initialize = initialize};
    (void)context;
    (void)data;
    return &MISSION;
}

static const struct scj_sequencer *get_sequencer(struct scj_context *context, void *data)
{
    static const struct scj_sequencer SEQUENCER = {.name = "Sequencer",
                                                   .next_mission = next_mission};
    (void)context;
    (void)data;
    return &SEQUENCER;
}

int main(int argc, char **argv)
{
    (void)argv;
    pthread_t thread;
    waits = argc > 1 && sem_init(&request, 0, 0) == 0 && sem_init(&answer, 0, 0) == 0 &&
            pthread_create(&thread, NULL, answer_requests, NULL) == 0;
    struct scj_safelet safelet = {
        .name = "Safelet", .get_sequencer = get_sequencer, .lock_memory = true};
    scj_run(scj_create(&safelet));
    return 1;
}
