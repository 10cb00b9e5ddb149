#include "base/input.h"

#include "base/alloc.h"
#include "base/printable.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    READ_SIZE = 64 * 1024,
    STRIDE = 32,
    BAD_UNIT = 0xFF /* stands for broken UTF-16 or UTF-32 until its place is known */
};

struct input {
    const char *name;
    int descriptor;
    size_t longest_line;
    size_t width; /* of a code unit; 0 until the first bytes are in */
    bool big_endian, ended, after_return;
    int64_t lines; /* handed out so far */
    char *bytes;   /* UTF-8, not yet cleaned from `handed` on */
    size_t handed, length, capacity;
    size_t raw_length;
    unsigned char raw[READ_SIZE];
};

struct input *input_open(const char *path, size_t longest_line, struct diag *diag)
{
    bool standard = !strcmp(path, "-");
    const char *name = standard ? "<stdin>" : path;
    int descriptor =
        standard ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0) : open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0) {
        diag_fail(diag, (struct place){name, 0, 0}, "cannot be read: %s", strerror(errno));
        return NULL;
    }
    struct input *input = xcalloc(1, sizeof *input);
    input->name = name;
    input->descriptor = descriptor;
    input->longest_line = longest_line;
    return input;
}

void input_close(struct input *input)
{
    if (!input)
        return;
    close(input->descriptor);
    free(input->bytes);
    free(input);
}

const char *input_name(const struct input *input)
{
    return input->name;
}

static struct place place_at(const struct input *input, int column)
{
    return (struct place){input->name, input->lines < INT_MAX ? (int)input->lines + 1 : 0, column};
}

static bool read_some(struct input *input, void *into, size_t room, size_t *total,
                      struct diag *diag)
{
    ssize_t count;
    while ((count = read(input->descriptor, into, room)) < 0) {
        if (errno == EAGAIN)
            poll(&(struct pollfd){.fd = input->descriptor, .events = POLLIN}, 1, -1);
        else if (errno != EINTR)
            return diag_fail(diag, (struct place){input->name, 0, 0}, "cannot be read: %s",
                             strerror(errno));
    }
    input->ended = count == 0;
    *total += (size_t)count;
    return true;
}

/* Without a mark, the first character is taken to be Latin: its zero bytes show the encoding. */
static void detect_encoding(struct input *input)
{
    const unsigned char *b = input->raw;
    bool two = input->raw_length >= 2, four = input->raw_length >= 4;
    bool little = two && ((b[0] == 0xFF && b[1] == 0xFE) || (b[0] && !b[1]));
    bool big16 = two && ((b[0] == 0xFE && b[1] == 0xFF) || (!b[0] && b[1]));
    bool big32 = four && !b[0] && !b[1] && b[3] && (!b[2] || b[2] == 0xFE);
    input->big_endian = big16 || big32;
    input->width = big32 || (little && four && !b[2] && !b[3]) ? 4 : little || big16 ? 2 : 1;
}

static uint32_t unit_at(const struct input *input, size_t at)
{
    uint32_t unit = 0;
    for (size_t i = 0; i < input->width; i++)
        unit = unit << 8 | input->raw[at + (input->big_endian ? i : input->width - 1 - i)];
    return unit;
}

static void add_character(struct input *input, uint32_t code)
{
    unsigned char *out = (unsigned char *)input->bytes + input->length;
    size_t length = code < 0x80 ? 1 : code < 0x800 ? 2 : code < 0x10000 ? 3 : 4;
    if (code > 0x10FFFF || (code >= 0xD800 && code <= 0xDFFF)) {
        code = BAD_UNIT;
        length = 1;
    }
    for (size_t i = length - 1; i > 0; i--, code >>= 6)
        out[i] = (unsigned char)(0x80 | (code & 0x3F));
    out[0] = (unsigned char)(length == 1 ? code : (0xF00U >> length) | code);
    input->length += length;
}

/* Keeps back a character that is not all there yet. */
static void convert_units(struct input *input)
{
    size_t at = 0;
    for (; at + input->width <= input->raw_length; at += input->width) {
        uint32_t code = unit_at(input, at);
        if (input->width == 2 && (code & 0xFC00) == 0xD800) {
            if (at + 4 > input->raw_length)
                break;
            uint32_t low = unit_at(input, at + 2);
            if ((low & 0xFC00) == 0xDC00) {
                code = 0x10000 + ((code & 0x3FF) << 10 | (low & 0x3FF));
                at += 2;
            }
        }
        add_character(input, code);
    }
    input->raw_length -= at;
    memmove(input->raw, input->raw + at, input->raw_length);
    if (input->ended && input->raw_length)
        add_character(input, UINT32_MAX);
}

static bool fill(struct input *input, struct diag *diag)
{
    size_t needed = input->length + 2 * READ_SIZE + INPUT_PADDING;
    if (needed > input->capacity) {
        input->bytes = xrealloc(input->bytes, 2, needed);
        memset(input->bytes + input->capacity, 0, 2 * needed - input->capacity);
        input->capacity = 2 * needed;
    }
    if (input->width == 1)
        return read_some(input, input->bytes + input->length, READ_SIZE, &input->length, diag);
    do {
        if (!read_some(input, input->raw + input->raw_length, READ_SIZE - input->raw_length,
                       &input->raw_length, diag))
            return false;
    } while (!input->width && input->raw_length < 4 && !input->ended);
    if (!input->width)
        detect_encoding(input);
    if (input->width > 1) {
        convert_units(input);
    } else {
        memcpy(input->bytes, input->raw, input->raw_length);
        input->length = input->raw_length;
    }
    return true;
}

/* The lines that end in the next STRIDE bytes, or -1 unless all are ASCII but for NUL and CR. */
static int plain_lines(const char *at)
{
    unsigned char odd = 0, lines = 0;
    for (size_t i = 0; i < STRIDE; i++) {
        odd |= (unsigned char)(((signed char)at[i] <= 0) | (at[i] == '\r'));
        lines = (unsigned char)(lines + (at[i] == '\n'));
    }
    return odd ? -1 : lines;
}

static bool refuse_byte(const struct input *input, const char *cleaned_end, unsigned char byte,
                        struct diag *diag)
{
    int column = 1;
    for (const char *at = cleaned_end; at > input->bytes && at[-1] != '\n'; at--)
        column += (at[-1] & 0xC0) != 0x80;
    struct place place = place_at(input, column);
    if (!byte)
        return diag_fail(diag, place, "this is not text: it holds a NUL byte");
    if (input->width > 1)
        return diag_fail(diag, place, "this is not valid UTF-%zu", input->width * 8);
    return diag_fail(diag, place,
                     "byte 0x%02X is not valid UTF-8: if this is text in a legacy code page, such "
                     "as Latin-1, save it as UTF-8",
                     byte);
}

/* Checks the lines before `handed`, and takes out marks and carriage returns in place. */
static bool clean(struct input *input, size_t *length, struct diag *diag)
{
    char *in = input->bytes, *out = in, *end = in + input->handed;
    if (input->after_return && *in == '\n')
        in++;
    input->after_return = end[-1] == '\r';
    while (in < end) {
        int lines = end - in >= STRIDE ? plain_lines(in) : -1;
        if (lines >= 0) {
            if (out != in)
                memmove(out, in, STRIDE);
            input->lines += lines;
            in += STRIDE;
            out += STRIDE;
            continue;
        }
        for (const char *stop = end - in > STRIDE ? in + STRIDE : end; in < stop;) {
            if (*in == '\r' || *in == '\n') {
                in += *in == '\r' && in + 1 < end && in[1] == '\n' ? 2 : 1;
                *out++ = '\n';
                input->lines++;
                continue;
            }
            size_t size = (signed char)*in > 0 ? 1 : utf8_length(in);
            if (!size)
                return refuse_byte(input, out, (unsigned char)*in, diag);
            /* Files that were joined keep their marks. */
            if (size == 3 && !memcmp(in, "\xEF\xBB\xBF", 3))
                in += size;
            else
                while (size--)
                    *out++ = *in++;
        }
    }
    *length = (size_t)(out - input->bytes);
    return true;
}

/* Reads until `handed` stands behind a line's end. */
static bool gather_lines(struct input *input, struct diag *diag)
{
    if (input->handed) {
        input->length -= input->handed;
        memmove(input->bytes, input->bytes + input->handed, input->length);
        input->handed = 0;
    }
    while (!input->ended) {
        size_t searched = input->length;
        if (!fill(input, diag))
            return false;
        size_t first_end = searched;
        while (first_end < input->length && input->bytes[first_end] != '\n' &&
               input->bytes[first_end] != '\r')
            first_end++;
        if (first_end > input->longest_line)
            return memchr(input->bytes, 0, first_end)
                       ? refuse_byte(input, input->bytes, 0, diag)
                       : diag_fail(diag, place_at(input, 0),
                                   "the line is too long: the limit is %zu bytes",
                                   input->longest_line);
        for (size_t end = input->length; end > first_end; end--)
            if (input->bytes[end - 1] == '\n' || input->bytes[end - 1] == '\r') {
                input->handed = end;
                return true;
            }
    }
    if (input->length)
        input->bytes[input->length++] = '\n';
    input->handed = input->length;
    return input->length > 0;
}

char *input_next(struct input *input, size_t *length, struct diag *diag)
{
    for (*length = 0; !*length;)
        if (!gather_lines(input, diag) || !clean(input, length, diag)) {
            input->ended = true;
            input->handed = input->length = 0;
            return NULL;
        }
    return input->bytes;
}

bool input_read_file(const char *path, size_t limit, struct text *text, struct diag *diag)
{
    struct input *input = input_open(path, limit, diag);
    size_t length = 0, total = 0;
    for (const char *block; input && (block = input_next(input, &length, diag));) {
        total += length;
        if (total > limit) {
            diag_fail(diag, (struct place){input->name, 0, 0},
                      "the file is too large: the limit is %zu bytes", limit);
            break;
        }
        text_add_bytes(text, block, length);
    }
    input_close(input);
    return !diag->failed;
}
