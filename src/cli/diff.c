#include "cli/batch.h"
#include "cli/edids.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

static enum exit_status read_device(const struct arguments *arguments, const struct target *target, struct edid *edid)
{
    struct batch batch;
    enum exit_status status =
        batch_open(&batch, arguments, &(struct session_options){.target = *target, .no_log = true});
    if (status == EXIT_DONE)
        *edid = session_state(batch.session)->device;
    return batch_close(&batch, status == EXIT_DONE && edid->size == 0 ? EXIT_HARDWARE : status);
}

static enum exit_status load(const struct arguments *arguments, size_t index, struct catalog *catalog,
                             struct edid *edid)
{
    static const char *const kinds[] = {"i2c", "connector", "board", "sim"};
    const char *source = arguments->operands[index];
    size_t length = strcspn(source, ":");
    for (size_t i = 0; i < COUNT_OF(kinds) && source[length] && access(source, F_OK) != 0; i++) {
        struct target target = {0};
        if (length == strlen(kinds[i]) && text_starts_with(source, kinds[i]) &&
            target_set(&target, kinds[i], source + length + 1))
            return read_device(arguments, &target, edid);
    }
    return cli_load_edid(source, catalog, edid) ? EXIT_DONE : EXIT_BAD_INPUT;
}

static enum exit_status compare(const struct edid *before, const struct edid *after)
{
    struct strbuf lines = {0};
    if (cli_list_differences(before, after, &lines) == 0 && !edid_equal(before, after))
        strbuf_printf(&lines, "no field differs, but the bytes do (%zu -> %zu of them)\n", before->size, after->size);
    fputs(strbuf_text(&lines), stdout);
    strbuf_free(&lines);
    return edid_equal(before, after) ? EXIT_DONE : EXIT_CHECK_FAILED;
}

static enum exit_status run(const struct arguments *arguments)
{
    struct catalog catalog = {0};
    struct edid before = {0}, after = {0};
    enum exit_status status = load(arguments, 0, &catalog, &before);
    if (status == EXIT_DONE)
        status = load(arguments, 1, &catalog, &after);
    catalog_free(&catalog);
    return status == EXIT_DONE ? compare(&before, &after) : status;
}

const struct subcommand cli_diff = {
    .name = "diff",
    .usage = "SOURCE SOURCE",
    .summary = "Compare two EDIDs by field: files, panel:ID, i2c:BUS or connector:NAME",
    .min_operands = 2,
    .max_operands = 2,
    .run = run,
};
