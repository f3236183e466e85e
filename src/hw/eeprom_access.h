/* Bytes in and out of the EEPROM, and the backups that flashing keeps of them. */
#ifndef HW_EEPROM_ACCESS_H
#define HW_EEPROM_ACCESS_H

#include "panelscope/eeprom.h"

#define EEPROM_SEGMENT_BYTES ((size_t)256)
/* The smallest page of any part; an aligned write of this size cannot wrap in a larger one. */
#define EEPROM_PAGE_BYTES ((size_t)8)

/* Reads from `start` to `end` into the same places of `image`. Each chunk is read until it agrees with `expected`,
 * which may be NULL, or with the read before it. */
enum i2c_status eeprom_fetch(struct i2c_bus *bus, size_t start, size_t end, const uint8_t *expected, uint8_t *image);
/* Writes within one page and waits for the write cycle to end. */
enum i2c_status eeprom_store(struct i2c_bus *bus, size_t offset, const uint8_t *bytes, size_t count);
/* Sets `err` to what a failed read means; always false. */
bool eeprom_read_error(const struct i2c_bus *bus, enum i2c_status status, struct error *err);
/* At least six of the eight bytes, which is what Linux takes for a damaged header. */
bool eeprom_resembles_edid(const uint8_t *block);
/* Does the first block belong to a RAM module? On a system bus less evidence is enough. */
bool spd_recognise(const uint8_t *block, bool system_bus);

/* Saves the plan's current contents, synced to disk. */
bool backup_save(struct i2c_bus *bus, const struct flash_plan *plan, struct strbuf *path, struct error *err);
/* Records that the write which followed was verified. */
void backup_mark_verified(const char *path);

#endif
