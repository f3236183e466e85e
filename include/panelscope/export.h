/* An EDID, with its profile, as the file that another tool wants. No I/O. */
#ifndef PANELSCOPE_EXPORT_H
#define PANELSCOPE_EXPORT_H

#include "panelscope/edid.h"
#include "panelscope/panel.h"

/* "bin", "hex", "ihex", "c", "modeline", "dts", "panel-simple", "panel-edp", then NULL. */
const char *export_format_name(size_t index);
/* False for the formats that need only the EDID. */
bool export_uses_profile(const char *format);
/* Appends to `out`. `panel` may be NULL. */
bool export_write(const char *format, const struct edid *edid, const struct panel *panel, struct strbuf *out,
                  struct error *err);
/* The format that a file name asks for by its ending: "hex", "ihex", "c", or else "bin". */
const char *export_format_for_path(const char *path);

#endif
