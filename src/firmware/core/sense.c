/* The timer's half: edges from pins and rails, extremes, and the cut-offs. */
#include "firmware/core/internal.h"

#define LOGIC_INPUTS (BIT(SIGNAL_HPD) | BIT(SIGNAL_VIDEO) | BIT(SIGNAL_BL_EN) | BIT(SIGNAL_SELF_TEST))
#define LOGIC_UNCERTAINTY_US (CORE_TICK_US / 2 + 5)
/* Longer than a period of the slowest PWM. */
#define PWM_HOLD_US 25000
/* From VDD's 90% point until it counts as steady, and inrush is over. */
#define SETTLE_US 15000
#define READINGS_TO_CUT 2

void sense_set_nominal(struct core *core, uint8_t channel, uint16_t counts)
{
    struct rail *rail = &core->rails[channel];
    uint16_t tenth = (uint16_t)((counts + 5) / 10);
    port_lock(core->port);
    rail->low.threshold = tenth;
    rail->high.threshold = (uint16_t)(counts - tenth);
    rail->low.margin = rail->high.margin = tenth / 4;
    port_unlock(core->port);
}

uint8_t core_next_channel(struct core *core)
{
    core->turn++;
    return core->turn & 1 ? core->focus : core->turn & 2 ? CHANNEL_IDD : core->focus ^ 1;
}

static inline bool comparator_flips(struct comparator *comparator, uint16_t counts)
{
    int16_t beyond = (int16_t)(comparator->above ? comparator->threshold - counts : counts - comparator->threshold);
    if (beyond <= -(int16_t)comparator->margin)
        comparator->armed = true;
    return beyond > (comparator->armed ? 0 : (int16_t)comparator->margin);
}

/* Where a straight line between two readings meets the threshold, by halving, since division is too slow here. */
static uint16_t crossing_age_us(uint16_t before, uint16_t after, uint16_t threshold, uint16_t span_us)
{
    uint16_t age_us = 0;
    for (uint8_t i = 0; i < 3; i++) {
        uint16_t middle = (uint16_t)(before + after) / 2;
        span_us /= 2;
        if ((middle < threshold) == (after < threshold)) {
            after = middle;
            age_us += span_us;
        } else {
            before = middle;
        }
    }
    return age_us + span_us / 2;
}

static void cross(struct core *core, uint8_t channel, struct comparator *comparator, uint16_t counts, uint32_t read_us)
{
    struct rail *rail = &core->rails[channel];
    uint16_t span_us = (uint16_t)(read_us - rail->read_us);
    comparator->above = !comparator->above;
    comparator->armed = false;
    comparator->crossed_us = read_us - crossing_age_us(core->counts[channel], counts, comparator->threshold, span_us);
    uint8_t kind = comparator == &rail->low ? (comparator->above ? EDGE_RISE_10 : EDGE_FALL_10)
                                            : (comparator->above ? EDGE_RISE_90 : EDGE_FALL_90);
    core_add_event(core, channel == CHANNEL_VDD ? SIGNAL_VDD : SIGNAL_VLED, kind, comparator->crossed_us, span_us / 2);
}

static void sense_rail(struct core *core, uint8_t channel, uint16_t counts, uint32_t read_us)
{
    struct rail *rail = channel == CHANNEL_VDD ? &core->rails[CHANNEL_VDD] : &core->rails[CHANNEL_VLED];
    /* A steep edge crosses both between two readings, and they are reported in the order crossed. */
    if (!rail->low.above && comparator_flips(&rail->low, counts))
        cross(core, channel, &rail->low, counts, read_us);
    if (comparator_flips(&rail->high, counts))
        cross(core, channel, &rail->high, counts, read_us);
    if (rail->low.above && comparator_flips(&rail->low, counts))
        cross(core, channel, &rail->low, counts, read_us);
    rail->read_us = read_us;
}

static void sense_steady_vdd(struct core *core, uint16_t counts)
{
    const struct rail *rail = &core->rails[CHANNEL_VDD];
    bool meant_on = core->phase == PHASE_MONITORING ? rail->low.above : core->outputs & BIT(SIGNAL_VDD);
    /* Somebody else's power-down looks like a sag until it is over. */
    if (core->steady && !meant_on && core->phase == PHASE_MONITORING)
        core->window = (struct window){UINT16_MAX, 0, core->window.idd_max};
    core->steady = meant_on && (core->steady || (rail->high.above && core->now_us - rail->high.crossed_us > SETTLE_US));
    if (core->steady && counts < core->window.vdd_min)
        core->window.vdd_min = counts;
    if (core->steady && counts > core->window.vdd_max)
        core->window.vdd_max = counts;
}

static void protect(struct core *core, uint8_t channel, uint16_t counts)
{
    static const uint8_t causes[CHANNEL_COUNT] = {CAUSE_OVERVOLTAGE, CAUSE_VLED_OVERVOLTAGE, CAUSE_OVERCURRENT};
    uint16_t limit = channel == CHANNEL_IDD && !core->steady ? core->inrush_limit : core->limits[channel];
    if (counts <= limit || !core->outputs)
        core->over_limit[channel] = 0;
    else if (++core->over_limit[channel] == READINGS_TO_CUT)
        sequencer_cut(core, causes[channel], counts);
}

static void sense_logic(struct core *core, uint8_t levels)
{
    /* The edge came at some time since the last tick. */
    const uint32_t edge_us = core->now_us - CORE_TICK_US / 2;
    uint8_t changed = (uint8_t)((levels ^ core->levels) & LOGIC_INPUTS);
    if (levels & BIT(SIGNAL_PWM)) {
        core->pwm_seen_us = core->now_us;
        changed |= (uint8_t)(~core->levels & BIT(SIGNAL_PWM));
    } else if (core->levels & BIT(SIGNAL_PWM) && core->now_us - core->pwm_seen_us > PWM_HOLD_US) {
        core->levels ^= BIT(SIGNAL_PWM);
        core_add_event(core, SIGNAL_PWM, EDGE_FALL, core->pwm_seen_us + CORE_TICK_US / 2, 2 * LOGIC_UNCERTAINTY_US);
    }
    core->levels ^= changed;
    if (changed & BIT(SIGNAL_HPD))
        core->hpd_changed_us = edge_us;
    for (uint8_t signal = 0; changed; signal++, changed >>= 1, levels >>= 1)
        if (changed & 1)
            core_add_event(core, signal, levels & 1 ? EDGE_RISE : EDGE_FALL, edge_us, LOGIC_UNCERTAINTY_US);
}

void core_tick(struct core *core, uint16_t elapsed_us, uint8_t channel, uint16_t counts, uint8_t levels)
{
    const uint32_t read_us = core->now_us;
    core->now_us += elapsed_us;
    /* First, so that an output changes at the same point of every tick. */
    if (core->phase == PHASE_RISING || core->phase == PHASE_FALLING)
        sequencer_tick(core);
    if (channel != CHANNEL_IDD)
        sense_rail(core, channel, counts, read_us);
    else if (counts > core->window.idd_max)
        core->window.idd_max = counts;
    if (channel == CHANNEL_VDD)
        sense_steady_vdd(core, counts);
    core->counts[channel] = counts;
    protect(core, channel, counts);
    sense_logic(core, levels);
}
