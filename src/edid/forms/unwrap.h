/* Undoes the wrappings that hide bytes from a reader of words: markup, string escapes and programmers' records. */
#ifndef EDID_FORMS_UNWRAP_H
#define EDID_FORMS_UNWRAP_H

#include "panelscope/util.h"

/* Appends a '\n' and then the text, line for line. False for a damaged record, with its line's number. */
bool unwrap_text(const char *text, struct strbuf *out, size_t *damaged_line);

#endif
