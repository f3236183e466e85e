/* The EDID's detailed timings against the datasheet's timing table. */
#include "check/judge.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#define MAX_MODES 32
/* Where a datasheet gives only a typical value. 50 Hz for 60 is usual, and within this. */
#define FAR_FROM_TYPICAL 0.25

struct mode_value {
    const char *limit, *field;
    double value, tolerance;
    bool per_channel;
};

static struct check *judge_value(struct judge *judge, const struct timing *timing, const struct limit *row,
                                 const struct mode_value *value, bool is_first)
{
    char id[EDID_KEY_SIZE + 32], label[EDID_KEY_SIZE + 64], field[EDID_KEY_SIZE];
    struct limit limit = *row;
    if (!is_first) {
        snprintf(id, sizeof id, "%s.%s", limit.key, timing->origin);
        snprintf(label, sizeof label, "%s %s", timing->origin, limit.label);
        limit.key = id;
        limit.label = label;
    }
    /* A panel has the pixels that it has, even where they are printed as typical. */
    if (text_ends_with(value->field, "active") && !limit_has_bounds(&limit))
        limit.min = limit.max = limit.typ;

    unsigned channels = value->per_channel ? panel_pixels_per_clock(judge->panel) : 1;
    struct observation observation = observed(value->value / channels, "EDID");
    observation.tolerance = value->tolerance / channels;
    struct check *check = judge_limit(judge, &limit, &observation);
    if (channels > 1)
        check_append(check, " per channel; %g for all %u", value->value, channels);
    if (check->verdict == VERDICT_FAIL && (!timing->preferred || strcmp(value->limit, "timing.refresh_flicker") == 0))
        check->verdict = VERDICT_WARN;
    if (is_first && !limit_has_bounds(&limit) && fabs(observation.usual / limit.typ - 1) > FAR_FROM_TYPICAL) {
        check->verdict = VERDICT_WARN;
        check_append(check, "; far from typical");
        check_advise(check, advice_for_limit(value->limit));
    }
    snprintf(field, sizeof field, "%s.%s", timing->origin, value->field);
    check_point_at(check, SUBJECT_FIELD, field);
    return check;
}

static void judge_mode(struct judge *judge, const struct timing *timing, bool is_first)
{
    const struct limit *refresh = panel_limit(judge->panel, "timing.refresh");
    double htotal = timing_htotal(timing), vtotal = timing_vtotal(timing);
    double refresh_hz = timing_refresh_hz(timing);
    double step_hz = refresh_hz * timing->clock_step_khz / fmax(timing->pixel_clock_khz, 1);
    const struct mode_value values[] = {
        {"timing.clock", "pixel_clock_khz", timing->pixel_clock_khz / 1000.0, timing->clock_step_khz / 2000.0, true},
        {"timing.refresh", "refresh_hz", refresh_hz, step_hz, false},
        {"timing.refresh_flicker", "refresh_hz", refresh_hz, step_hz, false},
        {"timing.hactive", "hactive", timing->hactive, 0, true},
        {"timing.htotal", "htotal", htotal, 0, true},
        {"timing.hblank", "hblank", htotal - timing->hactive, 0, true},
        {"timing.vactive", "vactive", timing->vactive, 0, false},
        {"timing.vtotal", "vtotal", vtotal, 0, false},
        {"timing.vblank", "vblank", vtotal - timing->vactive, 0, false},
        {"timing.blanking_clock", "htotal", htotal * vtotal * (refresh ? refresh->typ : NAN) / 1e6, 0, true},
    };
    size_t before = judge->checks->count;
    bool judged = false;
    for (size_t i = 0; i < COUNT_OF(values); i++) {
        const struct limit *row = panel_limit(judge->panel, values[i].limit);
        if (!row || isnan(values[i].value))
            continue;
        judged = true;
        /* Of a further mode, only what is wrong gets a line. */
        if (judge_value(judge, timing, row, &values[i], is_first)->verdict == VERDICT_PASS && !is_first)
            judge->checks->count--;
    }
    if (!judged || judge->checks->count > before)
        return;
    char id[EDID_KEY_SIZE + 8];
    snprintf(id, sizeof id, "timing.%s", timing->origin);
    check_point_at(judge_add(judge, id, VERDICT_PASS, "EDID", "%s, %dx%d at %.2f Hz, is within the timing table",
                             timing->origin, timing->hactive, timing->vactive, refresh_hz),
                   SUBJECT_FIELD, timing->origin);
}

void judge_modes(struct judge *judge, const struct timings *timings)
{
    for (size_t i = 0; judge->panel && i < timings->count && i < MAX_MODES; i++)
        judge_mode(judge, &timings->items[i], i == 0);
    for (size_t i = 0; judge->panel && timings->count == 0 && i < judge->panel->limit_count; i++)
        if (text_starts_with(judge->panel->limits[i].key, "timing.") && limit_has_bounds(&judge->panel->limits[i]))
            check_point_at(judge_unmeasured(judge, &judge->panel->limits[i], "needs an EDID with a timing"),
                           SUBJECT_FIELD, "dtd1");
}
