/* The directory of backups, and which of them belongs to the panel on a bus. */
#include "hw/backup_file.h"
#include "hw/eeprom_access.h"
#include "panelscope/file.h"

#include <dirent.h>
#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define MAX_FILE_BYTES (2 * MIB)
#define SUFFIX ".txt"
#define VERIFIED_SUFFIX ".verified"
#define LARGEST_PAGE_BYTES ((size_t)16)

struct search {
    struct i2c_bus *bus;
    char target[sizeof((struct backup *)0)->target];
    struct strbuf directory;
    struct edid present; /* read as far as a candidate needs */
    unsigned long last_serial;
    unsigned damaged;

    /* The newest backup that accounts for the present contents. */
    unsigned long found_serial; /* 0 if there is none */
    bool found_verified;
    char found_origin[NAME_MAX + 1];

    struct backup candidate;
};

static bool read_backup(const char *path, struct backup *backup, struct error *err)
{
    struct strbuf text = {0};
    bool ok = file_read_text(path, MAX_FILE_BYTES, &text, err) &&
              (backup_parse(strbuf_text(&text), backup, err) || error_prefix(err, "%s", path));
    strbuf_free(&text);
    return ok;
}

bool backup_load(const char *path, struct edid *contents, struct error *err)
{
    struct backup backup;
    if (!read_backup(path, &backup, err))
        return false;
    edid_assign(contents, backup.contents.bytes, backup.contents.size);
    return true;
}

/* Could the write that followed this backup have left `present`? An unfinished one leaves each byte old or new,
 * except in the page that was being programmed and the checksum bytes with which a part's size is tested. */
static bool accounts_for(const struct backup *backup, bool verified, const uint8_t *present)
{
    const uint8_t *old = backup->contents.bytes;
    size_t size = backup->contents.size, torn_page = SIZE_MAX;
    if (verified)
        return memcmp(present, backup->intended, size) == 0 || memcmp(present, old, size) == 0;
    for (size_t i = 0; i < size; i++) {
        bool size_test = size > EDID_BLOCK_BYTES && (i + 1) % EDID_BLOCK_BYTES == 0;
        if (present[i] == old[i] || present[i] == backup->intended[i] || size_test)
            continue;
        size_t page = i - i % LARGEST_PAGE_BYTES;
        bool written = memcmp(old + page, backup->intended + page, LARGEST_PAGE_BYTES) != 0;
        if (!written || (torn_page != SIZE_MAX && torn_page != page))
            return false;
        torn_page = page;
    }
    return true;
}

/* False only if the bus fails: passing over a backup for that reason could pick the wrong one. */
static bool consider(struct search *search, const char *name, struct error *err)
{
    struct backup *backup = &search->candidate;
    char path[PATH_MAX], marker[PATH_MAX];
    snprintf(path, sizeof path, "%s/%s", search->directory.data, name);
    snprintf(marker, sizeof marker, "%s" VERIFIED_SUFFIX, path);
    if (!read_backup(path, backup, NULL)) {
        search->damaged++;
        return true;
    }
    unsigned long serial = strtoul(backup->serial, NULL, 10);
    if (serial > search->last_serial)
        search->last_serial = serial;
    if (serial <= search->found_serial || strcmp(backup->target, search->target) != 0)
        return true;

    struct edid *present = &search->present;
    if (present->size < backup->contents.size) {
        enum i2c_status status = eeprom_fetch(search->bus, present->size, backup->contents.size, NULL, present->bytes);
        if (status == I2C_BUS_ERROR || status == I2C_GONE || (status != I2C_OK && present->size == 0))
            return eeprom_read_error(search->bus, status, err);
        if (status != I2C_OK)
            return true; /* from a larger part */
        present->size = backup->contents.size;
    }
    bool verified = access(marker, F_OK) == 0;
    if (accounts_for(backup, verified, present->bytes)) {
        search->found_serial = serial;
        search->found_verified = verified;
        TEXT_COPY(search->found_origin, *backup->origin ? backup->origin : name);
    }
    return true;
}

static struct search *search_new(struct i2c_bus *bus, const struct edid *present)
{
    struct search *search = xcalloc(1, sizeof *search);
    search->bus = bus;
    snprintf(search->target, sizeof search->target, "%s %s (%s)", bus->simulated ? "simulated" : "bus", bus->name,
             bus->adapter);
    text_make_printable(search->target);
    directory_state(&search->directory);
    strbuf_puts(&search->directory, "/backups");
    edid_assign(&search->present, present->bytes, present->size);
    return search;
}

static bool search_run(struct search *search, struct error *err)
{
    DIR *directory = opendir(search->directory.data);
    if (!directory)
        return errno == ENOENT ||
               error_set(err, "cannot open the backups in %s: %s", search->directory.data, strerror(errno));
    bool ok = true;
    for (const struct dirent *entry; ok && (entry = readdir(directory));)
        ok = !text_ends_with(entry->d_name, SUFFIX) || consider(search, entry->d_name, err);
    closedir(directory);
    return ok;
}

static void search_free(struct search *search)
{
    strbuf_free(&search->directory);
    free(search);
}

bool backup_find_latest(struct i2c_bus *bus, struct strbuf *path, struct error *err)
{
    struct edid first = {.size = EDID_BLOCK_BYTES};
    enum i2c_status status = eeprom_fetch(bus, 0, first.size, NULL, first.bytes);
    if (status != I2C_OK)
        return eeprom_read_error(bus, status, err);
    struct search *search = search_new(bus, &first);
    bool ok = search_run(search, err) &&
              (search->found_serial > 0 ||
               error_set(err, "no backup in %s was taken from this panel on %s%s; name the one that you mean",
                         search->directory.data, bus->name, search->damaged ? ", unless it is a damaged one" : ""));
    if (ok) {
        strbuf_truncate(path, 0);
        strbuf_printf(path, "%s/%s", search->directory.data, search->found_origin);
    }
    search_free(search);
    return ok;
}

/* Makes the backups directory's own entry durable too, and those of the two above it, which may be as new. */
static bool sync_upwards(const char *path)
{
    char *copy = xstrdup(path);
    bool ok = file_sync_parent(copy);
    char *slash;
    for (int level = 0; ok && level < 3 && (slash = strrchr(copy, '/')) && slash != copy; level++) {
        *slash = '\0';
        ok = file_sync_parent(copy) || errno == EACCES;
    }
    free(copy);
    return ok;
}

static bool save_candidate(struct search *search, struct strbuf *path, struct error *err)
{
    struct backup *backup = &search->candidate;
    snprintf(backup->serial, sizeof backup->serial, "%lu", ++search->last_serial);
    TEXT_COPY(backup->target, search->target);
    int fd =
        file_create_dated(search->directory.data, search->bus->simulated ? "simulated" : "edid", SUFFIX, path, err);
    if (fd < 0)
        return false;
    struct strbuf text = {0};
    backup_format(backup, &text);
    bool ok = (file_write_all(fd, text.data, text.length) && fsync(fd) == 0 && sync_upwards(path->data)) ||
              error_set(err, "cannot write %s: %s", path->data, strerror(errno));
    close(fd);
    if (!ok)
        unlink(path->data);
    strbuf_free(&text);
    return ok;
}

/* A second attempt can reach further than the first did. The origin then grows by the bytes that only it touches,
 * unless they are just a small part showing block 0 again. */
static bool extend_origin(struct search *search, const struct edid *current, struct strbuf *path, struct error *err)
{
    struct backup *origin = &search->candidate;
    strbuf_printf(path, "%s/%s", search->directory.data, search->found_origin);
    if (!read_backup(path->data, origin, NULL)) {
        search->found_origin[0] = '\0';
        return true;
    }
    size_t size = origin->contents.size;
    if (size >= current->size || memcmp(current->bytes + size, current->bytes, EDID_BLOCK_BYTES) == 0)
        return true;
    memcpy(origin->contents.bytes + size, current->bytes + size, current->size - size);
    memcpy(origin->intended, current->bytes, current->size);
    origin->contents.size = current->size;
    origin->origin[0] = '\0';
    if (!save_candidate(search, path, err))
        return false;
    TEXT_COPY(search->found_origin, strrchr(path->data, '/') + 1);
    return true;
}

bool backup_save(struct i2c_bus *bus, const struct flash_plan *plan, struct strbuf *path, struct error *err)
{
    const struct edid *current = &plan->current;
    struct search *search = search_new(bus, current);
    bool ok = search_run(search, err);
    /* What a failed write left behind is not worth going back to, so its origin is handed on. */
    bool inherits = search->found_serial > 0 && (!search->found_verified || plan->undoes_latest);
    ok = ok && (!inherits || extend_origin(search, current, path, err));

    struct backup *backup = &search->candidate;
    TEXT_COPY(backup->origin, inherits ? search->found_origin : "");
    edid_assign(&backup->contents, current->bytes, current->size);
    memcpy(backup->intended, current->bytes, current->size);
    memcpy(backup->intended, plan->wanted.bytes, plan->wanted.size);
    ok = ok && save_candidate(search, path, err);
    search_free(search);
    if (!ok)
        strbuf_truncate(path, 0);
    return ok || error_prefix(err, "cannot save a backup");
}

/* If this is lost, `restore` only goes one write further back, and shows that before it asks. */
void backup_mark_verified(const char *path)
{
    char marker[PATH_MAX];
    snprintf(marker, sizeof marker, "%s" VERIFIED_SUFFIX, path);
    file_replace(marker, "", 0, NULL);
}
