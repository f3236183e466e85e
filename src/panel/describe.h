/* Text for the bench, within 78 columns. */
#ifndef PANEL_DESCRIBE_H
#define PANEL_DESCRIBE_H

#include "panelscope/panel.h"

#define DESCRIBE_RANGE_SIZE 64

/* Adds `lead` and the text, wrapped under itself, and ends the line. */
void describe_line(struct strbuf *out, const char *lead, const char *format, ...) PRINTF_LIKE(3);
/* "3 to 3.6 V", "at least 200 ms", "typically 60 Hz" or "no limit". Returns `text`. */
const char *describe_range(const struct limit *limit, char text[DESCRIBE_RANGE_SIZE]);
/* "2-channel LVDS". Returns `text`. */
const char *describe_interface(const struct panel *panel, char text[DESCRIBE_RANGE_SIZE]);

#endif
