#include "base/printable.h"

#include <stdbool.h>
#include <stdint.h>

static size_t decode(const char *string, uint32_t *code)
{
    static const uint32_t least[] = {0, 1, 0x80, 0x800, 0x10000};
    unsigned char first = (unsigned char)*string;
    size_t length = first < 0x80 ? 1 : first < 0xE0 ? 2 : first < 0xF0 ? 3 : 4;
    if ((first & 0xC0) == 0x80 || first > 0xF4)
        return 0;
    *code = length == 1 ? first : first & (0x7FU >> length);
    for (size_t i = 1; i < length; i++) {
        unsigned char byte = (unsigned char)string[i];
        if ((byte & 0xC0) != 0x80)
            return 0;
        *code = *code << 6 | (byte & 0x3FU);
    }
    bool surrogate = *code >= 0xD800 && *code <= 0xDFFF;
    return *code < least[length] || *code > 0x10FFFF || surrogate ? 0 : length;
}

size_t utf8_length(const char *string)
{
    uint32_t code = 0;
    return decode(string, &code);
}

static bool is_printable(uint32_t code)
{
    bool control = code < ' ' || (code >= 0x7F && code < 0xA0);
    bool reorders = (code >= 0x2028 && code <= 0x202E) || (code >= 0x2066 && code <= 0x2069);
    return !control && !reorders && code != 0xFFFE && code != 0xFFFF;
}

void text_add_printable(struct text *text, const char *string)
{
    while (*string) {
        uint32_t code = 0;
        size_t length = decode(string, &code);
        if (length && is_printable(code)) {
            text_add_bytes(text, string, length);
            string += length;
        } else {
            text_printf(text, "\\x%02X", (unsigned char)*string++);
        }
    }
}

void print_printable(FILE *out, const char *string)
{
    struct text text = {0};
    text_add_printable(&text, string);
    fputs(text_borrow(&text), out);
    text_release(&text);
}
