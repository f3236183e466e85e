/* EDIDs for unit tests. */
#ifndef TESTS_SUPPORT_EDID_H
#define TESTS_SUPPORT_EDID_H

#include "support/profile.h"

/* Four blocks, with one of each kind of data block. */
static inline void load_every_block(struct edid *edid)
{
    struct strbuf text = {0};
    assert_true(file_read(source_path("tests/data/edid/every-block.hex"), MIB, &text, NULL));
    assert_true(hex_parse(text.data, edid->bytes, sizeof edid->bytes, &edid->size));
    strbuf_free(&text);
}

static inline void load_reference(const char *id, struct edid *edid)
{
    assert_true(panel_build_edid(shipped_panel(id), edid, NULL));
}

/* Valid until the next call. */
static inline const char *field_text(const struct edid *edid, const char *key)
{
    static char text[EDID_TEXT_SIZE];
    struct edid_fields fields = {0};
    edid_decode(edid, &fields);
    const struct edid_field *field = edid_field_find(&fields, key);
    TEXT_COPY(text, "(absent)");
    if (field)
        edid_field_text(edid, field, text);
    edid_fields_free(&fields);
    return text;
}

static inline void set_field(struct edid *edid, const char *key, const char *value)
{
    struct error err;
    if (!edid_set(edid, key, value, &err))
        fail_msg("%s", err.message);
}

#endif
