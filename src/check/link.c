/* An eDP link: its registers in words, and whether it can carry the mode. Register names follow Linux's drm_dp.h. */
#include "check/judge.h"

#include <math.h>

#define RATE_STEP_MBPS 270
#define LANE_COUNT_MASK 0x1f
#define LANE_TRAINED 0x7
#define MAX_LANES 4
/* 8b/10b coding. */
#define PAYLOAD_RATIO 0.8
#define ORIGIN "DPCD"

static unsigned lane_status(const struct dpcd *dpcd, unsigned lane)
{
    return (unsigned)dpcd->status[lane / 2] >> (4 * (lane % 2)) & 0xf;
}

struct dpcd_link dpcd_link(const struct dpcd *dpcd)
{
    struct dpcd_link link = {
        .max_rate_mbps = dpcd->receiver[1] * (unsigned)RATE_STEP_MBPS,
        .rate_mbps = dpcd->link[0] * (unsigned)RATE_STEP_MBPS,
        .max_lanes = dpcd->receiver[2] & LANE_COUNT_MASK,
        .lanes = dpcd->link[1] & LANE_COUNT_MASK,
        .aligned = dpcd->status[2] & 1,
    };
    for (unsigned lane = 0; lane < link.lanes && lane < MAX_LANES; lane++)
        link.lanes_trained += (lane_status(dpcd, lane) & LANE_TRAINED) == LANE_TRAINED;
    return link;
}

static void list_bits(unsigned bits, const char *const *names, size_t count, struct strbuf *out)
{
    const char *separator = " ";
    for (size_t bit = 0; bit < count; bit++) {
        if (bits >> bit & 1 && names[bit]) {
            strbuf_printf(out, "%s%s", separator, names[bit]);
            separator = ", ";
        }
    }
    strbuf_puts(out, *separator == ' ' ? " none\n" : "\n");
}

void dpcd_describe(const struct dpcd *dpcd, struct strbuf *out)
{
    static const char *const stages[] = {"clock", "equalised", "symbol lock"};
    static const char *const controls[] = {"PWM pin", "AUX level", "16 bits", NULL, NULL, "AUX frequency"};
    const struct dpcd_link link = dpcd_link(dpcd);
    strbuf_printf(out, "Link: %u x %.2f Gb/s of %u x %.2f, %s\n", link.lanes, link.rate_mbps / 1000.0, link.max_lanes,
                  link.max_rate_mbps / 1000.0, link.aligned ? "aligned" : "not aligned");
    for (unsigned lane = 0; lane < link.lanes && lane < MAX_LANES; lane++) {
        strbuf_printf(out, "Lane %u:", lane);
        list_bits(lane_status(dpcd, lane), stages, COUNT_OF(stages), out);
    }
    strbuf_puts(out, "Backlight by:");
    list_bits(dpcd->edp[2], controls, COUNT_OF(controls), out);
}

static unsigned bits_per_color(const struct judge *judge)
{
    const uint8_t *base = judge->evidence->edid->bytes;
    unsigned code = base[0x13] >= 4 ? base[0x14] >> 4 & 7U : 0;
    return judge->panel && judge->panel->bits_per_color ? judge->panel->bits_per_color
           : code >= 1 && code <= 6                     ? 4 + 2 * code
                                                        : 6;
}

static void judge_bandwidth(struct judge *judge, const struct dpcd_link *link, const struct timing *timing)
{
    /* From eDP 1.4 the rate may be chosen from a table instead, and then reads as 0. */
    bool known = link->rate_mbps > 0 && link->lanes > 0;
    double capacity_mbps =
        PAYLOAD_RATIO * (known ? link->rate_mbps * link->lanes : link->max_rate_mbps * link->max_lanes);
    const struct limit limit = {
        "link.bandwidth", "the mode needs", NAN, NAN, capacity_mbps > 0 ? capacity_mbps : NAN, "Mb/s", "", "", false};
    const struct observation needed =
        observed(round(timing->pixel_clock_khz / 1000.0 * 3 * bits_per_color(judge)), ORIGIN);
    struct check *check = judge_limit(judge, &limit, &needed);
    check_append(check, " at %u bits a colour, uncompressed%s", bits_per_color(judge),
                 known ? "" : "; the link's present rate is unknown");
    if (!known && check->verdict == VERDICT_PASS)
        check->verdict = VERDICT_UNMEASURED;
    check_advise(
        check,
        "The panel stays black or flickers. Train more lanes or a higher rate, or lower the clock or the depth.");
}

void judge_link(struct judge *judge, const struct timings *timings)
{
    if (!judge->evidence->dpcd)
        return;
    const struct dpcd_link link = dpcd_link(judge->evidence->dpcd);
    bool trained = link.lanes_trained == link.lanes && link.aligned;
    struct check *check = link.lanes == 0
                              ? judge_add(judge, "link.training", VERDICT_UNMEASURED, ORIGIN, "the eDP link is down")
                              : judge_add(judge, "link.training", trained ? VERDICT_PASS : VERDICT_FAIL, ORIGIN,
                                          "%u of %u lanes are trained, and %s", link.lanes_trained, link.lanes,
                                          link.aligned ? "aligned" : "not aligned");
    check_advise(check, "The panel stays black. Check the cable and the lane order, and that panel self-refresh is off "
                        "while you read this.");
    if (timings->count > 0)
        judge_bandwidth(judge, &link, &timings->items[0]);
}
