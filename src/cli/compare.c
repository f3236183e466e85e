#include "cli/cli.h"

#include <stdio.h>

static enum exit_status print_comparison(const struct panel *original, const struct panel *candidate)
{
    struct strbuf text = {0};
    bool can_replace = panel_compare(original, candidate, &text);
    fputs(strbuf_text(&text), stdout);
    strbuf_free(&text);
    return can_replace ? EXIT_DONE : EXIT_CHECK_FAILED;
}

static enum exit_status run(const struct arguments *arguments)
{
    struct catalog catalog = {0};
    struct error err;
    const struct panel *original = catalog_find(&catalog, arguments->operands[0], &err);
    const struct panel *candidate = original ? catalog_find(&catalog, arguments->operands[1], &err) : NULL;
    enum exit_status status = candidate ? print_comparison(original, candidate) : cli_fail(EXIT_BAD_INPUT, &err);
    catalog_free(&catalog);
    return status;
}

const struct subcommand cli_compare = {
    .name = "compare",
    .usage = "ORIGINAL REPLACEMENT",
    .summary = "Say whether the second panel can replace the first",
    .min_operands = 2,
    .max_operands = 2,
    .run = run,
};
