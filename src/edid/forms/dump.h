/* Judges bytes, wherever they were read: where an EDID starts, how far it goes and what follows it. */
#ifndef EDID_FORMS_DUMP_H
#define EDID_FORMS_DUMP_H

#include "panelscope/forms.h"

#define HEADER_BYTES ((size_t)8)

/* How many of the first eight bytes are the header's. */
unsigned dump_header_score(const uint8_t *bytes);
/* Is the whole block a base block, allowing for a damaged header? */
bool dump_is_base_block(const uint8_t *block);
/* Is it a known kind of extension, with a valid checksum? */
bool dump_is_extension(const uint8_t *block);
/* The size that the EDID claims; `size` need only cover what is known so far. */
size_t dump_declared_size(const uint8_t *bytes, size_t size);
/* Adds the EDID at the start of a dump, noting what is dropped. Returns where the next EDID starts, or `size`. */
size_t dump_take(const uint8_t *bytes, size_t size, struct found_edids *found);

#endif
