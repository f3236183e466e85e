#include "panelscope/util.h"

#include <stdio.h>

void error_format(struct error *err, const char *format, ...)
{
    if (!err)
        return;
    /* An argument may be the old message. */
    struct error formatted;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(formatted.message, sizeof formatted.message, format, arguments);
    va_end(arguments);
    text_make_printable(formatted.message);
    *err = formatted;
}

void error_prepend(struct error *err, const char *format, ...)
{
    if (!err)
        return;
    struct error prefix;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(prefix.message, sizeof prefix.message, format, arguments);
    va_end(arguments);
    error_format(err, "%s: %s", prefix.message, err->message);
}
