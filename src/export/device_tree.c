/* A tree that dtc compiles as it stands, after the bindings panel-lvds, panel-edp and pwm-backlight. */
#include "export/formats.h"

#include <math.h>

/* Brightness levels are in thousandths of the period. */
#define FULL_LEVEL 1000
#define MAX_SUPPLY_V 1000

/* The typical value, or else the middle of the range. NAN if the row gives neither. */
static double usual_value(const struct limit *limit)
{
    return !limit ? NAN : isnan(limit->typ) ? (limit->min + limit->max) / 2 : limit->typ;
}

static void write_cited(const char *property, const char *before, long value, const char *after,
                        const struct limit *limit, struct strbuf *out)
{
    strbuf_printf(out, "\t\t%s = <%s%ld%s>; /* ", property, before, value, after);
    facts_cite(limit, out);
    strbuf_puts(out, " */\n");
}

static void write_delay(const struct facts *facts, const char *indent, const char *property, enum delay_id delay,
                        struct strbuf *out)
{
    struct strbuf basis = {0};
    unsigned wait_ms;
    if (delay_find(facts, delay, &wait_ms, &basis))
        strbuf_printf(out, "%s%s = <%u>; /* %s */\n", indent, property, wait_ms, basis.data);
    strbuf_free(&basis);
}

static void write_regulator(const char *name, const struct limit *limit, struct strbuf *out)
{
    strbuf_printf(out, "\tpanel_%s: regulator-panel-%s {\n\t\tcompatible = \"regulator-fixed\";\n", name, name);
    strbuf_printf(out, "\t\tregulator-name = \"panel-%s\";\n", name);
    double volts = usual_value(limit);
    if (volts > 0 && volts < MAX_SUPPLY_V) {
        write_cited("regulator-min-microvolt", "", lround(volts * 1e6), "", limit, out);
        write_cited("regulator-max-microvolt", "", lround(volts * 1e6), "", limit, out);
    }
}

static void write_panel_supply(const struct facts *facts, struct strbuf *out)
{
    write_regulator("vdd", panel_limit(facts->panel, "supply.vdd"), out);
    /* panel-lvds has no delays, but the regulator can keep the two that concern the supply. */
    static const struct {
        const char *property;
        enum delay_id delay;
    } waits[] = {{"startup-delay-us", DELAY_PREPARE}, {"off-on-delay-us", DELAY_UNPREPARE}};
    struct strbuf basis = {0};
    unsigned wait_ms;
    for (size_t i = 0; i < COUNT_OF(waits) && !facts->is_edp; i++)
        if (delay_find(facts, waits[i].delay, &wait_ms, &basis))
            strbuf_printf(out, "\t\t%s = <%u>; /* %s */\n", waits[i].property, wait_ms * 1000, basis.data);
    strbuf_free(&basis);
    strbuf_puts(out, "\t};\n\n");
}

/* False where the profile has no PWM input. */
static bool write_backlight(const struct facts *facts, struct strbuf *out)
{
    const struct limit *frequency = panel_limit(facts->panel, "pwm.frequency");
    const struct limit *duty = panel_limit(facts->panel, "pwm.duty");
    if (!(usual_value(frequency) >= 1)) {
        strbuf_printf(out, "\t/* No backlight node: %s. */\n\n",
                      facts->panel && facts->panel->smbus_inverter ? "the lamp's inverter is controlled over SMBus"
                                                                   : "no profile gives a PWM frequency");
        return false;
    }
    write_regulator("vled", panel_limit(facts->panel, "led.vled"), out);
    strbuf_puts(out, "\t};\n\n\t/* Stands for the board's PWM controller. */\n"
                     "\tpanel_pwm: pwm {\n\t\t#pwm-cells = <3>;\n\t};\n\n"
                     "\tpanel_backlight: backlight {\n\t\tcompatible = \"pwm-backlight\";\n"
                     "\t\tpower-supply = <&panel_vled>;\n");
    write_cited("pwms", "&panel_pwm 0 ", lround(NS_PER_S / usual_value(frequency)), " 0", frequency, out);
    if (duty && duty->min > 0 && duty->min < 99) {
        long lowest = lround(ceil(duty->min * FULL_LEVEL / 100));
        write_cited("brightness-levels", "", lowest, " 1000", duty, out);
        strbuf_printf(out, "\t\tnum-interpolated-steps = <%ld>;\n\t\tdefault-brightness-level = <%ld>;\n",
                      FULL_LEVEL - lowest, (FULL_LEVEL - lowest) / 2);
    }
    write_delay(facts, "\t\t", "post-pwm-on-delay-ms", DELAY_PWM_ON, out);
    write_delay(facts, "\t\t", "pwm-off-delay-ms", DELAY_PWM_OFF, out);
    strbuf_puts(out, "\t};\n\n");
    return true;
}

static void write_axis(char letter, struct axis axis, bool sync_positive, struct strbuf *out)
{
    strbuf_printf(out, "\t\t\t%cactive = <%d>;\n", letter, axis.active);
    strbuf_printf(out, "\t\t\t%cfront-porch = <%d>;\n", letter, axis.front);
    strbuf_printf(out, "\t\t\t%csync-len = <%d>;\n", letter, axis.sync);
    strbuf_printf(out, "\t\t\t%cback-porch = <%d>;\n", letter, axis.back);
    strbuf_printf(out, "\t\t\t%csync-active = <%d>;\n", letter, sync_positive);
}

static void write_timing(const struct timing *timing, struct strbuf *out)
{
    strbuf_printf(out, "\t\tpanel-timing {\n\t\t\tclock-frequency = <%u>;\n", timing->pixel_clock_khz * 1000);
    write_axis('h', timing_horizontal(timing), timing->hsync_positive, out);
    write_axis('v', timing_vertical(timing), timing->vsync_positive, out);
    strbuf_printf(out, "%s\t\t};\n\n", timing->interlaced ? "\t\t\tinterlaced;\n" : "");
}

static void write_dual_ports(struct strbuf *out)
{
    static const char *const pixels[] = {"odd", "even"};
    strbuf_puts(out, "\t\tports {\n\t\t\t#address-cells = <1>;\n\t\t\t#size-cells = <0>;\n");
    for (size_t i = 0; i < COUNT_OF(pixels); i++)
        strbuf_printf(out,
                      "\n\t\t\tport@%zu {\n\t\t\t\treg = <%zu>;\n\t\t\t\tdual-lvds-%s-pixels;\n\n"
                      "\t\t\t\tpanel_in_%s: endpoint {\n\t\t\t\t};\n\t\t\t};\n",
                      i, i, pixels[i], pixels[i]);
    strbuf_puts(out, "\t\t};\n");
}

static void write_lvds_panel(const struct facts *facts, bool has_backlight, struct strbuf *out)
{
    struct strbuf basis = {0};
    unsigned wait_ms;
    if (delay_find(facts, DELAY_ENABLE, &wait_ms, &basis))
        strbuf_printf(out, "\t/* panel-lvds does not wait: keep the backlight off for %u ms of video, %s. */\n",
                      wait_ms, basis.data);
    strbuf_free(&basis);
    strbuf_printf(out, "\tpanel {\n\t\tcompatible = \"%s\", \"panel-lvds\";\n", facts->compatible);
    strbuf_printf(out, "\t\tpower-supply = <&panel_vdd>;\n%s",
                  has_backlight ? "\t\tbacklight = <&panel_backlight>;\n" : "");
    strbuf_printf(out, "\t\tdata-mapping = \"%s\";%s\n", facts->mapping->name,
                  facts->link_assumed ? " /* assumed */" : "");
    strbuf_printf(out, "\t\twidth-mm = <%d>;\n\t\theight-mm = <%d>;\n\n", facts->width_mm, facts->height_mm);
    write_timing(facts->preferred, out);
    if (facts->channels > 1)
        write_dual_ports(out);
    else
        strbuf_puts(out, "\t\tport {\n\t\t\tpanel_in: endpoint {\n\t\t\t};\n\t\t};\n");
    strbuf_puts(out, "\t};\n");
}

static void write_edp_panel(const struct facts *facts, bool has_backlight, struct strbuf *out)
{
    const struct timing *timing = facts->preferred;
    strbuf_printf(
        out,
        "\t/* Belongs in the node of the eDP controller. The driver reads the mode, %dx%d, from the EDID. */\n"
        "\taux-bus {\n\t\tpanel {\n\t\t\tcompatible = \"edp-panel\";\n\t\t\tpower-supply = <&panel_vdd>;\n%s",
        timing->hactive, timing->vactive, has_backlight ? "\t\t\tbacklight = <&panel_backlight>;\n" : "");
    write_delay(facts, "\t\t\t", "hpd-absent-delay-ms", DELAY_HPD_ABSENT, out);
    strbuf_puts(out, "\n\t\t\tport {\n\t\t\t\tpanel_in: endpoint {\n\t\t\t\t};\n\t\t\t};\n\t\t};\n\t};\n");
}

bool export_device_tree(const struct facts *facts, struct strbuf *out, struct error *err)
{
    if (!facts->is_edp && !timing_is_drivable(facts->preferred, err))
        return false;
    if (!facts->is_edp && facts->preferred->pixel_clock_khz > UINT32_MAX / 1000)
        return error_set(err, "the pixel clock of %s does not fit a device-tree cell", facts->preferred->origin);
    strbuf_puts(out, "/dts-v1/;\n\n/*\n");
    facts_write_origin(facts, out);
    strbuf_puts(out,
                " * Copy the nodes into the board's tree, and add its GPIOs and each remote-endpoint.\n */\n/ {\n");
    write_panel_supply(facts, out);
    bool has_backlight = write_backlight(facts, out);
    (facts->is_edp ? write_edp_panel : write_lvds_panel)(facts, has_backlight, out);
    strbuf_puts(out, "};\n");
    return true;
}
