#ifndef PANEL_IDENTIFY_H
#define PANEL_IDENTIFY_H

#include <stdint.h>

/* Vendor and product, "ABC1234", from the first 12 bytes of an EDID. */
void identify_format_id(const uint8_t *bytes, char id[8]);

#endif
