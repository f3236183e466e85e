#include "panelscope/import.h"

#include "cli/cli.h"
#include "panelscope/file.h"

#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

struct output {
    struct strbuf path;
    const void *data;
    size_t size;
};

/* The EDIDs, the profile and a PDF's text. */
struct outputs {
    struct output items[IMPORT_MAX_EDIDS + 2];
    size_t count;
};

static bool import_found_edid(const char *source, const struct found_edids *found, struct import *import,
                              struct error *err)
{
    if (found->count > 1)
        return error_set(err, "%s holds %zu EDIDs; save the panel's own to a file first", source, found->count);
    static struct edid edid;
    edid_assign(&edid, found->items[0].bytes, found->items[0].size);
    struct catalog catalog = {0};
    catalog_load(&catalog);
    bool ok = import_edid(source, &edid, catalog_generic(&catalog, &edid), import, err);
    catalog_free(&catalog);
    return ok;
}

/* A datasheet's text, or else an EDID in any form. */
static bool import_file(const char *source, const struct strbuf *file, struct import *import, struct error *err)
{
    struct strbuf text = {0};
    text_decode(strbuf_text(file), file->length, &text);
    bool ok = import_datasheet(source, strbuf_text(&text), import, err);
    strbuf_free(&text);
    if (ok)
        return true;

    struct found_edids found = {0};
    struct error no_edid;
    if (!forms_read(source, strbuf_text(file), file->length, &found, &no_edid))
        error_format(err, "%s; nor is it an EDID (%s)", err->message, no_edid.message);
    else if (found.items[0].size >= EDID_BLOCK_BYTES || edid_has_header(found.items[0].bytes, found.items[0].size))
        ok = import_found_edid(source, &found, import, err);
    found_edids_free(&found);
    return ok;
}

static bool import_source(const char *source, struct strbuf *pdf_text, struct import *import, struct error *err)
{
    struct strbuf file = {0};
    bool ok = file_read(source, FORMS_MAX_INPUT_BYTES, &file, err);
    if (ok && import_is_pdf(file.data, file.length))
        ok = import_pdf_text(source, file.data, file.length, pdf_text, err) &&
             import_datasheet(source, strbuf_text(pdf_text), import, err);
    else if (ok)
        ok = import_file(source, &file, import, err);
    strbuf_free(&file);
    return ok;
}

static struct strbuf *add_output(struct outputs *outputs, const void *data, size_t size)
{
    struct output *output = &outputs->items[outputs->count++];
    *output = (struct output){.data = data, .size = size};
    return &output->path;
}

static void list_outputs(const char *directory, const struct import *import, const struct strbuf *pdf_text,
                         struct outputs *outputs)
{
    const char *slash = text_ends_with(directory, "/") ? "" : "/";
    for (const struct imported_edid *edid = import->edids; edid < import->edids + import->edid_count; edid++)
        strbuf_printf(add_output(outputs, edid->bytes, edid->size), "%s%s%s%s%s.bin", directory, slash, import->id,
                      *edid->variant ? "-" : "", edid->variant);
    /* The draft's line numbers refer to this text. */
    if (pdf_text->length > 0)
        strbuf_printf(add_output(outputs, pdf_text->data, pdf_text->length), "%s%s%s.txt", directory, slash,
                      import->id);
    strbuf_printf(add_output(outputs, import->profile.data, import->profile.length), "%s%s%s.ini", directory, slash,
                  import->id);
}

static bool would_lose_data(const struct output *output)
{
    struct stat status;
    if (lstat(output->path.data, &status) != 0)
        return false;
    struct strbuf old = {0};
    bool same = S_ISREG(status.st_mode) && file_read(output->path.data, output->size, &old, NULL) &&
                old.length == output->size && memcmp(old.data, output->data, output->size) == 0;
    strbuf_free(&old);
    return !same;
}

static bool write_outputs(const char *directory, struct outputs *outputs, bool force, struct error *err)
{
    for (size_t i = 0; i < outputs->count && !force; i++)
        if (would_lose_data(&outputs->items[i]))
            return error_set(err, "%s exists and differs, so nothing was written; choose another directory or --force",
                             outputs->items[i].path.data);
    if (!directory_create(directory, err))
        return false;
    for (struct output *output = outputs->items; output < outputs->items + outputs->count; output++) {
        if (!file_replace(output->path.data, output->data, output->size, err))
            return false;
        printf("wrote %s\n", text_make_printable(output->path.data));
    }
    return true;
}

static bool save(const struct arguments *arguments, const struct import *import, const struct strbuf *pdf_text,
                 struct error *err)
{
    const char *directory = cli_option(arguments, "output");
    struct outputs outputs = {0};
    list_outputs(directory, import, pdf_text, &outputs);
    bool ok = write_outputs(directory, &outputs, cli_option(arguments, "force") != NULL, err);
    for (size_t i = 0; i < outputs.count; i++)
        strbuf_free(&outputs.items[i].path);
    if (ok)
        printf("The draft has %zu values. To check:\n%s", import->value_count, strbuf_text(&import->findings));
    return ok;
}

static enum exit_status run(const struct arguments *arguments)
{
    const char *directory = cli_option(arguments, "output");
    if (!directory || !*directory) {
        cli_message("import needs -o DIR, the directory for the profile and its EDIDs");
        return EXIT_BAD_INPUT;
    }
    struct import import = {0};
    struct strbuf pdf_text = {0};
    struct error err;
    enum exit_status status;
    if (import_source(arguments->operands[0], &pdf_text, &import, &err) && save(arguments, &import, &pdf_text, &err))
        status = import.edid_unsound ? EXIT_CHECK_FAILED : EXIT_DONE;
    else
        status = cli_fail(EXIT_BAD_INPUT, &err);
    import_free(&import);
    strbuf_free(&pdf_text);
    return status;
}

static const struct cli_option options[] = {
    {"output", "DIR", "write the draft profile and each EDID here"},
    {"force", NULL, "replace files that exist and differ"},
    {0},
};

const struct subcommand cli_import = {
    .name = "import",
    .usage = "[--force] DATASHEET -o DIR",
    .summary = "Draft a profile from a datasheet's text or PDF, or from an EDID",
    .options = options,
    .min_operands = 1,
    .max_operands = 1,
    .run = run,
};
