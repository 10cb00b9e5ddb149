/* Decoding of saved text, and YAML on top of it. */
#include "base/input.h"
#include "support/suite.h"
#include "yaml/fields.h"

#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

/* Whether the bytes decode to `expected`, or fail with a message that holds it. */
static bool decodes(const char *bytes, size_t length, size_t limit, const char *expected)
{
    int descriptor = memfd_create("input", 0);
    CU_ASSERT_EQUAL(write(descriptor, bytes, length), (ssize_t)length);
    char path[32];
    snprintf(path, sizeof path, "/dev/fd/%d", descriptor);
    struct text text = {0};
    struct diag diag = {0};
    bool good = input_read_file(path, limit, &text, &diag)
                    ? !strcmp(text_borrow(&text), expected)
                    : *expected && strstr(diag.text, expected);
    if (!good)
        fprintf(stderr, "got '%.100s' %s\n", text_borrow(&text), diag.text);
    text_release(&text);
    close(descriptor);
    return good;
}

#define DECODES(bytes, expected) CU_ASSERT(decodes(bytes, sizeof(bytes) - 1, 100, expected))

static void encodings_and_line_ends_give_one_text(void)
{
    DECODES("", "");
    DECODES("x", "x\n");
    DECODES("\xEF\xBB\xBFx\r\n\r\ny\rz", "x\n\ny\nz\n");
    DECODES("\xFF\xFEx\0\r\0\n\0\xB5\0", "x\n\xC2\xB5\n");
    DECODES("\xFE\xFF\0x\xD8\x3D\xDE\x00", "x\xF0\x9F\x98\x80\n");
    DECODES("x\0y\0", "xy\n");
    DECODES("\0x\0y", "xy\n");
    DECODES("\xFF\xFE\0\0x\0\0\0", "x\n");
    DECODES("\0\0\xFE\xFF\0\0\x20\xAC", "\xE2\x82\xAC\n");
}

static void bad_bytes_are_named_with_their_place(void)
{
    DECODES("one\r\n\xC3\xA9t\xE9\n", ":2:3: byte 0xE9 is not valid UTF-8");
    DECODES("one\ntwo\0", ":2:4: this is not text");
    DECODES("\xFF\xFEx\0\x3D\xD8y\0", ":1:2: this is not valid UTF-16");
    DECODES("\xFF\xFEx\0y", ":1:2: this is not valid UTF-16");
    CU_ASSERT(decodes("12\n45\n78\n", 9, 8, "too large"));
    CU_ASSERT(decodes("123456789", 9, 8, "too long"));
}

/* An odd line length makes the blocks end at every point of a line. */
static void blocks_may_end_anywhere(void)
{
    static const char utf8[] = "xy\xF0\x9F\x98\x80z\r\n",
                      utf16[] = "x\0y\0\x3D\xD8\x00\xDEz\0\r\0\n";
    struct text narrow = {0}, wide = {0}, clean = {0};
    for (int i = 0; i < 80000; i++) {
        text_add(&narrow, utf8);
        text_add_bytes(&wide, utf16, sizeof utf16);
        text_add(&clean, "xy\xF0\x9F\x98\x80z\n");
    }
    CU_ASSERT(decodes(narrow.bytes, narrow.length, 1 << 20, clean.bytes));
    CU_ASSERT(decodes(wide.bytes, wide.length, 1 << 20, clean.bytes));
    text_add(&narrow, "a line of plain text that is longer than one stride\n\xFF");
    CU_ASSERT(decodes(narrow.bytes, narrow.length, 1 << 20, ":80002:1: byte 0xFF"));
    text_release(&narrow);
    text_release(&wide);
    text_release(&clean);
}

static void aliases_and_merges_are_resolved(void)
{
    static const char text[] = ".a: &a {x: 1, y: 2}\n.b: &b {y: 3, z: 4}\n"
                               "c:\n\t<<: [*a, *b]\n\tx:\xC2\xA0'10\xC2\xA0MS'\n\t\n";
    struct arena arena = {0};
    struct diag diag = {0};
    const struct yaml_value *root = yaml_parse(&arena, "d/f", text, strlen(text), &diag);
    const struct yaml_value *map = yaml_find(root, "c");
    int64_t x = 0, y = 0, absent = 7;
    CU_ASSERT(yaml_check_keys(root, "it", KEYS("c"), &diag));
    CU_ASSERT(map && map->count == 3);
    CU_ASSERT(yaml_duration(yaml_find(map, "x"), "x", 0, &x, &diag) && x == 10000000);
    CU_ASSERT(yaml_integer(yaml_find(map, "y"), "y", 0, 9, &y, &diag) && y == 2);
    CU_ASSERT(yaml_integer(yaml_find(map, "w"), "w", 0, 9, &absent, &diag) && absent == 7);
    CU_ASSERT_STRING_EQUAL(yaml_resolve_path(&arena, yaml_find(map, "z")), "d/4");
    arena_release(&arena);
}

static bool refused(const char *text, const char *message)
{
    struct arena arena = {0};
    struct diag diag = {0};
    yaml_check_keys(yaml_parse(&arena, "f", text, strlen(text), &diag), "it", KEYS("period"),
                    &diag);
    arena_release(&arena);
    if (!strstr(diag.text, message))
        fprintf(stderr, "got: %s\n", diag.text);
    return strstr(diag.text, message);
}

static void doubtful_yaml_is_refused(void)
{
    CU_ASSERT(refused("period: 1\nperiod: 2", "f:2:1: duplicate key 'period'"));
    CU_ASSERT(refused("peroid: 1", "f:1:1: unknown key 'peroid' for it; did you mean 'period'?"));
    CU_ASSERT(refused("{period: 1,5ms}", "f:1:10: '1,5ms' has a comma"));
    CU_ASSERT(refused("period:1ms", "a colon needs a space"));
    CU_ASSERT(refused("a:\n  b: 1\n\tc: 2", "f:3:1: the file is indented with both"));
    CU_ASSERT(refused("a: &x [*x]", "f:1:8: no anchor '&x'"));
    CU_ASSERT(refused("a: 1\n---\nb: 2", "f:3:1: a second document"));
    CU_ASSERT(refused("a: [1\nb: 2", "f:2:2: not valid YAML"));
    CU_ASSERT(refused("a: 1\nb: \x01", "f:2:4: not valid YAML"));
    CU_ASSERT(refused("<<: 3", "merges a map"));
}

static void nesting_and_expansion_are_limited(void)
{
    struct text text = {0};
    for (int i = 0; i < 100000; i++)
        text_add(&text, "[");
    CU_ASSERT(refused(text.bytes, "nested too deeply"));
    text_clear(&text);
    text_add(&text, "a0: &a0 x\n");
    for (int i = 1; i < 80; i++)
        text_printf(&text, "a%d: &a%d [*a%d, *a%d]\n", i, i, i - 1, i - 1);
    CU_ASSERT(refused(text.bytes, "with aliases written out"));
    text_release(&text);
}

int main(void)
{
    return RUN_SUITE("input", TEST(encodings_and_line_ends_give_one_text),
                     TEST(bad_bytes_are_named_with_their_place), TEST(blocks_may_end_anywhere),
                     TEST(aliases_and_merges_are_resolved), TEST(doubtful_yaml_is_refused),
                     TEST(nesting_and_expansion_are_limited));
}
