/* The formats that hold every byte, and so read back. */
#include "export/formats.h"

#include <string.h>

#define HEX_ROW_BYTES 16
#define C_ROW_BYTES 8

static size_t row_end(const struct edid *edid, size_t offset, size_t row_bytes)
{
    return offset + row_bytes < edid->size ? offset + row_bytes : edid->size;
}

static void write_rows(const struct edid *edid, size_t row_bytes, const char *indent, const char *prefix,
                       const char *suffix, struct strbuf *out)
{
    static const char digits[] = "0123456789abcdef";
    for (size_t row = 0; row < edid->size; row += row_bytes) {
        if (row > 0 && row % EDID_BLOCK_BYTES == 0)
            strbuf_putc(out, '\n');
        char *end = stpcpy(strbuf_reserve(out, strlen(indent) + row_bytes * sizeof "0xff, "), indent);
        for (size_t i = row; i < row_end(edid, row, row_bytes); i++) {
            end = *prefix ? stpcpy(end, prefix) : end;
            *end++ = digits[edid->bytes[i] >> 4];
            *end++ = digits[edid->bytes[i] & 0xf];
            end = *suffix ? stpcpy(end, suffix) : end;
            *end++ = ' ';
        }
        end[-1] = '\n';
        strbuf_truncate(out, (size_t)(end - out->data));
    }
}

void export_binary(const struct edid *edid, struct strbuf *out)
{
    strbuf_add(out, edid->bytes, edid->size);
}

void export_hex(const struct edid *edid, struct strbuf *out)
{
    write_rows(edid, HEX_ROW_BYTES, "", "", "", out);
}

/* 256 blocks fit in 16 bits of address, so data records are all that it takes. */
void export_intel_hex(const struct edid *edid, struct strbuf *out)
{
    for (size_t row = 0; row < edid->size; row += HEX_ROW_BYTES) {
        size_t end = row_end(edid, row, HEX_ROW_BYTES);
        size_t sum = end - row + (row >> 8) + row;
        strbuf_printf(out, ":%02zX%04zX00", end - row, row);
        for (size_t i = row; i < end; i++) {
            strbuf_printf(out, "%02X", edid->bytes[i]);
            sum += edid->bytes[i];
        }
        strbuf_printf(out, "%02zX\r\n", -sum & 0xff);
    }
    strbuf_puts(out, ":00000001FF\r\n");
}

void export_c_array(const struct edid *edid, struct strbuf *out)
{
    strbuf_printf(out, "const unsigned char edid[%zu] = {\n", edid->size);
    write_rows(edid, C_ROW_BYTES, "\t", "0x", ",", out);
    strbuf_puts(out, "};\n");
}
