/* Prints the engine's rate in millions of events a second: engine_speed PERIODIC APERIODIC EVENTS
 */
#include "engine/drive.h"

#include <stdio.h>
#include <stdlib.h>
#include <time.h>

static double cpu_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

int main(int argc, char **argv)
{
    if (argc != 4)
        return 2;
    struct drive *drive = drive_create(strtoul(argv[1], NULL, 10), strtoul(argv[2], NULL, 10));
    uint64_t wanted = strtoull(argv[3], NULL, 10);
    double start = cpu_seconds();
    while (drive->events < wanted)
        drive_cycle(drive, false);
    printf("%.2f\n", (double)drive->events / 1e6 / (cpu_seconds() - start));
    int failed = drive->violations > 0;
    drive_destroy(drive);
    return failed;
}
