/* What the readers of a profile's sections share. Each reader takes one "name = value" line; `value` is writable. */
#ifndef PANEL_PARSER_H
#define PANEL_PARSER_H

#include "panel/keys.h"
#include "panelscope/panel.h"

#define PROFILE_FORMAT 1
/* What inih's default buffer holds. */
#define PROFILE_MAX_LINE_BYTES 197
/* Beyond any datasheet, and small enough for a time in ms to fit a count of nanoseconds. */
#define PROFILE_LARGEST_BOUND 1e9

struct parser {
    struct panel *panel;
    struct error *err;
    size_t string_capacity, limit_capacity, variant_capacity, pin_capacity;

    const char *rest; /* of the text */
    unsigned line;
    bool failed;
    bool identity_only; /* reads [panel] and [edid], and passes over the rest */

    bool (*read_entry)(struct parser *parser, const char *name, char *value); /* of the current section */
    const struct limit_key *group, *group_end;
    unsigned facts_seen;  /* a bit for each key of [panel] */
    unsigned header_line; /* of the current section */
};

/* Only the facts and reference EDIDs, which is enough for panel_identify. */
struct panel *parser_read_identity(const char *path, const char *text, struct error *err);

/* A printable copy that lasts as long as the panel. */
const char *parser_keep(struct parser *parser, const char *text);
/* Cuts the next "|"-separated column off `*rest`; "" after the last. */
char *parser_column(char **rest);

bool parser_read_fact(struct parser *parser, const char *name, char *value);
bool parser_check_facts(const struct parser *parser);
bool parser_read_pin(struct parser *parser, const char *name, char *value);

bool parser_read_limit(struct parser *parser, const char *name, char *value);
bool parser_read_interval(struct parser *parser, const char *name, char *value);

bool parser_begin_variant(struct parser *parser, const char *name);
bool parser_read_variant(struct parser *parser, const char *name, char *value);
bool parser_end_variant(struct parser *parser);
/* A reference can end up in an EEPROM, so it must be whole blocks with a header and checksums that hold. */
bool parser_check_reference(const uint8_t *bytes, size_t size, struct error *err);

#endif
