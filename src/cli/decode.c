#include "cli/cli.h"
#include "panelscope/export.h"
#include "panelscope/json_out.h"
#include "panelscope/source.h"

#include <stdio.h>
#include <string.h>

#define VALUE_COLUMN 38
#define KEY_COLUMN 66

/* Reused from one EDID to the next. */
struct decoder {
    struct edid edid;
    struct edid_fields fields;
    struct timings timings;
    struct strbuf label, out;
};

static void write_json_field(const struct edid *edid, const struct edid_field *field, struct strbuf *out)
{
    json_out_open(out, NULL, '{');
    json_out_string(out, "key", field->key);
    json_out_integer(out, "offset", (int64_t)field->offset);
    json_out_integer(out, "length", (int64_t)field->length);
    double number;
    if (edid_field_number(edid, field, &number)) {
        json_out_number(out, "value", number);
    } else {
        char text[EDID_TEXT_SIZE];
        edid_field_text(edid, field, text);
        json_out_string(out, "value", text);
    }
    json_out_close(out, '}');
}

static void write_json_timing(const struct timing *timing, struct strbuf *out)
{
    const struct {
        const char *key;
        int64_t value;
    } members[] = {
        {"pixel_clock_khz", timing->pixel_clock_khz},
        {"hactive", timing->hactive},
        {"hfront", timing->hfront},
        {"hsync", timing->hsync},
        {"hback", timing->hback},
        {"hborder", timing->hborder},
        {"vactive", timing->vactive},
        {"vfront", timing->vfront},
        {"vsync", timing->vsync},
        {"vback", timing->vback},
        {"vborder", timing->vborder},
    };
    json_out_open(out, NULL, '{');
    json_out_string(out, "origin", timing->origin);
    for (size_t i = 0; i < COUNT_OF(members); i++)
        json_out_integer(out, members[i].key, members[i].value);
    json_out_bool(out, "interlaced", timing->interlaced);
    json_out_bool(out, "hsync_positive", timing->hsync_positive);
    json_out_bool(out, "vsync_positive", timing->vsync_positive);
    json_out_bool(out, "preferred", timing->preferred);
    json_out_number(out, "refresh_hz", timing_refresh_hz(timing));
    json_out_close(out, '}');
}

static void write_json(struct decoder *decoder, const struct found_edid *item)
{
    struct strbuf *out = &decoder->out;
    json_out_open(out, NULL, '{');
    json_out_string(out, "source", decoder->label.data);
    json_out_string(out, "connector", *item->name ? item->name : NULL);
    json_out_hex(out, "hex", item->bytes, item->size);
    json_out_string(out, "note", *item->note ? item->note : NULL);
    json_out_open(out, "fields", '[');
    for (size_t i = 0; i < decoder->fields.count; i++)
        if (!decoder->fields.items[i].is_group)
            write_json_field(&decoder->edid, &decoder->fields.items[i], out);
    json_out_close(out, ']');
    json_out_open(out, "timings", '[');
    edid_timings(&decoder->edid, &decoder->timings);
    for (size_t i = 0; i < decoder->timings.count; i++)
        write_json_timing(&decoder->timings.items[i], out);
    json_out_close(out, ']');
    json_out_close(out, '}');
    strbuf_putc(out, '\n');
}

/* Writes `text` at a column, or two spaces after what is in its way. There are too many rows for printf. */
static char *put_at(const char *line, char *end, size_t column, const char *text, size_t length)
{
    size_t used = (size_t)(end - line);
    size_t spaces = used == 0 || used + 2 <= column ? column - used : 2;
    return mempcpy((char *)memset(end, ' ', spaces) + spaces, text, length);
}

static void write_tree_row(const struct edid *edid, const struct edid_field *field, struct strbuf *out)
{
    char text[EDID_TEXT_SIZE];
    edid_field_text(edid, field, text);
    size_t indent = 2 * (size_t)field->depth, label_bytes = strlen(field->label);
    char *line = strbuf_reserve(out, indent + label_bytes + sizeof text + sizeof field->key + KEY_COLUMN);
    char *end = put_at(line, line, indent, field->label, label_bytes);
    end = put_at(line, end, VALUE_COLUMN, text, strlen(text));
    end = put_at(line, end, KEY_COLUMN, field->key, strlen(field->key));
    *end++ = '\n';
    strbuf_truncate(out, (size_t)(end - out->data));
}

/* With the bytes on top, the output is itself a SOURCE. */
static void write_tree(struct decoder *decoder, const struct found_edid *item)
{
    struct strbuf *out = &decoder->out;
    const char *label = text_make_printable(decoder->label.data);
    if (*item->name && !text_ends_with(label, item->name))
        strbuf_printf(out, "%s (%s)\n\n", label, item->name);
    else
        strbuf_printf(out, "%s\n\n", label);
    export_write("hex", &decoder->edid, NULL, out, NULL);
    strbuf_putc(out, '\n');
    for (size_t i = 0; i < decoder->fields.count; i++)
        write_tree_row(&decoder->edid, &decoder->fields.items[i], out);
    strbuf_putc(out, '\n');
}

static void decode_all(struct decoder *decoder, const char *source, const struct found_edids *found, bool json)
{
    for (size_t i = 0; i < found->count; i++) {
        const struct found_edid *item = &found->items[i];
        strbuf_truncate(&decoder->label, 0);
        source_label(source, found, i, &decoder->label);
        if (*item->note)
            cli_message("%s: %s", decoder->label.data, item->note);
        edid_assign(&decoder->edid, item->bytes, item->size);
        edid_decode(&decoder->edid, &decoder->fields);
        (json ? write_json : write_tree)(decoder, item);
        if (decoder->out.length >= CLI_FLUSH_BYTES)
            cli_flush(&decoder->out);
    }
}

static enum exit_status run(const struct arguments *arguments)
{
    enum exit_status status = EXIT_DONE;
    struct decoder decoder = {0};
    struct catalog catalog = {0};
    struct found_edids found = {0};
    for (size_t i = 0; i < arguments->operand_count && !ferror(stdout); i++) {
        struct error err;
        if (source_read(arguments->operands[i], &catalog, &found, &err))
            decode_all(&decoder, arguments->operands[i], &found, cli_option(arguments, "json"));
        else
            status = cli_fail(EXIT_BAD_INPUT, &err);
    }
    cli_flush(&decoder.out);
    found_edids_free(&found);
    catalog_free(&catalog);
    edid_fields_free(&decoder.fields);
    timings_free(&decoder.timings);
    strbuf_free(&decoder.label);
    strbuf_free(&decoder.out);
    return status;
}

static const struct cli_option options[] = {{"json", NULL, "print one JSON object for each EDID"}, {0}};

const struct subcommand cli_decode = {
    .name = "decode",
    .usage = "[--json] SOURCE...",
    .summary = "Show every field of each EDID, with the key that edit takes",
    .options = options,
    .min_operands = 1,
    .max_operands = SIZE_MAX,
    .run = run,
};
