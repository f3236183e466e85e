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
/* Refuses a file with several EDIDs, listing them. Appends what was dropped or filled in to `note`, unless NULL. */
bool source_read_one(const char *source, struct catalog *catalog, struct edid *edid, struct strbuf *note,
                     struct error *err);

#endif
