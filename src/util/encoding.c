#include "util/encoding.h"

#include "panelscope/file.h"

#include <string.h>

#define REPLACEMENT 0xfffd
#define MAX_CHARACTER_BYTES 4

/* Windows-1252 from 0x80; the rest equals Latin-1. */
static const uint16_t windows_1252[32] = {
    0x20ac, 0xfffd, 0x201a, 0x0192, 0x201e, 0x2026, 0x2020, 0x2021, 0x02c6, 0x2030, 0x0160,
    0x2039, 0x0152, 0xfffd, 0x017d, 0xfffd, 0xfffd, 0x2018, 0x2019, 0x201c, 0x201d, 0x2022,
    0x2013, 0x2014, 0x02dc, 0x2122, 0x0161, 0x203a, 0x0153, 0xfffd, 0x017e, 0x0178,
};

static bool has_mark(const uint8_t *data, size_t size, const char *mark, size_t length)
{
    return size >= length && memcmp(data, mark, length) == 0;
}

static void detect(struct decoder *decoder, const uint8_t *data, size_t size)
{
    /* Without a mark, UTF-16 shows as a zero in every other byte. */
    size_t zeros[2] = {0, 0};
    size_t pairs = (size < 256 ? size : 256) / 2;
    for (size_t i = 0; i < pairs * 2; i++)
        zeros[i % 2] += data[i] == 0;

    if (has_mark(data, size, "\xff\xfe\0\0", 4) || has_mark(data, size, "\0\0\xfe\xff", 4))
        *decoder = (struct decoder){.unit_bytes = 4, .big_endian = data[0] == 0};
    else if (has_mark(data, size, "\xff\xfe", 2) || has_mark(data, size, "\xfe\xff", 2))
        *decoder = (struct decoder){.unit_bytes = 2, .big_endian = data[0] == 0xfe};
    else if ((zeros[0] * 2 > pairs && zeros[1] == 0) || (zeros[1] * 2 > pairs && zeros[0] == 0))
        *decoder = (struct decoder){.unit_bytes = 2, .big_endian = zeros[0] > 0};
    else
        *decoder = (struct decoder){.unit_bytes = 1};
}

static uint32_t read_unit(const struct decoder *decoder, const uint8_t *data)
{
    uint32_t unit = 0;
    for (size_t i = 0; i < decoder->unit_bytes; i++)
        unit = unit << 8 | data[decoder->big_endian ? i : decoder->unit_bytes - 1 - i];
    return unit;
}

static size_t read_character(const struct decoder *decoder, const uint8_t *data, size_t size, uint32_t *c)
{
    if (decoder->unit_bytes == 1) {
        size_t length = utf8_decode((const char *)data, size, c);
        if (length == 0)
            *c = data[0] < 0xa0 ? windows_1252[data[0] & 0x1f] : data[0];
        return length ? length : 1;
    }
    if (size < decoder->unit_bytes) {
        *c = REPLACEMENT;
        return size;
    }
    *c = read_unit(decoder, data);
    if (decoder->unit_bytes == 2 && size >= 4 && *c >> 10 == 0x36 && read_unit(decoder, data + 2) >> 10 == 0x37) {
        *c = 0x10000 + ((*c & 0x3ff) << 10 | (read_unit(decoder, data + 2) & 0x3ff));
        return 4;
    }
    if (*c >> 11 == 0x1b || *c > 0x10ffff)
        *c = REPLACEMENT;
    return decoder->unit_bytes;
}

static char *put_utf8(char *out, uint32_t c)
{
    static const uint8_t lead[] = {0x00, 0xc0, 0xe0, 0xf0};
    int trailing = (c >= 0x80) + (c >= 0x800) + (c >= 0x10000);
    *out++ = (char)(lead[trailing] | c >> (6 * trailing));
    while (trailing-- > 0)
        *out++ = (char)(0x80 | (c >> (6 * trailing) & 0x3f));
    return out;
}

static char *put_normalised(struct decoder *decoder, char *out, uint32_t c)
{
    bool after_cr = decoder->after_cr;
    decoder->after_cr = c == '\r';
    switch (c) {
    case '\n':
        return after_cr ? out : put_utf8(out, '\n');
    case '\r':
        return put_utf8(out, '\n');
    case 0x1a: /* the end-of-file mark of DOS */
    case 0x200b:
    case 0xfeff:
        return out;
    case 0xa0:
    case 0x2009:
    case 0x202f:
        return put_utf8(out, ' ');
    case 0x2212:
        return put_utf8(out, '-');
    default:
        return put_utf8(out, c ? c : REPLACEMENT);
    }
}

/* Whether eight bytes are ASCII with no NUL, carriage return or DOS end mark, tested all at once. */
static bool is_plain(const uint8_t *bytes)
{
    const uint64_t ones = UINT64_C(0x0101010101010101);
    uint64_t word;
    memcpy(&word, bytes, sizeof word);
    return !((word | (word - ones) | ((word ^ '\r' * ones) - ones) | ((word ^ 0x1a * ones) - ones)) & 0x80 * ones);
}

size_t decoder_feed(struct decoder *decoder, const uint8_t *data, size_t size, bool last, struct strbuf *out)
{
    if (decoder->unit_bytes == 0)
        detect(decoder, data, size);

    char *end = strbuf_reserve(out, size * 3);
    size_t used = 0;
    while (used < size && (last || size - used >= MAX_CHARACTER_BYTES)) {
        uint32_t c;
        used += read_character(decoder, data + used, size - used, &c);
        end = put_normalised(decoder, end, c);
        if (decoder->unit_bytes != 1 || decoder->after_cr)
            continue;
        /* Nearly all input is plain ASCII, and captures are large. */
        for (; size - used >= sizeof(uint64_t) && is_plain(data + used); used += sizeof(uint64_t))
            end = mempcpy(end, data + used, sizeof(uint64_t));
        while (used < size && ((data[used] >= ' ' && data[used] < 0x80) || data[used] == '\n'))
            *end++ = (char)data[used++];
    }
    strbuf_truncate(out, (size_t)(end - out->data));
    return used;
}

void text_decode(const void *data, size_t size, struct strbuf *out)
{
    const size_t chunk_bytes = 64 * KIB;
    const uint8_t *next = data;
    struct decoder decoder = {0};
    while (size > chunk_bytes) {
        size_t used = decoder_feed(&decoder, next, chunk_bytes, false, out);
        next += used;
        size -= used;
    }
    decoder_feed(&decoder, next, size, true, out);
}
