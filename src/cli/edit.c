#include "cli/edids.h"

#include "panelscope/file.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct editor {
    const struct arguments *arguments;
    struct catalog catalog;
    struct edid original, edid;
};

static bool add_typical_timing(struct editor *editor, struct error *err)
{
    const struct panel *panel;
    struct timing timing;
    if (!cli_choose_panel(editor->arguments, &editor->catalog, &editor->original, &panel) || !panel)
        return error_set(err, "that needs a profile; name one with --panel");
    return panel_typical_timing(panel, &timing, err) && edid_add_timing(&editor->edid, &timing, err);
}

static bool add(struct editor *editor, const char *what, struct error *err)
{
    if (strcmp(what, "typical") == 0 || strcmp(what, "timing typical") == 0)
        return add_typical_timing(editor, err);
    if (text_starts_with(what, "timing ") || text_starts_with(what, "descriptor") || text_starts_with(what, "block"))
        return edid_add(&editor->edid, what, err);
    struct timing timing;
    return timing_parse(what, &timing, err) && edid_add_timing(&editor->edid, &timing, err);
}

/* Decimal, or hex after 0x; never octal. */
static bool parse_integer(const char *text, unsigned long limit, unsigned long *value)
{
    char *end;
    *value = strtoul(text, &end, text[0] == '0' && tolower((unsigned char)text[1]) == 'x' ? 16 : 10);
    return isdigit((unsigned char)*text) && *end == '\0' && *value <= limit;
}

static bool set_byte(struct edid *edid, const char *offset_text, const char *value_text, struct error *err)
{
    unsigned long offset, value;
    if (!parse_integer(offset_text, edid->size - 1, &offset))
        return error_set(err, "the offset must be 0 to 0x%zx", edid->size - 1);
    if (!parse_integer(value_text, UINT8_MAX, &value))
        return error_set(err, "a byte is 0 to 255, or 0x00 to 0xff");
    return edid_set_byte(edid, offset, (uint8_t)value, err);
}

/* "KEY from SOURCE" would need quotes, so the key rides on the verb: copy:identity=old.bin. */
static bool copy_field(struct editor *editor, const char *key, const char *source, struct error *err)
{
    struct edid from;
    return (cli_load_edid(source, &editor->catalog, &from) || error_set(err, "there is nothing to copy from")) &&
           edid_copy_field(&editor->edid, &from, key, err);
}

static bool apply(struct editor *editor, const char *key, const char *value, struct error *err)
{
    static const char copy[] = "copy:";
    if (strcmp(key, "add") == 0)
        return add(editor, value, err);
    if (strcmp(key, "remove") == 0)
        return edid_remove(&editor->edid, value, err);
    if (strcmp(key, "up") == 0 || strcmp(key, "down") == 0)
        return edid_move(&editor->edid, value, *key == 'u' ? -1 : +1, err);
    if (text_starts_with(key, copy))
        return copy_field(editor, key + strlen(copy), value, err);
    if (isdigit((unsigned char)*key))
        return set_byte(&editor->edid, key, value, err);
    return edid_set(&editor->edid, key, value, err);
}

static bool apply_operand(struct editor *editor, const char *operand)
{
    char *key = xstrdup(operand);
    char *value = strchr(key, '=');
    if (value)
        *value++ = '\0';
    struct error err;
    bool ok = value ? apply(editor, key, value, &err) : error_set(&err, "expected KEY=VALUE; decode shows the keys");
    if (!ok)
        cli_message("%s: %s", operand, err.message);
    free(key);
    return ok;
}

static void report(const struct editor *editor, const char *path)
{
    struct strbuf changes = {0};
    if (cli_list_differences(&editor->original, &editor->edid, &changes) == 0)
        cli_message("no byte changed");
    /* Standard output may be carrying the EDID. */
    fputs(strbuf_text(&changes), file_is_stdout(path) ? stderr : stdout);
    strbuf_free(&changes);
    struct error fault;
    if (!edid_is_sound(&editor->edid, &fault))
        cli_message("warning: %s", fault.message);
}

static enum exit_status run(const struct arguments *arguments)
{
    const char *path = cli_option(arguments, "output");
    if (!path) {
        cli_message("say where the result goes with -o FILE; the source is changed only if you name it there");
        return EXIT_BAD_INPUT;
    }
    struct editor editor = {.arguments = arguments};
    bool ok = cli_load_edid(arguments->operands[0], &editor.catalog, &editor.original);
    editor.edid = editor.original;
    for (size_t i = 1; ok && i < arguments->operand_count; i++)
        ok = apply_operand(&editor, arguments->operands[i]);
    ok = ok && cli_save_edid(path, NULL, &editor.edid, NULL);
    if (ok)
        report(&editor, path);
    catalog_free(&editor.catalog);
    return ok ? EXIT_DONE : EXIT_BAD_INPUT;
}

static const struct cli_option options[] = {
    {"output", "FILE", "write it here: as text if the name ends in .hex, .txt, .ihex, .c or .h"},
    {"panel", "ID", "the profile for add=typical"},
    {0},
};

const struct subcommand cli_edit = {
    .name = "edit",
    .usage = "SOURCE [KEY=VALUE | 0xOFFSET=0xBYTE | add=SPEC | remove=KEY | up=KEY | down=KEY | copy:KEY=SOURCE]... "
             "-o FILE",
    .summary = "Change fields, bytes, timings and blocks; checksums follow",
    .options = options,
    .min_operands = 1,
    .max_operands = SIZE_MAX,
    .run = run,
};
