/* Writing an EDID: the guards, the order of the steps, and what each failure means. */
#include "hw/eeprom_access.h"

#include <stdio.h>
#include <string.h>

static bool page_differs(const struct flash_plan *plan, size_t offset)
{
    return memcmp(plan->current.bytes + offset, plan->wanted.bytes + offset, EEPROM_PAGE_BYTES) != 0;
}

static bool repeats_every(const uint8_t *bytes, size_t size, size_t period)
{
    return memcmp(bytes, bytes + period, size - period) == 0;
}

/* A part of `capacity` bytes shows its start again after its end, and writing there would overwrite block 0. */
static bool could_wrap_at(const struct flash_plan *plan, size_t capacity)
{
    size_t size = plan->wanted.size;
    return capacity < size && repeats_every(plan->current.bytes, size, capacity) &&
           !repeats_every(plan->wanted.bytes, size, capacity);
}

static bool too_large(const struct flash_plan *plan, size_t capacity, const char *why, struct error *err)
{
    return error_set(err, "the image is too large: it has %zu bytes, and the EEPROM %s after %zu", plan->wanted.size,
                     why, capacity);
}

static void describe_flaws(struct flash_plan *plan)
{
    const struct edid *image = &plan->wanted;
    struct error fault;
    size_t blocks = image->size / EDID_BLOCK_BYTES, sound = 0;
    while (sound < blocks && edid_block_sum_ok(image->bytes + sound * EDID_BLOCK_BYTES))
        sound++;
    if (!edid_has_header(image->bytes, image->size))
        TEXT_COPY(plan->warning, "the image is invalid: it has no EDID header");
    else if (sound < blocks && sound < edid_declared_blocks(image))
        snprintf(plan->warning, sizeof plan->warning, "the image is invalid: block %zu has a bad checksum", sound);
    else if (edid_declared_blocks(image) > blocks)
        snprintf(plan->warning, sizeof plan->warning, "the image is invalid: it declares %zu blocks and has %zu",
                 edid_declared_blocks(image), blocks);
    else if (!edid_is_sound(image, &fault))
        snprintf(plan->warning, sizeof plan->warning, "the image has a fault: %s", fault.message);
    else
        plan->warning[0] = '\0';
}

static bool check_bus(const struct i2c_bus *bus, bool force_bus, struct error *err)
{
    if (bus->system_bus && !force_bus)
        return error_set(err,
                         "refusing to write to %s (%s): it is a RAM or system-management bus; "
                         "if the panel really is on it, add --force-bus",
                         bus->name, bus->adapter);
    return !*bus->edid_driver || eeprom_read_error(bus, I2C_UNSUPPORTED, err);
}

/* The old EDID, and whatever lies under the rest of the image. */
static bool read_current(struct i2c_bus *bus, struct flash_plan *plan, struct error *err)
{
    struct edid *current = &plan->current;
    struct eeprom_reading reading;
    if (!eeprom_read(bus, current, &reading, err))
        return false;
    if (spd_recognise(current->bytes, bus->system_bus))
        return error_set(err,
                         "refusing to write to %s: the contents look like a RAM module's SPD, "
                         "and overwriting that stops a machine from booting",
                         bus->name);
    for (; current->size < plan->wanted.size; current->size += EDID_BLOCK_BYTES) {
        enum i2c_status status =
            eeprom_fetch(bus, current->size, current->size + EDID_BLOCK_BYTES, NULL, current->bytes);
        if (status == I2C_BUS_ERROR || status == I2C_GONE)
            return eeprom_read_error(bus, status, err);
        if (status != I2C_OK)
            return too_large(plan, current->size, "cannot be reached", err);
    }
    if (could_wrap_at(plan, EEPROM_SEGMENT_BYTES) && eeprom_resembles_edid(current->bytes))
        return too_large(plan, EEPROM_SEGMENT_BYTES, "ignores the segment pointer and repeats", err);
    return true;
}

bool flash_prepare(struct i2c_bus *bus, const struct edid *wanted, bool force_bus, struct flash_plan *plan,
                   struct error *err)
{
    edid_assign(&plan->wanted, wanted->bytes, wanted->size);
    plan->current.size = plan->pages = 0;
    plan->undoes_latest = false;
    if (!check_bus(bus, force_bus, err))
        return false;
    if (wanted->size == 0 || wanted->size % EDID_BLOCK_BYTES != 0)
        return error_set(err, "the image is invalid: its %zu bytes are not whole blocks of 128", wanted->size);
    if (!read_current(bus, plan, err))
        return false;
    for (size_t offset = 0; offset < wanted->size; offset += EEPROM_PAGE_BYTES)
        plan->pages += page_differs(plan, offset);
    describe_flaws(plan);
    return true;
}

bool flash_prepare_restore(struct i2c_bus *bus, struct strbuf *path, bool force_bus, struct flash_plan *plan,
                           struct error *err)
{
    bool latest = path->length == 0;
    struct edid contents;
    if (!check_bus(bus, force_bus, err) || (latest && !backup_find_latest(bus, path, err)) ||
        !backup_load(path->data, &contents, err) || !flash_prepare(bus, &contents, force_bus, plan, err))
        return false;
    plan->undoes_latest = latest;
    return true;
}

/* ---- Committing ---- */

struct flashing {
    struct i2c_bus *bus;
    const struct flash_plan *plan;
    const struct progress *progress;
    struct error *err;
    size_t pages_done;
    bool write_protected;
    bool intact; /* the old contents are known to be in place */
    uint8_t seen[EDID_MAX_BYTES];
};

static bool read_back(struct flashing *job, size_t start, size_t end, const uint8_t *expected)
{
    enum i2c_status status = eeprom_fetch(job->bus, start, end, expected, job->seen);
    return status == I2C_OK || eeprom_read_error(job->bus, status, job->err);
}

static bool is_unchanged(struct flashing *job)
{
    const struct edid *old = &job->plan->current;
    job->intact = eeprom_fetch(job->bus, 0, old->size, old->bytes, job->seen) == I2C_OK &&
                  memcmp(job->seen, old->bytes, old->size) == 0;
    return job->intact;
}

/* This is also the second of the two agreeing reads that a backup needs. */
static bool confirm_contents(struct flashing *job)
{
    const struct edid *old = &job->plan->current;
    return read_back(job, 0, old->size, old->bytes) &&
           (memcmp(job->seen, old->bytes, old->size) == 0 ||
            error_set(job->err, "the EEPROM on %s has changed since it was compared", job->bus->name));
}

static bool blame_protection(struct flashing *job, const char *how, size_t offset)
{
    job->write_protected = true;
    return error_set(job->err, "the EEPROM on %s is write-protected%s: it %s; check its WP pin", job->bus->name,
                     offset >= EDID_BLOCK_BYTES ? " or too small for the image" : "", how);
}

static bool blame_discarding(struct flashing *job, size_t offset)
{
    return blame_protection(job, "acknowledges the data and discards it", offset);
}

static bool store(struct flashing *job, size_t offset, const uint8_t *bytes, size_t count)
{
    job->intact = false;
    enum i2c_status status = eeprom_store(job->bus, offset, bytes, count);
    if (status == I2C_OK)
        return true;
    /* Many adapters cannot tell which byte was refused, but a part that still reads has taken its address. */
    if ((status == I2C_DATA_REFUSED || status == I2C_NO_ANSWER) && is_unchanged(job))
        return blame_protection(job, "refuses the data", offset);
    return error_set(job->err, "the write to %s broke off at byte 0x%02zx: %s", job->bus->name, offset,
                     i2c_status_text(status));
}

/* Only a write tells a small part from a larger one that is blank or holds its contents twice. This changes one
 * checksum byte past `capacity`, looks for the change in block 0, and puts the byte back. */
static bool check_capacity(struct flashing *job, size_t capacity)
{
    const size_t low = EDID_BLOCK_BYTES - 1, high = capacity + low;
    const uint8_t old = job->plan->current.bytes[high], marker = (uint8_t)~old;
    if (!store(job, high, &marker, 1) || !read_back(job, low + 1 - I2C_MAX_CHUNK_BYTES, low + 1, NULL))
        return false;
    bool wraps = job->seen[low] != old;
    if (!store(job, high, &old, 1))
        return false;
    if (!is_unchanged(job))
        return error_set(job->err, "the EEPROM on %s did not come through a test of its size", job->bus->name);
    return !wraps || too_large(job->plan, capacity, "wraps round to block 0", job->err);
}

static bool write_pages(struct flashing *job, size_t start, size_t end)
{
    const struct flash_plan *plan = job->plan;
    for (size_t offset = start; offset < end; offset += EEPROM_PAGE_BYTES) {
        if (!page_differs(plan, offset))
            continue;
        if (!progress_report(job->progress, job->pages_done, plan->pages))
            return error_set(job->err, "the write was stopped after %zu of %zu pages", job->pages_done, plan->pages);
        if (!store(job, offset, plan->wanted.bytes + offset, EEPROM_PAGE_BYTES))
            return false;
        job->pages_done++;
    }
    return true;
}

/* Some write-protected parts acknowledge and discard, so only this proves a write. */
static bool verify(struct flashing *job, size_t start, size_t end, const uint8_t *expected)
{
    if (!read_back(job, start, end, expected))
        return false;
    for (size_t offset = start; offset < end; offset++) {
        uint8_t seen = job->seen[offset];
        if (seen == expected[offset])
            continue;
        if (is_unchanged(job))
            return blame_discarding(job, offset);
        return error_set(job->err,
                         "the read-back from %s differs at byte 0x%02zx: %02x, not %02x; "
                         "the EEPROM is worn or partly write-protected, or the bus is noisy",
                         job->bus->name, offset, seen, expected[offset]);
    }
    return true;
}

/* Block 0 goes last, so that it is untouched if the extensions do not fit. */
static bool write_image(struct flashing *job)
{
    const struct edid *wanted = &job->plan->wanted;
    for (size_t capacity = EDID_BLOCK_BYTES; capacity < wanted->size; capacity *= 2)
        if (could_wrap_at(job->plan, capacity) && !check_capacity(job, capacity))
            return false;
    return write_pages(job, EDID_BLOCK_BYTES, wanted->size) &&
           verify(job, EDID_BLOCK_BYTES, wanted->size, wanted->bytes) && write_pages(job, 0, EDID_BLOCK_BYTES) &&
           verify(job, 0, wanted->size, wanted->bytes);
}

static bool claim(struct i2c_bus *bus, bool take, struct error *err)
{
    return !bus->operations->claim || bus->operations->claim(bus, take) ||
           error_set(err, "another program is writing to %s", bus->name);
}

enum flash_result flash_commit(struct i2c_bus *bus, const struct flash_plan *plan, const struct progress *progress,
                               struct strbuf *backup_path, struct error *err)
{
    struct error why;
    struct flashing job = {.bus = bus, .plan = plan, .progress = progress, .err = &why, .intact = true};
    strbuf_truncate(backup_path, 0);
    bool ok = claim(bus, true, &why) && confirm_contents(&job) &&
              (plan->pages == 0 || (backup_save(bus, plan, backup_path, &why) && write_image(&job)));
    claim(bus, false, NULL);
    if (ok) {
        if (plan->pages > 0)
            backup_mark_verified(backup_path->data);
        progress_report(progress, plan->pages, plan->pages);
        return FLASH_VERIFIED;
    }
    error_format(err, "%s; %s", why.message,
                 job.intact ? "nothing was changed" : "`restore` brings the old contents back");
    return job.write_protected ? FLASH_PROTECTED : FLASH_FAILED;
}
