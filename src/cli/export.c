#include "panelscope/export.h"

#include "cli/edids.h"
#include "panelscope/check.h"

static bool build_edid(const struct arguments *arguments, struct catalog *catalog, struct edid *edid)
{
    const struct panel *panel;
    if (!cli_choose_panel(arguments, catalog, NULL, &panel))
        return false;
    struct error err;
    bool ok = panel ? panel_build_edid(panel, edid, &err) : error_set(&err, "name a SOURCE, or a profile with --panel");
    if (!ok)
        cli_message("%s", err.message);
    return ok;
}

static void warn_of_timing(const struct edid *edid, const struct panel *panel)
{
    struct checks checks = {0};
    check_run(panel, &(struct evidence){.edid = edid}, &checks);
    for (size_t i = 0; i < checks.totals[VERDICT_FAIL]; i++)
        if (text_starts_with(checks.items[i].id, "timing."))
            cli_message("warning: the EDID's timing is used, but breaks the profile: %s", checks.items[i].message);
    checks_free(&checks);
}

static void warn_of_doubts(const struct edid *edid, const struct panel *panel, bool describes)
{
    struct error fault;
    if (!edid_is_sound(edid, &fault))
        cli_message("warning: %s", fault.message);
    if (describes && !panel)
        cli_message("no profile matches, so the output has no delays; name one with --panel");
    if (describes && panel && panel->variant_count > 0 && panel_identify(panel, edid).match < MATCH_DAMAGED)
        cli_message("warning: this is not the EDID of %s, whose limits are used", panel->id);
    if (describes && panel)
        warn_of_timing(edid, panel);
}

static bool export(const struct arguments *arguments, const char *format, const char *path, struct catalog *catalog)
{
    struct edid edid;
    if (arguments->operand_count > 0 ? !cli_load_edid(arguments->operands[0], catalog, &edid)
                                     : !build_edid(arguments, catalog, &edid))
        return false;
    bool describes = export_uses_profile(format);
    const struct panel *panel = NULL;
    if ((describes || cli_option(arguments, "panel")) && !cli_choose_panel(arguments, catalog, &edid, &panel))
        return false;
    if (!cli_save_edid(path ? path : "-", format, &edid, panel))
        return false;
    warn_of_doubts(&edid, panel, describes);
    return true;
}

static enum exit_status run(const struct arguments *arguments)
{
    const char *format = cli_option(arguments, "format"), *path = cli_option(arguments, "output");
    if (!format && !path) {
        cli_message("choose a format with --format; export --help lists them");
        return EXIT_BAD_INPUT;
    }
    if (!format)
        format = text_ends_with(path, ".dts") ? "dts" : export_format_for_path(path);
    struct catalog catalog = {0};
    bool ok = export(arguments, format, path, &catalog);
    catalog_free(&catalog);
    return ok ? EXIT_DONE : EXIT_BAD_INPUT;
}

static const struct cli_option options[] = {
    {"format", "FORMAT", "bin, hex, ihex, c, modeline, dts, panel-simple or panel-edp"},
    {"panel", "ID", "use this profile; without a SOURCE, also its EDID"},
    {"output", "FILE", "write here, not to standard output"},
    {0},
};

const struct subcommand cli_export = {
    .name = "export",
    .usage = "--format FORMAT [--panel ID] [SOURCE] [-o FILE]",
    .summary = "Write an EDID as bytes, a modeline, a device tree or a kernel table",
    .options = options,
    .max_operands = 1,
    .run = run,
};
