/* The signals of a panel's connector and what an instrument sees of them: the vocabulary that profiles, traces and
 * the board share. */
#ifndef PANELSCOPE_SIGNALS_H
#define PANELSCOPE_SIGNALS_H

#include <stdbool.h>
#include <stdint.h>

/* In the order of a power-up. VIDEO and PWM are high for as long as they toggle. */
enum signal_id {
    SIGNAL_VDD,
    SIGNAL_HPD,
    SIGNAL_VIDEO,
    SIGNAL_VLED,
    SIGNAL_PWM,
    SIGNAL_BL_EN,
    SIGNAL_SELF_TEST,
    SIGNAL_COUNT
};

#define SIGNAL_BIT(signal) (1U << (signal))

/* A measured rail gives its 10% and 90% crossings; anything seen as logic gives EDGE_RISE and EDGE_FALL. */
enum edge_kind { EDGE_RISE_10, EDGE_RISE, EDGE_RISE_90, EDGE_FALL_90, EDGE_FALL, EDGE_FALL_10, EDGE_KIND_COUNT };

static inline bool edge_rises(enum edge_kind kind)
{
    return kind <= EDGE_RISE_90;
}

struct edge_point {
    enum signal_id signal;
    enum edge_kind kind;
};

/* Times are on the instrument's clock. */
struct edge {
    struct edge_point point;
    int64_t time_ns;
    int64_t uncertainty_ns;
};

/* The span that a datasheet calls T1, T2 and so on. */
struct interval {
    char name[8];
    bool visible; /* false where an end is nothing that an instrument sees, such as link training */
    struct edge_point from, to;
};

/* One report of a live bench. What it did not measure is NAN. */
struct sample {
    int64_t time_ns;
    unsigned levels; /* SIGNAL_BIT of each signal that is high */
    double vdd_v, vled_v, idd_ma;
    /* Extremes since the last sample, while VDD was meant to be steady. */
    double vdd_min_v, vdd_max_v, idd_max_ma;
    double pwm_hz, duty_percent;
};

/* What an instrument can see, and how well. */
struct instrument {
    unsigned signals; /* SIGNAL_BIT */
    unsigned analog;  /* those with 10% and 90% crossings */
    double vdd_uncertainty_v, vled_uncertainty_v, idd_uncertainty_ma;
    double pwm_uncertainty_ns; /* of a period or a pulse */
    double clock_tolerance;    /* a ratio, which applies to every time that it measures */
};

/* "bl_en" in files and commands, "BL_EN" on screen. */
const char *signal_name(enum signal_id signal);
const char *signal_label(enum signal_id signal);
bool signal_parse(const char *name, enum signal_id *signal);
/* "rise10", "rise", "rise90", "fall90", "fall", "fall10". */
const char *edge_kind_name(enum edge_kind kind);
bool edge_kind_parse(const char *name, enum edge_kind *kind);

#endif
