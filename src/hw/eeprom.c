#include "hw/eeprom_access.h"

#include <stdio.h>
#include <string.h>

#define TRANSFER_ATTEMPTS 6
#define AGREEMENT_READS 12
/* Five times the slowest parts' write cycle. */
#define BUSY_LIMIT_NS (100 * NS_PER_MS)

static bool is_final(enum i2c_status status)
{
    return status == I2C_OK || status == I2C_UNSUPPORTED || status == I2C_GONE;
}

/* Acknowledge polling. The last poll starts after the limit, so that a stalled host cannot cause a timeout. */
static enum i2c_status await_ready(struct i2c_bus *bus)
{
    const int64_t end_ns = bus->operations->now_ns(bus) + BUSY_LIMIT_NS;
    const uint8_t offset = 0;
    uint8_t byte;
    const struct i2c_transfer poll = {I2C_EDID_ADDRESS, 0, &offset, 1, &byte, 1};
    for (;;) {
        bool late = bus->operations->now_ns(bus) > end_ns;
        enum i2c_status status = i2c_transfer(bus, &poll);
        if (is_final(status) || late)
            return status;
    }
}

static enum i2c_status read_chunk(struct i2c_bus *bus, size_t offset, uint8_t *bytes, unsigned *retries)
{
    const uint8_t low = (uint8_t)offset;
    const struct i2c_transfer transfer = {I2C_EDID_ADDRESS,   (uint8_t)(offset / EEPROM_SEGMENT_BYTES), &low, 1, bytes,
                                          I2C_MAX_CHUNK_BYTES};
    enum i2c_status status = i2c_transfer(bus, &transfer);
    for (unsigned attempt = 1; !is_final(status) && attempt < TRANSFER_ATTEMPTS; attempt++) {
        /* It may still be programming a page of an interrupted write. */
        if (status == I2C_NO_ANSWER && attempt == 1 && await_ready(bus) == I2C_NO_ANSWER)
            break;
        status = i2c_transfer(bus, &transfer);
        if (status == I2C_OK)
            *retries += attempt;
    }
    return status;
}

static enum i2c_status read_agreed(struct i2c_bus *bus, size_t offset, const uint8_t *expected, uint8_t *bytes,
                                   unsigned *retries)
{
    uint8_t previous[I2C_MAX_CHUNK_BYTES];
    for (unsigned reads = 0; reads < AGREEMENT_READS; reads++) {
        enum i2c_status status = read_chunk(bus, offset, bytes, retries);
        if (status != I2C_OK || (expected && memcmp(bytes, expected, sizeof previous) == 0) ||
            (reads > 0 && memcmp(bytes, previous, sizeof previous) == 0))
            return status;
        *retries += reads > 0;
        memcpy(previous, bytes, sizeof previous);
    }
    return I2C_BUS_ERROR;
}

enum i2c_status eeprom_fetch(struct i2c_bus *bus, size_t start, size_t end, const uint8_t *expected, uint8_t *image)
{
    enum i2c_status status = I2C_OK;
    unsigned retries = 0;
    for (size_t at = start; status == I2C_OK && at < end; at += I2C_MAX_CHUNK_BYTES)
        status = read_agreed(bus, at, expected ? expected + at : NULL, image + at, &retries);
    return status;
}

enum i2c_status eeprom_store(struct i2c_bus *bus, size_t offset, const uint8_t *bytes, size_t count)
{
    uint8_t message[1 + EEPROM_PAGE_BYTES] = {(uint8_t)offset};
    memcpy(message + 1, bytes, count);
    const struct i2c_transfer transfer = {
        I2C_EDID_ADDRESS, (uint8_t)(offset / EEPROM_SEGMENT_BYTES), message, 1 + count, NULL, 0};
    enum i2c_status status = I2C_BUS_ERROR;
    for (unsigned attempt = 0; !is_final(status) && attempt < TRANSFER_ATTEMPTS; attempt++) {
        status = i2c_transfer(bus, &transfer);
        /* Even a write that broke off may have started a write cycle. */
        enum i2c_status ready = await_ready(bus);
        if (ready != I2C_OK)
            return ready;
    }
    return status;
}

bool eeprom_read_error(const struct i2c_bus *bus, enum i2c_status status, struct error *err)
{
    if (*bus->edid_driver)
        return error_set(err, "address 0x50 on %s belongs to the kernel's %s driver; unbind that first", bus->name,
                         bus->edid_driver);
    if (status == I2C_NO_ANSWER)
        return error_set(err, "no EEPROM answers at 0x50 on %s; check the cable and the panel's EDID supply",
                         bus->name);
    return error_set(err, "cannot read the EEPROM on %s: %s%s", bus->name, i2c_status_text(status),
                     status == I2C_BUS_ERROR ? "; check the cable and the pull-up resistors" : "");
}

bool eeprom_resembles_edid(const uint8_t *block)
{
    unsigned matches = 0;
    for (size_t i = 0; i < 8; i++)
        matches += block[i] == (i == 0 || i == 7 ? 0x00 : 0xff);
    /* An erased part matches six as well. */
    return matches >= 6 && !(block[0] == 0xff && memcmp(block, block + 1, EDID_BLOCK_BYTES - 1) == 0);
}

/* One read is enough where the checksum vouches for it. */
static enum i2c_status read_block(struct i2c_bus *bus, size_t start, uint8_t *block, unsigned *retries)
{
    uint8_t first[EDID_BLOCK_BYTES];
    enum i2c_status status = I2C_OK;
    for (size_t at = 0; status == I2C_OK && at < sizeof first; at += I2C_MAX_CHUNK_BYTES)
        status = read_chunk(bus, start + at, first + at, retries);
    if (status != I2C_OK)
        return status;
    memcpy(block, first, sizeof first);
    if (edid_block_sum_ok(first))
        return I2C_OK;
    for (size_t at = 0; status == I2C_OK && at < sizeof first; at += I2C_MAX_CHUNK_BYTES)
        status = read_agreed(bus, start + at, first + at, block + at, retries);
    *retries += memcmp(block, first, sizeof first) != 0;
    return status;
}

static void note_short_read(const struct edid *edid, const char *why, struct eeprom_reading *reading)
{
    snprintf(reading->note, sizeof reading->note, "read %zu of %zu declared blocks: %s", edid->size / EDID_BLOCK_BYTES,
             edid_declared_blocks(edid), why);
}

bool eeprom_read(struct i2c_bus *bus, struct edid *edid, struct eeprom_reading *reading, struct error *err)
{
    *reading = (struct eeprom_reading){0};
    edid->size = 0;
    do {
        uint8_t *block = edid->bytes + edid->size;
        bool needs_segment = edid->size >= EEPROM_SEGMENT_BYTES;
        enum i2c_status status = read_block(bus, edid->size, block, &reading->retries);
        if (status == I2C_BUS_ERROR || status == I2C_GONE || (status != I2C_OK && edid->size == 0))
            return eeprom_read_error(bus, status, err);
        if (status != I2C_OK) {
            note_short_read(edid, needs_segment ? "the segment pointer cannot be reached" : "the EEPROM ends there",
                            reading);
            return true;
        }
        if (edid->size > 0 && memcmp(block, edid->bytes, EDID_BLOCK_BYTES) == 0) {
            reading->segment_ignored = edid->size == EEPROM_SEGMENT_BYTES;
            note_short_read(edid,
                            reading->segment_ignored ? "the device ignores the segment pointer"
                                                     : "the EEPROM repeats from there",
                            reading);
            return true;
        }
        edid->size += EDID_BLOCK_BYTES;
    } while (eeprom_resembles_edid(edid->bytes) && edid->size < edid_declared_blocks(edid) * EDID_BLOCK_BYTES);

    if (reading->retries > 0)
        snprintf(reading->note, sizeof reading->note, "the bus is flaky: %u %s; check the cable", reading->retries,
                 reading->retries == 1 ? "retry" : "retries");
    return true;
}

/* Takes each read as it comes, since a second look would hide what the test is for. */
static enum i2c_status soak_once(struct i2c_bus *bus, const struct edid *reference, struct eeprom_soak *soak)
{
    bool differs = false;
    for (size_t at = 0; at < reference->size; at += I2C_MAX_CHUNK_BYTES) {
        uint8_t chunk[I2C_MAX_CHUNK_BYTES];
        enum i2c_status status = read_chunk(bus, at, chunk, &soak->retries);
        if (status != I2C_OK)
            return status;
        differs |= memcmp(chunk, reference->bytes + at, sizeof chunk) != 0;
    }
    soak->mismatches += differs;
    return I2C_OK;
}

void eeprom_soak(struct i2c_bus *bus, unsigned count, const struct progress *progress, struct eeprom_soak *soak)
{
    *soak = (struct eeprom_soak){0};
    struct edid reference;
    bool have_reference = false;
    for (; soak->reads < count && progress_report(progress, soak->reads, count); soak->reads++) {
        if (have_reference) {
            soak->failures += soak_once(bus, &reference, soak) != I2C_OK;
            continue;
        }
        struct eeprom_reading reading;
        have_reference = eeprom_read(bus, &reference, &reading, NULL);
        soak->failures += !have_reference;
        soak->retries += reading.retries;
    }
}
