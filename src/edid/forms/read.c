#include "edid/forms/dump.h"
#include "panelscope/file.h"

bool forms_read(const char *source, const void *data, size_t size, struct found_edids *found, struct error *err)
{
    found_edids_free(found);
    if (size == 0)
        return error_set(err, "%s is empty", source);
    struct strbuf text = {0};
    struct edid parsed;
    text_decode(data, size, &text);
    if (hex_parse(text.data, parsed.bytes, sizeof parsed.bytes, &parsed.size) && parsed.size > 0)
        dump_take(parsed.bytes, parsed.size, found);
    else
        dump_take(data, size, found);
    strbuf_free(&text);
    return true;
}
