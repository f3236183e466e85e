/* Fields of whole bytes: text, and bytes shown raw. */
#include "edid/field.h"

#include <stdio.h>
#include <string.h>

/* Three characters a byte, or four for an escape, must fit a field's text. */
_Static_assert(3 * EDID_BLOCK_BYTES < EDID_TEXT_SIZE, "a raw block must fit");
#define MAX_ESCAPED_BYTES (EDID_TEXT_SIZE / 4 - 1)

static char *put_hex(char *text, uint8_t byte)
{
    *text++ = "0123456789abcdef"[byte >> 4];
    *text++ = "0123456789abcdef"[byte & 0xf];
    return text;
}

static void format_bytes(const uint8_t *bytes, const struct edid_field *field, char *text)
{
    for (size_t i = 0; i < field->length; i++) {
        text = put_hex(text, bytes[field->offset + i]);
        *text++ = ' ';
    }
    text[-1] = '\0';
}

static void range_bytes(const struct edid_field *field, char *text)
{
    snprintf(text, EDID_TEXT_SIZE, "%zu byte%s in hex", field->length, field->length == 1 ? "" : "s");
}

static bool parse_bytes(uint8_t *bytes, const struct edid_field *field, const char *text, struct error *err)
{
    uint8_t parsed[EDID_BLOCK_BYTES];
    size_t count;
    if (!hex_parse(text, parsed, sizeof parsed, &count) || count != field->length)
        return error_set(err, "%s takes exactly %zu bytes, as pairs of hex digits", field->key, field->length);
    memcpy(bytes + field->offset, parsed, count);
    return true;
}

const struct codec codec_bytes = {format_bytes, parse_bytes, range_bytes, NULL};

static void escape(const uint8_t *characters, size_t count, char *text)
{
    for (size_t i = 0; i < count && i < MAX_ESCAPED_BYTES; i++) {
        uint8_t c = characters[i];
        /* A space at either end would be lost when the text is typed back. */
        if (c < ' ' || c > '~' || c == '\\' || (c == ' ' && (i == 0 || i + 1 == count)))
            text = put_hex(stpcpy(text, "\\x"), c);
        else
            *text++ = (char)c;
    }
    *text = '\0';
}

/* Fills the field with spaces after the text. */
static bool unescape(uint8_t *bytes, const struct edid_field *field, const char *text, size_t *count, struct error *err)
{
    uint8_t characters[EDID_BLOCK_BYTES];
    memset(characters, ' ', sizeof characters);
    for (*count = 0; *text; (*count)++) {
        bool escaped = text[0] == '\\' && text[1] == 'x' && hex_digit(text[2]) >= 0 && hex_digit(text[3]) >= 0;
        if (*count == field->length)
            return error_set(err, "%s takes at most %zu characters", field->key, field->length);
        if (!escaped && ((uint8_t)*text < ' ' || (uint8_t)*text > '~'))
            return error_set(err, "%s takes printable ASCII; write other bytes as \\x0a", field->key);
        characters[*count] = escaped ? (uint8_t)(hex_digit(text[2]) * 16 + hex_digit(text[3])) : (uint8_t)*text;
        text += escaped ? 4 : 1;
    }
    memcpy(bytes + field->offset, characters, field->length);
    return true;
}

static void range_text(const struct edid_field *field, char *text)
{
    snprintf(text, EDID_TEXT_SIZE, "up to %zu ASCII characters; \\x0a for other bytes", field->length);
}

static size_t without_padding(const uint8_t *characters, size_t count)
{
    while (count > 0 && characters[count - 1] == ' ')
        count--;
    return count;
}

static void format_padded(const uint8_t *bytes, const struct edid_field *field, char *text)
{
    escape(bytes + field->offset, without_padding(bytes + field->offset, field->length), text);
}

static bool parse_padded(uint8_t *bytes, const struct edid_field *field, const char *text, struct error *err)
{
    size_t count;
    return unescape(bytes, field, text, &count, err);
}

const struct codec codec_padded_text = {format_padded, parse_padded, range_text, NULL};

/* E-EDID section 3.10.3: a line feed ends the text, and spaces fill the rest. Text that breaks the rule is shown
 * whole, so that nothing is hidden. */
static void format_text(const uint8_t *bytes, const struct edid_field *field, char *text)
{
    const uint8_t *characters = bytes + field->offset;
    size_t count = without_padding(characters, field->length);
    bool ended = count > 0 && characters[count - 1] == '\n' && !memchr(characters, '\n', count - 1);
    escape(characters, ended ? count - 1 : field->length, text);
}

static bool parse_text(uint8_t *bytes, const struct edid_field *field, const char *text, struct error *err)
{
    size_t count;
    if (!unescape(bytes, field, text, &count, err))
        return false;
    if (count < field->length)
        bytes[field->offset + count] = '\n';
    return true;
}

const struct codec codec_text = {format_text, parse_text, range_text, NULL};
