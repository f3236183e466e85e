#include "panelscope/signals.h"

#include <strings.h>

static const struct {
    const char *name, *label;
} signals[SIGNAL_COUNT] = {
    [SIGNAL_VDD] = {"vdd", "VDD"},
    [SIGNAL_HPD] = {"hpd", "HPD"},
    [SIGNAL_VIDEO] = {"video", "VIDEO"},
    [SIGNAL_VLED] = {"vled", "VLED"},
    [SIGNAL_PWM] = {"pwm", "PWM"},
    [SIGNAL_BL_EN] = {"bl_en", "BL_EN"},
    [SIGNAL_SELF_TEST] = {"self_test", "TEST"},
};

static const char *const edge_names[EDGE_KIND_COUNT] = {
    [EDGE_RISE_10] = "rise10", [EDGE_RISE] = "rise", [EDGE_RISE_90] = "rise90",
    [EDGE_FALL_90] = "fall90", [EDGE_FALL] = "fall", [EDGE_FALL_10] = "fall10",
};

const char *signal_name(enum signal_id signal)
{
    return signals[signal].name;
}

const char *signal_label(enum signal_id signal)
{
    return signals[signal].label;
}

bool signal_parse(const char *name, enum signal_id *signal)
{
    for (*signal = 0; *signal < SIGNAL_COUNT; (*signal)++)
        if (strcasecmp(name, signals[*signal].name) == 0)
            return true;
    return false;
}

const char *edge_kind_name(enum edge_kind kind)
{
    return edge_names[kind];
}

bool edge_kind_parse(const char *name, enum edge_kind *kind)
{
    for (*kind = 0; *kind < EDGE_KIND_COUNT; (*kind)++)
        if (strcasecmp(name, edge_names[*kind]) == 0)
            return true;
    return false;
}
