/* The writers behind export_write. */
#ifndef EXPORT_FORMATS_H
#define EXPORT_FORMATS_H

#include "panelscope/export.h"

void export_binary(const struct edid *edid, struct strbuf *out);
void export_hex(const struct edid *edid, struct strbuf *out);
void export_intel_hex(const struct edid *edid, struct strbuf *out);
void export_c_array(const struct edid *edid, struct strbuf *out);

#endif
