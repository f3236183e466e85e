#include "cli/cli.h"

#include <stdio.h>

static void print_pinout(const struct panel *panel)
{
    struct strbuf text = {0};
    panel_describe_pins(panel, &text);
    strbuf_putc(&text, '\n');
    panel_describe_link(panel, &text);
    fputs(strbuf_text(&text), stdout);
    strbuf_free(&text);
}

static enum exit_status run(const struct arguments *arguments)
{
    struct catalog catalog = {0};
    struct error err;
    const struct panel *panel = catalog_find(&catalog, arguments->operands[0], &err);
    if (panel)
        print_pinout(panel);
    catalog_free(&catalog);
    return panel ? EXIT_DONE : cli_fail(EXIT_BAD_INPUT, &err);
}

const struct subcommand cli_pinout = {
    .name = "pinout",
    .usage = "PANEL",
    .summary = "Show a panel's pins, LVDS bit mapping and timing per channel",
    .min_operands = 1,
    .max_operands = 1,
    .run = run,
};
