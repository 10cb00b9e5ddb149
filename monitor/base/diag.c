#include "base/diag.h"

#include <stdio.h>

bool diag_vfail(struct diag *diag, struct place place, const char *format, va_list arguments)
{
    if (diag->failed)
        return false;
    diag->failed = true;
    int used = 0;
    if (place.file && place.line && place.column)
        used = snprintf(diag->text, sizeof diag->text, "%.500s:%d:%d: ", place.file, place.line,
                        place.column);
    else if (place.file && place.line)
        used = snprintf(diag->text, sizeof diag->text, "%.500s:%d: ", place.file, place.line);
    else if (place.file)
        used = snprintf(diag->text, sizeof diag->text, "%.500s: ", place.file);
    vsnprintf(diag->text + used, sizeof diag->text - (size_t)used, format, arguments);
    return false;
}

bool diag_fail(struct diag *diag, struct place place, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    diag_vfail(diag, place, format, arguments);
    va_end(arguments);
    return false;
}
