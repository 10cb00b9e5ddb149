#include "spec/files.h"

#include "base/input.h"

#include <string.h>
#include <strings.h>

static bool has_extension(const char *path, const char *extension)
{
    const char *dot = strrchr(path, '.');
    return dot && !strcasecmp(dot + 1, extension);
}

static bool is_yaml_name(const char *path)
{
    return has_extension(path, "yaml") || has_extension(path, "yml");
}

bool is_model_name(const char *path)
{
    return has_extension(path, "circus") || has_extension(path, "tex");
}

bool source_read(struct arena *arena, const char *path, struct source *source, struct diag *diag)
{
    struct text text = {0};
    bool good = input_read_file(path, MAX_SPEC_BYTES, &text, diag);
    *source = (struct source){.file = arena_strdup(arena, path),
                              .text = arena_strdup(arena, text_borrow(&text))};
    text_release(&text);
    if (is_model_name(path) ? has_extension(path, "tex")
                            : !is_yaml_name(path) && strstr(source->text, "\\begin{circus}"))
        source->notation = NOTATION_LATEX;
    return good;
}

static const char *next_line(const char *line)
{
    line += strcspn(line, "\n");
    return line + (*line == '\n');
}

static size_t length_of_prefix(const char *line, const char *prefix)
{
    return strncmp(line, prefix, strlen(prefix)) ? 0 : strlen(prefix);
}

bool source_is_model(struct source source)
{
    if (is_model_name(source.file) || source.notation == NOTATION_LATEX)
        return true;
    for (const char *line = source.text; *line && !is_yaml_name(source.file);
         line = next_line(line))
        if (length_of_prefix(line, "channel ") || length_of_prefix(line, "periodic handler "))
            return true;
    return false;
}

char *source_settings(struct arena *arena, struct source source)
{
    char *settings = arena_alloc(arena, strlen(source.text) + 1), *end = settings;
    for (const char *line = source.text; *line; line = next_line(line)) {
        size_t mark =
            length_of_prefix(line, source.notation == NOTATION_LATEX ? "% scjmon:" : "-- scjmon:");
        size_t length = (size_t)(next_line(line) - line);
        if (mark) {
            memset(end, ' ', mark);
            for (size_t i = mark; i < length; i++)
                end[i] = (char)(line[i] == '\t' ? ' ' : line[i]);
            end += length;
        } else {
            *end++ = '\n';
        }
    }
    return settings;
}
