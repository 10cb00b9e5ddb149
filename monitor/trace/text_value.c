#include "trace/text_value.h"

#include "trace/limits.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    MOST_SHOWN = 60 /* bytes of a word, in a message */
};

void scanner_release(struct scanner *scanner)
{
    arena_release(&scanner->arena);
    free(scanner->stack.items);
    text_release(&scanner->quoted);
}

static bool continues_character(char byte)
{
    return (byte & 0xC0) == 0x80;
}

bool scanner_fail(struct scanner *scanner, const char *at, const char *format, ...)
{
    struct place place = scanner->place;
    place.column = 1;
    for (const char *byte = scanner->line; byte < at; byte++)
        place.column += !continues_character(*byte);
    va_list arguments;
    va_start(arguments, format);
    diag_vfail(scanner->diag, place, format, arguments);
    va_end(arguments);
    return false;
}

static bool fail_word(struct scanner *scanner, const char *start, const char *end,
                      const char *cause)
{
    int length = (int)(end - start < MOST_SHOWN ? end - start : MOST_SHOWN);
    while (length > 0 && continues_character(start[length]))
        length--;
    return scanner_fail(scanner, start, "'%.*s' %s", length, start, cause);
}

static bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

static bool ends_word(const char *at)
{
    static const bool ends[256] = {
        [' '] = true, ['\t'] = true, ['\n'] = true, ['"'] = true, ['#'] = true, ['='] = true,
        [','] = true, ['<'] = true,  ['>'] = true,  ['{'] = true, ['}'] = true, [0xC2] = true,
    };
    return ends[(unsigned char)*at] && (*at != '\xC2' || is_no_break_space(at));
}

const char *word_end(const char *at)
{
    /* Bytes from '@' to 'z' are in no doubt: they have bit 6, and gain no bit 7 by adding 5. */
    const uint64_t ones = UINT64_C(0x0101010101010101);
    for (uint64_t bytes;; at += sizeof bytes) {
        memcpy(&bytes, at, sizeof bytes);
        if ((bytes & ones * 0xC0) != ones * 0x40 || ((bytes + ones * 5) & ones * 0x80))
            break;
    }
    while (!ends_word(at))
        at++;
    return at;
}

bool is_unit(const char *name, size_t length)
{
    char one[8] = "1";
    int64_t nanoseconds;
    if (length == 0 || length > 3 || is_digit(*name) || *name == '.' || *name == ' ')
        return false;
    memcpy(one + 1, name, length);
    return !duration_parse(one, length + 1, 0, &nanoseconds);
}

/* The usual spellings of a time, without the general reader's checks. NULL for any other. */
static const char *scan_plain_time(const char *at, int64_t *time)
{
    static const uint64_t tens[] = {1,      10,      100,      1000,      10000,
                                    100000, 1000000, 10000000, 100000000, 1000000000};
    const char *start = at, *point = NULL;
    uint64_t digits = 0;
    for (; is_digit(*at); at++)
        digits = digits * 10 + (uint64_t)(*at - '0');
    if (*at == '.')
        for (point = ++at; is_digit(*at); at++)
            digits = digits * 10 + (uint64_t)(*at - '0');
    ptrdiff_t power = *at == 's' ? 9 : *at == 'm' ? 6 : *at == 'u' ? 3 : *at == 'n' ? 0 : -1;
    power -= point ? at - point : 0;
    if (power < 0 || !is_digit(*start) || at - start + power > 18)
        return NULL;
    at += *at != 's';
    if (*at != 's' || (at[1] != ' ' && at[1] != '\n'))
        return NULL;
    *time = (int64_t)(digits * tens[power]);
    return at + 1;
}

/* Past a number, and past a unit that stands apart from it. */
static const char *number_end(const char *at, bool in_collection)
{
    const char *end = word_end(at);
    while (!in_collection && *end == ',' && is_digit(end[1]))
        end = word_end(end + 1);
    if (end == at || !is_digit(end[-1]))
        return end;
    const char *unit = blanks_end(end), *unit_end = word_end(unit);
    return *unit_end != '=' && is_unit(unit, (size_t)(unit_end - unit)) ? unit_end : end;
}

static bool read_time(struct scanner *scanner, const char *end, int64_t unit, int64_t *time)
{
    const char *start = scanner->at, *digits = start + (*start == '-' || *start == '+');
    const char *cause = duration_parse(digits, (size_t)(end - digits), unit, time);
    if (cause)
        return fail_word(scanner, start, end, cause);
    if (*start == '-')
        *time = -*time;
    scanner->at = end;
    return true;
}

bool scan_time(struct scanner *scanner, int64_t unit, int64_t *time)
{
    const char *end = scan_plain_time(scanner->at, time);
    if (end) {
        scanner->at = end;
        return true;
    }
    end = number_end(scanner->at, false);
    if (end == scanner->at)
        return scanner_fail(scanner, end, "expected a time, such as 10ms");
    return read_time(scanner, end, unit, time);
}

static int hex_digit(char c)
{
    int letter = c | 0x20;
    return is_digit(c) ? c - '0' : letter >= 'a' && letter <= 'f' ? letter - 'a' + 10 : -1;
}

bool scan_quoted(struct scanner *scanner)
{
    const char *start = scanner->at, *at = start + 1;
    text_clear(&scanner->quoted);
    for (; *at != '"'; at++) {
        char byte = *at;
        if (byte == '\n')
            return scanner_fail(scanner, start, "this quotation mark is never closed");
        if (byte == '\\' && (at[1] == '"' || at[1] == '\\')) {
            byte = *++at;
        } else if (byte == '\\') {
            int high = at[1] == 'x' ? hex_digit(at[2]) : -1, low = high < 0 ? -1 : hex_digit(at[3]);
            if (low < 0 || high + low == 0)
                return scanner_fail(scanner, at, "write \\\", \\\\ or \\xHH (not \\x00) here");
            byte = (char)(high * 16 + low);
            at += 3;
        }
        text_add_bytes(&scanner->quoted, &byte, 1);
    }
    scanner->at = at + 1;
    return true;
}

static bool fail_character(struct scanner *scanner)
{
    if (*scanner->at == '\n' || *scanner->at == '#')
        return scanner_fail(scanner, scanner->at, "the line ends too soon");
    return scanner_fail(scanner, scanner->at, "unexpected '%c'; a name that holds it needs quotes",
                        *scanner->at);
}

bool scan_name(struct scanner *scanner, symbol *name)
{
    const char *start = scanner->at;
    if (*start == '"') {
        if (!scan_quoted(scanner))
            return false;
        *name = symbols_intern(scanner->symbols, text_borrow(&scanner->quoted));
        return true;
    }
    scanner->at = word_end(start);
    if (scanner->at == start)
        return fail_character(scanner);
    *name = symbols_intern_bytes(scanner->symbols, start, (size_t)(scanner->at - start));
    return true;
}

bool field_parse_number(const char *text, size_t length, struct event_field *field)
{
    const char *end = text + length;
    bool negative = length && *text == '-';
    text += negative || (length && *text == '+');
    bool hex = end - text > 2 && text[0] == '0' && (text[1] | 0x20) == 'x';
    int base = hex ? 16 : 10;
    uint64_t number = 0;
    if (text == end)
        return false;
    bool cannot_overflow = !hex && end - text <= 18;
    for (; cannot_overflow && text < end && is_digit(*text); text++)
        number = number * 10 + (uint64_t)(*text - '0');
    for (text += hex ? 2 : 0; text < end; text++) {
        int digit = hex_digit(*text);
        if (digit < 0 || digit >= base || __builtin_mul_overflow(number, base, &number) ||
            __builtin_add_overflow(number, digit, &number))
            return false;
    }
    field->kind = negative ? FIELD_SIGNED : hex ? FIELD_HEX : FIELD_UNSIGNED;
    field->number = negative ? -number : number;
    return !negative || number <= (uint64_t)INT64_MAX + 1;
}

static bool scan_number(struct scanner *scanner, bool in_collection, struct value *value)
{
    const char *start = scanner->at, *end = number_end(start, in_collection);
    struct event_field number;
    if (field_parse_number(start, (size_t)(end - start), &number) &&
        (number.kind == FIELD_SIGNED || number.number <= INT64_MAX)) {
        *value = value_of(VALUE_INT, (int64_t)number.number);
        scanner->at = end;
        return true;
    }
    if (is_digit(end[-1]) && !memchr(start, ',', (size_t)(end - start)))
        return fail_word(
            scanner, start, end,
            "is not a 64-bit integer; a duration needs a unit, and such a name quotes");
    *value = value_of(VALUE_TIME, 0);
    return read_time(scanner, end, 0, &value->number);
}

static bool scan_nested(struct scanner *scanner, int depth, struct value *value);

static bool scan_collection(struct scanner *scanner, int depth, struct value *value)
{
    const char *start = scanner->at++;
    char close = *start == '<' ? '>' : '}';
    size_t base = scanner->stack.count;
    if (depth == MAX_VALUE_DEPTH)
        return scanner_fail(scanner, start, "values nest more than %d deep", MAX_VALUE_DEPTH);
    for (skip_blanks(scanner); *scanner->at != close; skip_blanks(scanner)) {
        if (scanner->stack.count > base && *scanner->at++ != ',')
            return scanner_fail(scanner, scanner->at - 1, "expected ',' or '%c'", close);
        skip_blanks(scanner);
        struct value item;
        if (!scan_nested(scanner, depth + 1, &item))
            return false;
        PUSH(scanner->stack, item);
    }
    scanner->at++;
    size_t count = scanner->stack.count - base;
    struct value *items = ARENA_NEW(&scanner->arena, struct value, count);
    if (count)
        memcpy(items, scanner->stack.items + base, count * sizeof *items);
    scanner->stack.count = base;
    *value = close == '>' ? value_sequence(items, count) : value_set(items, count);
    return true;
}

static bool scan_nested(struct scanner *scanner, int depth, struct value *value)
{
    const char *start = scanner->at;
    char first = *start;
    if (first == '<' || first == '{')
        return scan_collection(scanner, depth, value);
    if (is_digit(first) || ((first == '-' || first == '+' || first == '.') && is_digit(start[1])))
        return scan_number(scanner, depth > 0, value);
    symbol name = NO_SYMBOL;
    if (!scan_name(scanner, &name))
        return false;
    ptrdiff_t length = scanner->at - start;
    if (length == 1 && first == '_')
        *value = UNKNOWN_VALUE;
    else if (length == 4 && memcmp(start, "null", 4) == 0)
        *value = value_of(VALUE_ID, NO_SYMBOL);
    else if (length == 4 && memcmp(start, "true", 4) == 0)
        *value = value_of(VALUE_BOOL, true);
    else if (length == 5 && memcmp(start, "false", 5) == 0)
        *value = value_of(VALUE_BOOL, false);
    else
        *value = value_of(VALUE_ID, name);
    return true;
}

bool scan_value(struct scanner *scanner, struct value *value)
{
    return scan_nested(scanner, 0, value);
}

bool scan_field(struct scanner *scanner, struct event_field *field)
{
    const char *start = scanner->at;
    if (*start == '"') {
        if (!scan_quoted(scanner))
            return false;
        field->text = arena_strdup(&scanner->arena, text_borrow(&scanner->quoted));
    } else {
        scanner->at = word_end(start);
        size_t length = (size_t)(scanner->at - start);
        if (field_parse_number(start, length, field))
            return true;
        if (!length)
            return fail_character(scanner);
        field->text = arena_strndup(&scanner->arena, start, length);
    }
    field->kind = FIELD_TEXT;
    return true;
}

void field_format(struct text *out, const struct event_field *field)
{
    if (field->kind == FIELD_TEXT)
        text_add_quoted(out, field->text);
    else if (field->kind == FIELD_SIGNED)
        text_printf(out, "%" PRId64, (int64_t)field->number);
    else
        text_printf(out, field->kind == FIELD_HEX ? "0x%" PRIX64 : "%" PRIu64, field->number);
}
