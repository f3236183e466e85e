/* What a SOURCE on the command line or at the prompt stands for:
 *   FILE                 any form that forms_read knows; "-" is standard input
 *   FILE#NAME, FILE#N    one of the EDIDs in it, by connector name or counting from 1
 *   panel:ID[:VARIANT]   the EDID of a profile
 * A file that exists wins, whatever its name. `catalog` is loaded only for a profile. */
#ifndef PANELSCOPE_SOURCE_H
#define PANELSCOPE_SOURCE_H

#include "panelscope/forms.h"
#include "panelscope/panel.h"

/* Replaces the contents of `found`. */
bool source_read(const char *source, struct catalog *catalog, struct found_edids *found, struct error *err);
/* Refuses a text with several EDIDs, listing them; of a binary image it takes the first.
 * Appends what was dropped or filled in to `note`, unless that is NULL. */
bool source_read_one(const char *source, struct catalog *catalog, struct edid *edid, struct strbuf *note,
                     struct error *err);
/* Appends the SOURCE that stands for one of those that source_read found: "xrandr.txt#eDP-1". */
void source_label(const char *source, const struct found_edids *found, size_t index, struct strbuf *label);

#endif
