/* A backup as text. docs/hardware.md describes the format. No I/O. */
#ifndef HW_BACKUP_FILE_H
#define HW_BACKUP_FILE_H

#include "panelscope/edid.h"

struct backup {
    char serial[24];  /* counts up; the clock of a bench computer cannot be trusted to */
    char target[288]; /* the bus and its adapter */
    char origin[256]; /* the file that `restore` goes back to, or "" for this one */
    struct edid contents;
    uint8_t intended[EDID_MAX_BYTES]; /* the contents after the write */
};

void backup_format(const struct backup *backup, struct strbuf *out);
bool backup_parse(const char *text, struct backup *backup, struct error *err);

#endif
