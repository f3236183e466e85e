/* What the user reads off their own instruments. */
#ifndef PANELSCOPE_READINGS_H
#define PANELSCOPE_READINGS_H

#include "panelscope/panel.h"

#define READINGS_MAX 96
#define READINGS_MAX_FILE_BYTES MIB

struct reading_kind {
    const char *key; /* "luminance1" */
    const char *group, *label, *unit;
    const char *limit; /* a row of the profile that it serves */
    const char *how;   /* where and how to measure it */
};

/* By the index of their kind; NAN where not measured. */
struct readings {
    double values[READINGS_MAX];
};

/* NULL past the last. */
const struct reading_kind *reading_kind(size_t index);
bool reading_find(const char *name, size_t *index, struct error *err);
/* False for a lamp's readings on an LED panel, and the like. `panel` may be NULL. */
bool reading_applies(size_t index, const struct panel *panel);

void readings_init(struct readings *readings);
/* `text` is a number with an optional unit; "" or "-" clears it. */
bool readings_set(struct readings *readings, const char *name, const char *text, struct error *err);
/* Adds the readings of a CSV file's decoded text, or none of them. */
bool readings_parse(const char *source, const char *text, struct readings *readings, struct error *err);
/* A CSV file to fill in. */
void readings_template(const struct panel *panel, struct strbuf *out);
/* Where on the glass the 5 and the 13 points are, as text of at most 78 columns. */
void readings_point_map(const struct panel *panel, struct strbuf *out);

#endif
