#include "report/page.h"

#include "base/printable.h"
#include "report/wording.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

enum {
    MAX_CHARACTERS = 2000
};

const char *tone_class(enum tone tone)
{
    static const char *const names[] = {"plain", "good", "doubt", "bad", "second"};
    return names[tone];
}

static void add_escaped(struct text *page, const char *string, long characters)
{
    struct text printable = {0};
    text_add_printable(&printable, string);
    const char *at = text_borrow(&printable);
    for (; *at && characters > 0; characters--) {
        size_t length = utf8_length(at);
        if (strchr("&<>\"'", *at))
            text_printf(page, "&#%d;", *at);
        else
            text_add_bytes(page, at, length);
        at += length;
    }
    if (*at)
        text_add(page, "…");
    text_release(&printable);
}

/* `format` points past the per cent sign. Returns what follows the conversion. */
static const char *convert(struct text *page, const char *format, va_list *arguments)
{
    long precision = MAX_CHARACTERS;
    if (*format == '.') {
        char *end;
        precision = strtol(format + 1, &end, 10);
        format = end;
    }
    char size = *format;
    format += strspn(format, "lz");
    if (*format == 's')
        add_escaped(page, va_arg(*arguments, const char *), precision);
    else if (*format == 'f')
        text_printf(page, "%.*f", (int)precision, va_arg(*arguments, double));
    else if (size == 'd')
        text_printf(page, "%d", va_arg(*arguments, int));
    else if (size == 'z')
        text_printf(page, "%zu", va_arg(*arguments, size_t));
    else if (*format == 'd')
        text_printf(page, "%" PRId64, va_arg(*arguments, int64_t));
    else if (size == 'l')
        text_printf(page, "%" PRIu64, va_arg(*arguments, uint64_t));
    else if (*format == '%')
        text_add(page, "%");
    else
        abort(); /* a mistake in the caller's format, which is never input */
    return format + 1;
}

void page_add(struct text *page, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    while (*format) {
        size_t length = strcspn(format, "%");
        text_add_bytes(page, format, length);
        format += length;
        if (*format)
            format = convert(page, format + 1, &arguments);
    }
    va_end(arguments);
}

void page_begin(struct text *page, const char *title)
{
    page_add(page,
             "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
             "<meta http-equiv=\"Content-Security-Policy\" "
             "content=\"default-src 'none'; style-src 'unsafe-inline'\">\n"
             "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
             "<title>%.200s</title>\n<style>\n",
             title);
    page_add_style(page);
    page_add(page, "</style>\n</head>\n<body>\n<main>\n");
}

void page_finish(struct text *page, FILE *out)
{
    page_add(page, "</main>\n</body>\n</html>\n");
    fputs(text_borrow(page), out);
    text_release(page);
}

void page_banner(struct text *page, enum tone tone, const char *word, const char *subject,
                 const char *summary)
{
    page_add(page,
             "<header class=\"%s\"><h1><span class=\"badge\" id=\"verdict\">%s</span> %.200s</h1>"
             "<p>%s</p></header>\n",
             tone_class(tone), word, subject, summary);
}

struct count_text count_grouped(uint64_t count)
{
    char digits[24];
    int length = snprintf(digits, sizeof digits, "%" PRIu64, count);
    struct count_text out = {{0}};
    for (int i = 0, used = 0; i < length; i++) {
        if (i && (length - i) % 3 == 0)
            out.text[used++] = ',';
        out.text[used++] = digits[i];
    }
    return out;
}

struct duration_text duration_brief(int64_t nanoseconds)
{
    return nanoseconds == TIME_NONE ? (struct duration_text){"–"} : duration_rounded(nanoseconds);
}
