/* The waits of Linux's panel drivers, from a profile's intervals. Datasheets number those differently, so they are
 * found by their edges. */
#include "export/facts.h"

#include <math.h>

#define MAX_WAIT_MS 1e6

struct sum {
    double ms;
    struct strbuf *basis;
    size_t terms;
};

static const struct panel_interval *between(const struct panel *panel, enum signal_id from, bool from_rises,
                                            enum signal_id to, bool to_rises)
{
    for (size_t i = 0; i < panel->interval_count; i++) {
        const struct interval *span = &panel->intervals[i].span;
        if (span->visible && span->from.signal == from && edge_rises(span->from.kind) == from_rises &&
            span->to.signal == to && edge_rises(span->to.kind) == to_rises)
            return &panel->intervals[i];
    }
    return NULL;
}

enum bound { SHORTEST, LONGEST };

static double bound_ms(const struct panel_interval *interval, enum bound bound)
{
    return !interval ? NAN : bound == LONGEST ? interval->limit.max : interval->limit.min;
}

static void add(struct sum *sum, const struct panel_interval *interval, enum bound bound)
{
    if (isnan(bound_ms(interval, bound)))
        return;
    sum->ms += bound_ms(interval, bound);
    strbuf_puts(sum->basis, sum->terms++ > 0 ? " + " : "");
    facts_write_safe(interval->span.name, sum->basis);
    strbuf_puts(sum->basis, bound == LONGEST ? " max (" : " min (");
    facts_cite(&interval->limit, sum->basis);
    strbuf_putc(sum->basis, ')');
}

/* panel-edp.c: T6 min + max(T7 max, T8 min). T6 and T7 have no edges to go by, but the eDP standard numbers them. */
static void add_enable(struct sum *sum, const struct facts *facts)
{
    const struct panel_interval *to_backlight = between(facts->panel, SIGNAL_VIDEO, true, SIGNAL_BL_EN, true);
    const struct panel_interval *to_picture = facts->is_edp ? panel_interval(facts->panel, "T7") : NULL;
    if (facts->is_edp)
        add(sum, panel_interval(facts->panel, "T6"), SHORTEST);
    if (isnan(bound_ms(to_backlight, SHORTEST)) || bound_ms(to_picture, LONGEST) > bound_ms(to_backlight, SHORTEST))
        add(sum, to_picture, LONGEST);
    else
        add(sum, to_backlight, SHORTEST);
}

static void add_delay(struct sum *sum, const struct facts *facts, enum delay_id id)
{
    const struct panel *panel = facts->panel;
    switch (id) {
    case DELAY_PREPARE:
        /* The driver counts from switching the supply, so the slowest ramp comes first. */
        add(sum, between(panel, SIGNAL_VDD, true, SIGNAL_VDD, true), LONGEST);
        add(sum, between(panel, SIGNAL_VDD, true, SIGNAL_VIDEO, true), SHORTEST);
        add(sum, between(panel, SIGNAL_VDD, true, SIGNAL_HPD, true), LONGEST);
        break;
    case DELAY_HPD_ABSENT:
        add(sum, between(panel, SIGNAL_VDD, true, SIGNAL_HPD, true), LONGEST);
        break;
    case DELAY_ENABLE:
        add_enable(sum, facts);
        break;
    case DELAY_DISABLE:
        add(sum, between(panel, SIGNAL_BL_EN, false, SIGNAL_VIDEO, false), SHORTEST);
        break;
    case DELAY_UNPREPARE:
        add(sum, between(panel, SIGNAL_VDD, false, SIGNAL_VDD, true), SHORTEST);
        break;
    case DELAY_PWM_ON:
        add(sum, between(panel, SIGNAL_PWM, true, SIGNAL_BL_EN, true), SHORTEST);
        break;
    case DELAY_PWM_OFF:
        add(sum, between(panel, SIGNAL_BL_EN, false, SIGNAL_PWM, false), SHORTEST);
        break;
    }
}

bool delay_find(const struct facts *facts, enum delay_id id, unsigned *wait_ms, struct strbuf *basis)
{
    struct sum sum = {.basis = basis};
    strbuf_truncate(basis, 0);
    if (facts->panel)
        add_delay(&sum, facts, id);
    *wait_ms = (unsigned)ceil(fmin(fmax(sum.ms, 0), MAX_WAIT_MS));
    return sum.terms > 0;
}
