/* What an instrument saw, in constant memory: recent edges to draw, and statistics of everything. */
#ifndef PANELSCOPE_TRACE_H
#define PANELSCOPE_TRACE_H

#include "panelscope/signals.h"
#include "panelscope/util.h"

#include <jansson.h>

#define TRACE_MAX_EDGES 256
#define TRACE_MAX_INTERVALS 24

/* Meaningless while `count` is 0. */
struct statistic {
    uint64_t count;
    double last, min, max, sum;
    double uncertainty;
    int64_t last_at_ns, min_at_ns, max_at_ns; /* of an interval, its start */
    uint64_t min_cycle, max_cycle;            /* from 1 */
};

enum trace_quantity {
    TRACE_VDD_V, /* while steady */
    TRACE_VDD_PEAK_V,
    TRACE_VDD_RIPPLE_MV,
    TRACE_VDD_OVERSHOOT_MV,
    TRACE_VDD_RAMP_DIP_MV,
    TRACE_IDD_MA, /* while steady */
    TRACE_INRUSH_MA,
    TRACE_VDD_POWER_W,
    TRACE_VLED_V,
    TRACE_PWM_HZ,
    TRACE_DUTY_PERCENT,
    TRACE_QUANTITY_COUNT
};

/* A plain value: it can be copied, and needs no freeing. */
struct trace {
    struct instrument instrument;
    /* A capture or a cycle test is judged by its worst cycle; a live bench by its latest. */
    bool keep_worst;
    uint64_t cycles;
    int64_t start_ns, end_ns;
    unsigned levels; /* SIGNAL_BIT, now */

    struct edge edges[TRACE_MAX_EDGES]; /* the latest, in order of time */
    size_t edge_count;
    unsigned levels_before_edges;

    struct interval intervals[TRACE_MAX_INTERVALS];
    struct statistic interval_ms[TRACE_MAX_INTERVALS]; /* negative where the edges came in the wrong order */
    size_t interval_count;

    struct statistic quantities[TRACE_QUANTITY_COUNT];
    struct statistic driven_while_off_ms[SIGNAL_COUNT];
};

/* `levels` are those at the start. */
void trace_init(struct trace *trace, const struct instrument *instrument, unsigned levels, int64_t start_ns);
/* Measures the edges that it still has again. */
void trace_set_intervals(struct trace *trace, const struct interval *intervals, size_t count);
/* Edges may come slightly out of order, as from a board that reports rails and pins apart. */
void trace_add_edge(struct trace *trace, const struct edge *edge);
void trace_add_sample(struct trace *trace, const struct sample *sample);
/* NULL for an unknown name. */
const struct statistic *trace_interval(const struct trace *trace, const char *name);
/* How long an interval has been waiting for its second edge (HPD that never rises), or NAN. */
double trace_interval_open_ms(const struct trace *trace, const char *name);

/* For the session log. Reading checks every count and index. */
json_t *trace_to_json(const struct trace *trace);
bool trace_from_json(const json_t *json, struct trace *trace);

/* ---- Drawing ---- */

/* An interval as the drawing shows it. */
struct trace_mark {
    char name[8];
    int64_t from_ns, to_ns;
    const char *verdict; /* "pass", "fail", "warn" or "unmeasured" */
};

/* One power cycle, ready to draw. */
struct timeline {
    unsigned signals, analog, levels_before; /* SIGNAL_BIT */
    struct edge edges[TRACE_MAX_EDGES];
    size_t edge_count;
    struct trace_mark marks[TRACE_MAX_INTERVALS];
    size_t mark_count;
};

/* The cycle that holds `at_ns`, or the latest for INT64_MAX. Marks start out "unmeasured". */
void trace_timeline(const struct trace *trace, int64_t at_ns, struct timeline *timeline);
void timeline_write_vcd(const struct timeline *timeline, struct strbuf *out);
void timeline_write_svg(const struct timeline *timeline, struct strbuf *out);
/* ASCII waveforms, `columns` wide. */
void timeline_write_text(const struct timeline *timeline, int columns, struct strbuf *out);

/* ---- Captures: VCD, sigrok and CSV ---- */

#define CAPTURE_MAX_CHANNELS 64

struct capture_request {
    const char *path;
    const char *map; /* "vdd=CH1,idd=CH4", or NULL to go by the names */
    const struct interval *intervals;
    size_t interval_count;
    const struct progress *progress;
};

/* Filled even where reading fails for want of a match, so that a picker can offer them. */
struct capture_channels {
    struct {
        char name[64];
        char role[16]; /* a signal's name, "idd", or "" */
    } items[CAPTURE_MAX_CHANNELS];
    size_t count;
};

bool capture_read(const struct capture_request *request, struct trace *trace, struct capture_channels *channels,
                  struct error *err);

#endif
