#include "record/executable.h"

#include "base/alloc.h"

#include <fcntl.h>
#include <link.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/xattr.h>
#include <unistd.h>

/* Of the first segment, near whose start linkers put the names of imports and libraries. */
#define MAX_SEARCHED_BYTES ((size_t)32 << 20)

static int open_program(const char *path, struct stat *file)
{
    bool is_program = stat(path, file) == 0 && S_ISREG(file->st_mode) && access(path, X_OK) == 0;
    return is_program ? open(path, O_RDONLY | O_CLOEXEC) : -1;
}

static int search_path(const char *name, struct stat *file)
{
    if (strchr(name, '/'))
        return open_program(name, file);
    const char *setting = getenv("PATH");
    for (const char *folders = setting ? setting : "/bin:/usr/bin";; folders++) {
        int length = (int)strcspn(folders, ":");
        char *path = xprintf("%.*s%s%s", length, folders, length ? "/" : "", name);
        int fd = open_program(path, file);
        free(path);
        folders += length;
        if (fd >= 0 || !*folders)
            return fd;
    }
}

static bool read_header(int fd, ElfW(Ehdr) * header)
{
    return pread(fd, header, sizeof *header, 0) == sizeof *header &&
           memcmp(header->e_ident, ELFMAG, SELFMAG) == 0;
}

static bool is_foreign(const ElfW(Ehdr) * header)
{
    ElfW(Ehdr) own;
    int fd = open("/proc/self/exe", O_RDONLY | O_CLOEXEC);
    if (fd < 0)
        return false;
    bool differs = read_header(fd, &own) && (own.e_ident[EI_CLASS] != header->e_ident[EI_CLASS] ||
                                             own.e_machine != header->e_machine);
    close(fd);
    return differs;
}

static bool gains_privileges(int fd, const struct stat *file)
{
    return (file->st_mode & S_ISUID && file->st_uid != getuid()) ||
           (file->st_mode & S_ISGID && file->st_gid != getgid()) ||
           (getuid() != 0 && fgetxattr(fd, "security.capability", NULL, 0) > 0);
}

static void find_names(int fd, const ElfW(Phdr) * segment, struct executable *executable)
{
    size_t size = segment->p_filesz < MAX_SEARCHED_BYTES ? segment->p_filesz : MAX_SEARCHED_BYTES;
    char *bytes = xcalloc(size + 1, 1);
    if (pread(fd, bytes, size, (off_t)segment->p_offset) > 0) {
#define HOLDS(text) (memmem(bytes, size, text, sizeof(text) - 1) != NULL)
        executable->has_probes = HOLDS("\0libscj-probe.so") || HOLDS("\0libscj-runtime.so");
        executable->has_tracer = executable->has_probes || HOLDS("\0liblttng-ust.so");
        /* The SCJ runtime, if it is built in, does not try under a limit, and says so itself. */
        bool holds_runtime = HOLDS("\0scj_log_step_\0");
        executable->locks_memory = HOLDS("\0mlockall\0") && !holds_runtime;
        /* The end of the header of a note that Go's linker adds, and its owner's name. */
        executable->is_go = HOLDS("\4\0\0\0Go\0\0") || HOLDS("\0\0\0\4Go\0\0");
#undef HOLDS
    }
    free(bytes);
}

static void read_segments(int fd, const ElfW(Ehdr) * header, struct executable *executable)
{
    executable->is_static = true;
    for (size_t i = 0; i < header->e_phnum; i++) {
        ElfW(Phdr) segment;
        off_t offset = (off_t)(header->e_phoff + i * sizeof segment);
        if (pread(fd, &segment, sizeof segment, offset) != sizeof segment) {
            *executable = (struct executable){0};
            return;
        }
        executable->is_static &= segment.p_type != PT_INTERP;
        if (segment.p_type == PT_LOAD && !executable->size)
            find_names(fd, &segment, executable);
        if (segment.p_type == PT_LOAD)
            executable->size += segment.p_memsz;
    }
}

struct executable executable_inspect(const char *name)
{
    struct executable executable = {0};
    struct stat file;
    ElfW(Ehdr) header;
    int fd = search_path(name, &file);
    if (fd < 0)
        return executable;
    if (read_header(fd, &header)) {
        executable.is_foreign = is_foreign(&header);
        executable.gains_privileges = gains_privileges(fd, &file);
        if (!executable.is_foreign)
            read_segments(fd, &header, &executable);
    }
    close(fd);
    return executable;
}
