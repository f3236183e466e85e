/* Starts a profile from a datasheet or an EDID. What cannot be read with confidence is left out and listed. */
#ifndef PANELSCOPE_IMPORT_H
#define PANELSCOPE_IMPORT_H

#include "panelscope/panel.h"

#define IMPORT_MAX_TEXT_BYTES (2 * MIB)
#define IMPORT_MAX_LINES 50000
#define IMPORT_MAX_EDIDS 16
#define IMPORT_PDF_TIMEOUT_S 30

struct imported_edid {
    char variant[16]; /* "" where there is only one */
    uint8_t *bytes;
    size_t size;
};

/* Starts as {0}. */
struct import {
    char id[64];           /* safe as a file's name */
    struct strbuf profile; /* which panel_parse accepts */
    size_t value_count;
    struct imported_edid edids[IMPORT_MAX_EDIDS];
    size_t edid_count;
    bool edid_unsound;      /* a table has gaps or a wrong checksum, so its EDID is not in the profile */
    struct strbuf findings; /* a line for each cell that disagrees and each thing left out */
};

/* `text` is UTF-8 with "\n", and `source` names it. False if it has no table that a datasheet has. */
bool import_datasheet(const char *source, const char *text, struct import *import, struct error *err);
/* `generic`, which may be NULL, lends its power sequence. */
bool import_edid(const char *source, const struct edid *edid, const struct panel *generic, struct import *import,
                 struct error *err);
void import_free(struct import *import);

bool import_is_pdf(const void *data, size_t size);
/* Appends what `pdftotext -layout` makes of a PDF. */
bool import_pdf_text(const char *source, const void *data, size_t size, struct strbuf *text, struct error *err);

#endif
