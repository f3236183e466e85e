/* A timing and an EDID from a profile's typical values. */
#include "panelscope/panel.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

/* What any timing encoding can hold. */
#define LARGEST_COUNT 65535
#define LARGEST_CLOCK_KHZ 1e7

/* CVT's reduced blanking, for a datasheet that gives only the whole blanking. */
enum { USUAL_HFRONT = 48, USUAL_HSYNC = 32, USUAL_VFRONT = 3, USUAL_VSYNC = 6 };

/* NAN if there is none. */
static double typical(const struct panel *panel, const char *key)
{
    const struct limit *limit = panel_limit(panel, key);
    return !limit ? NAN : limit->min == limit->max ? limit->min : limit->typ;
}

struct axis {
    int active, front, sync, back;
};

/* Keeps the wanted front porch and sync if they fit, and otherwise shares the blanking out. */
static bool read_axis(const struct panel *panel, char letter, unsigned factor, struct axis *axis, struct error *err)
{
    char keys[3][24];
    snprintf(keys[0], sizeof keys[0], "timing.%cactive", letter);
    snprintf(keys[1], sizeof keys[1], "timing.%ctotal", letter);
    snprintf(keys[2], sizeof keys[2], "timing.%cblank", letter);
    double active = typical(panel, keys[0]) * factor;
    double total = typical(panel, keys[1]) * factor;
    double blank = isnan(total) ? typical(panel, keys[2]) * factor : total - active;
    if (isnan(active) || isnan(blank))
        return error_set(err, "the profile %s has no typical %s", panel->id, keys[isnan(active) ? 0 : 1]);
    if (active < 1 || blank < 3 || active + blank > LARGEST_COUNT)
        return error_set(err, "the typical %s and %s of %s make no timing", keys[0], keys[1], panel->id);

    int blanking = (int)lround(blank);
    if (axis->front + axis->sync >= blanking) {
        int step = blanking >= 3 * (int)factor ? (int)factor : 1;
        axis->front = axis->sync = blanking / 3 / step * step;
    }
    axis->active = (int)lround(active);
    axis->back = blanking - axis->front - axis->sync;
    return true;
}

/* The sync pulses, which the timing table leaves open, come from the reference EDID where there is one. */
static struct timing sync_pattern(const struct panel *panel)
{
    struct timing timing = {.hfront = USUAL_HFRONT, .hsync = USUAL_HSYNC, .vfront = USUAL_VFRONT, .vsync = USUAL_VSYNC};
    if (panel->variant_count == 0)
        return timing;
    struct edid reference;
    struct timings timings = {0};
    edid_assign(&reference, panel->variants[0].bytes, panel->variants[0].size);
    edid_timings(&reference, &timings);
    if (timings.count > 0)
        timing = timings.items[0];
    timings_free(&timings);
    return timing;
}

static int size_mm(const struct panel *panel, const char *key, int otherwise)
{
    double size = typical(panel, key);
    return size > 0 && size <= LARGEST_COUNT ? (int)lround(size) : otherwise;
}

bool panel_typical_timing(const struct panel *panel, struct timing *timing, struct error *err)
{
    unsigned factor = panel_pixels_per_clock(panel);
    struct timing pattern = sync_pattern(panel);
    struct axis h = {.front = pattern.hfront, .sync = pattern.hsync};
    struct axis v = {.front = pattern.vfront, .sync = pattern.vsync};
    if (!read_axis(panel, 'h', factor, &h, err) || !read_axis(panel, 'v', 1, &v, err))
        return false;
    *timing = (struct timing){
        .origin = "profile",
        .clock_step_khz = 1,
        .hactive = h.active,
        .hfront = h.front,
        .hsync = h.sync,
        .hback = h.back,
        .vactive = v.active,
        .vfront = v.front,
        .vsync = v.sync,
        .vback = v.back,
        .width_mm = size_mm(panel, "geometry.active_width", pattern.width_mm),
        .height_mm = size_mm(panel, "geometry.active_height", pattern.height_mm),
        .hsync_positive = pattern.hsync_positive,
        .vsync_positive = pattern.vsync_positive,
        .preferred = true,
    };
    double clock_khz = typical(panel, "timing.clock") * factor * 1000;
    if (isnan(clock_khz))
        clock_khz = typical(panel, "timing.refresh") * timing_htotal(timing) * timing_vtotal(timing) / 1000;
    if (!(clock_khz >= 1 && clock_khz <= LARGEST_CLOCK_KHZ))
        return error_set(err, "the profile %s has no usable typical timing.clock or timing.refresh", panel->id);
    timing->pixel_clock_khz = (uint32_t)lround(clock_khz);
    return true;
}

/* A value that the profile lacks leaves the field as it is. */
static bool set_number(struct edid *edid, const char *key, double value, struct error *err)
{
    char text[32];
    snprintf(text, sizeof text, "%g", value);
    return !(value > 0) || edid_set(edid, key, text, err);
}

static bool set_identity(const struct panel *panel, struct edid *edid, struct error *err)
{
    char vendor[4];
    char product[8];
    TEXT_COPY(vendor, panel->edid_id);
    snprintf(product, sizeof product, "0x%s", panel->edid_id + strlen(vendor));
    if (*vendor && !(edid_set(edid, "vendor", vendor, err) && edid_set(edid, "product", product, err)))
        return false;

    const int name_bytes = 13;
    char descriptor[40];
    snprintf(descriptor, sizeof descriptor, "descriptor name %.*s", name_bytes, panel->model);
    return edid_add(edid, descriptor, err);
}

static bool set_colors(const struct panel *panel, struct edid *edid, struct error *err)
{
    static const char *const points[] = {"red_x",  "red_y",  "green_x", "green_y",
                                         "blue_x", "blue_y", "white_x", "white_y"};
    for (size_t i = 0; i < COUNT_OF(points); i++) {
        char limit_key[24];
        char field_key[24];
        snprintf(limit_key, sizeof limit_key, "optical.%s", points[i]);
        snprintf(field_key, sizeof field_key, "color.%s", points[i]);
        if (!set_number(edid, field_key, typical(panel, limit_key), err))
            return false;
    }
    return true;
}

bool panel_build_edid(const struct panel *panel, struct edid *edid, struct error *err)
{
    if (panel->variant_count > 0) {
        edid_assign(edid, panel->variants[0].bytes, panel->variants[0].size);
        return true;
    }
    struct timing timing;
    if (!panel_typical_timing(panel, &timing, err))
        return false;
    edid_init(edid);
    bool ok = edid_add_timing(edid, &timing, err) && set_identity(panel, edid, err) && set_colors(panel, edid, err) &&
              set_number(edid, "width_cm", round(timing.width_mm / 10.0), err) &&
              set_number(edid, "height_cm", round(timing.height_mm / 10.0), err) &&
              set_number(edid, "input.bit_depth", panel->bits_per_color, err) &&
              (panel->interface != INTERFACE_EDP || edid_set(edid, "input.interface", "DisplayPort", err));
    return ok || error_prefix(err, "cannot build an EDID from %s", panel->id);
}
