#include "export/formats.h"

#include <string.h>

static const struct format {
    const char *name;
    void (*write_bytes)(const struct edid *edid, struct strbuf *out);
} formats[] = {
    {"bin", export_binary},
    {"hex", export_hex},
    {"ihex", export_intel_hex},
    {"c", export_c_array},
};

static const struct {
    const char *ending, *format;
} endings[] = {{".hex", "hex"}, {".txt", "hex"}, {".ihex", "ihex"}, {".ihx", "ihex"}, {".c", "c"}, {".h", "c"}};

const char *export_format_name(size_t index)
{
    return index < COUNT_OF(formats) ? formats[index].name : NULL;
}

const char *export_format_for_path(const char *path)
{
    for (size_t i = 0; i < COUNT_OF(endings); i++)
        if (text_ends_with(path, endings[i].ending))
            return endings[i].format;
    return "bin";
}

bool export_write(const char *format, const struct edid *edid, const struct panel *panel, struct strbuf *out,
                  struct error *err)
{
    (void)panel;
    for (size_t i = 0; i < COUNT_OF(formats); i++) {
        if (strcmp(formats[i].name, format) == 0) {
            formats[i].write_bytes(edid, out);
            return true;
        }
    }
    return error_set(err, "unknown format '%s'", format);
}
