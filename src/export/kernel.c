/* Entries for drivers/gpu/drm/panel/panel-simple.c and panel-edp.c, in the kernel's style. */
#include "export/formats.h"

struct member {
    const char *name;
    enum delay_id delay;
};

static const struct member simple_delays[] = {
    {"prepare", DELAY_PREPARE}, {"enable", DELAY_ENABLE}, {"disable", DELAY_DISABLE}, {"unprepare", DELAY_UNPREPARE}};
static const struct member edp_delays[] = {{"hpd_absent", DELAY_HPD_ABSENT},
                                           {"enable", DELAY_ENABLE},
                                           {"disable", DELAY_DISABLE},
                                           {"unprepare", DELAY_UNPREPARE}};

static void write_delays(const struct facts *facts, const struct member *members, size_t count, const char *indent,
                         struct strbuf *out)
{
    struct strbuf basis = {0};
    for (size_t i = 0; i < count; i++) {
        unsigned wait_ms;
        const char *missing = facts->panel ? "the profile gives no limit" : "unknown: fill in";
        bool known = delay_find(facts, members[i].delay, &wait_ms, &basis);
        strbuf_printf(out, "%s.%s = %u, /* %s */\n", indent, members[i].name, wait_ms, known ? basis.data : missing);
    }
    strbuf_free(&basis);
}

static void write_axis(char letter, struct axis axis, struct strbuf *out)
{
    strbuf_printf(out, "\t.%cdisplay = %d,\n", letter, axis.active);
    strbuf_printf(out, "\t.%csync_start = %d + %d,\n", letter, axis.active, axis.front);
    strbuf_printf(out, "\t.%csync_end = %d + %d + %d,\n", letter, axis.active, axis.front, axis.sync);
    strbuf_printf(out, "\t.%ctotal = %d + %d + %d + %d,\n", letter, axis.active, axis.front, axis.sync, axis.back);
}

static void write_mode(const struct facts *facts, struct strbuf *out)
{
    const struct timing *timing = facts->preferred;
    strbuf_printf(out, "static const struct drm_display_mode %s_mode = {\n", facts->symbol);
    strbuf_printf(out, "\t.clock = %u,\n", timing->pixel_clock_khz);
    write_axis('h', timing_horizontal(timing), out);
    write_axis('v', timing_vertical(timing), out);
    strbuf_printf(out, "\t.flags = DRM_MODE_FLAG_%cHSYNC | DRM_MODE_FLAG_%cVSYNC%s,\n};\n\n",
                  timing->hsync_positive ? 'P' : 'N', timing->vsync_positive ? 'P' : 'N',
                  timing->interlaced ? " | DRM_MODE_FLAG_INTERLACE" : "");
}

static void write_description(const struct facts *facts, struct strbuf *out)
{
    strbuf_printf(out, "static const struct panel_desc %s = {\n", facts->symbol);
    strbuf_printf(out, "\t.modes = &%s_mode,\n\t.num_modes = 1,\n", facts->symbol);
    strbuf_printf(out, "\t.bpc = %u,\n", facts->is_edp ? facts->bits_per_color : facts->mapping->bits_per_color);
    strbuf_printf(out, "\t.size = {\n\t\t.width = %d,\n\t\t.height = %d,\n\t},\n", facts->width_mm, facts->height_mm);
    strbuf_puts(out, "\t.delay = {\n");
    write_delays(facts, simple_delays, COUNT_OF(simple_delays), "\t\t", out);
    strbuf_puts(out, "\t},\n");
    if (!facts->is_edp)
        strbuf_printf(out, "\t.bus_format = %s,\n", facts->mapping->bus_format);
    strbuf_printf(out, "\t.connector_type = DRM_MODE_CONNECTOR_%s,\n};\n\n", facts->is_edp ? "eDP" : "LVDS");
}

bool export_panel_simple(const struct facts *facts, struct strbuf *out, struct error *err)
{
    if (!timing_is_drivable(facts->preferred, err))
        return false;
    strbuf_puts(out, "/*\n");
    facts_write_origin(facts, out);
    strbuf_puts(out, " * For drivers/gpu/drm/panel/panel-simple.c.\n");
    if (facts->is_edp)
        strbuf_puts(out, " * This is an eDP panel: current kernels want it in panel-edp.c instead.\n");
    else if (facts->channels > 1)
        strbuf_puts(out, " * The mode is for both LVDS channels together; the device tree gives each a port.\n");
    if (facts->panel)
        strbuf_puts(out, " * The driver does not define its delays by datasheet intervals: that match is assumed.\n");
    strbuf_puts(out, " */\n");
    write_mode(facts, out);
    write_description(facts, out);
    strbuf_printf(out, "/*\n * In platform_of_match[]:\n *\t{ .compatible = \"%s\", .data = &%s },\n */\n",
                  facts->compatible, facts->symbol);
    return true;
}

bool export_panel_edp(const struct facts *facts, struct strbuf *out, struct error *err)
{
    (void)err;
    strbuf_puts(out, "/*\n");
    facts_write_origin(facts, out);
    strbuf_puts(out, " * For drivers/gpu/drm/panel/panel-edp.c.\n");
    if (!facts->is_edp)
        strbuf_puts(out, " * This is an LVDS panel: that driver reaches it only through an eDP bridge.\n");
    strbuf_printf(out, " */\nstatic const struct panel_delay %s_delay = {\n", facts->symbol);
    write_delays(facts, edp_delays, COUNT_OF(edp_delays), "\t", out);
    strbuf_printf(out,
                  "};\n\n/*\n * In edp_panels[], which is sorted by vendor and product:\n"
                  " *\tEDP_PANEL_ENTRY('%c', '%c', '%c', 0x%04x, &%s_delay, \"%s\"),\n */\n",
                  facts->vendor[0], facts->vendor[1], facts->vendor[2], facts->product, facts->symbol, facts->model);
    return true;
}
