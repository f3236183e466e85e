/* A trace as JSON. Each struct is a row: an array of its members in the order of a table, without trailing zeros.
 * Logs hold these, so a table may grow at its end but never change. */
#include "trace/tally.h"

#include <math.h>
#include <string.h>

#define MAX_COUNT (INT64_C(1) << 53)
#define MAX_LEVELS (SIGNAL_BIT(SIGNAL_COUNT) - 1)

enum member_type { END, REAL, TIME, DURATION, COUNT, SMALL, FLAG, NAME };

struct member {
    size_t offset;
    enum member_type type;
    unsigned max; /* of a SMALL, which is an unsigned or an enum */
};

#define MEMBER(owner, name, member_type)                                                                               \
    {                                                                                                                  \
        offsetof(struct owner, name), member_type, 0                                                                   \
    }
#define SMALL_MEMBER(owner, name, max)                                                                                 \
    {                                                                                                                  \
        offsetof(struct owner, name), SMALL, max                                                                       \
    }

static const struct member trace_members[] = {
    MEMBER(trace, keep_worst, FLAG),
    MEMBER(trace, cycles, COUNT),
    MEMBER(trace, start_ns, TIME),
    MEMBER(trace, end_ns, TIME),
    SMALL_MEMBER(trace, levels, MAX_LEVELS),
    SMALL_MEMBER(trace, levels_before_edges, MAX_LEVELS),
    SMALL_MEMBER(trace, pairing.levels, MAX_LEVELS),
    MEMBER(trace, pairing.up_ns, TIME),
    MEMBER(trace, pairing.down_ns, TIME),
    {0},
};

static const struct member instrument_members[] = {
    SMALL_MEMBER(instrument, signals, MAX_LEVELS), SMALL_MEMBER(instrument, analog, MAX_LEVELS),
    MEMBER(instrument, vdd_uncertainty_v, REAL),   MEMBER(instrument, vled_uncertainty_v, REAL),
    MEMBER(instrument, idd_uncertainty_ma, REAL),  MEMBER(instrument, pwm_uncertainty_ns, REAL),
    MEMBER(instrument, clock_tolerance, REAL),     {0},
};

static const struct member edge_members[] = {
    SMALL_MEMBER(edge, point.signal, SIGNAL_COUNT - 1),
    SMALL_MEMBER(edge, point.kind, EDGE_KIND_COUNT - 1),
    MEMBER(edge, time_ns, TIME),
    MEMBER(edge, uncertainty_ns, DURATION),
    {0},
};

static const struct member interval_members[] = {
    MEMBER(interval, name, NAME),
    MEMBER(interval, visible, FLAG),
    SMALL_MEMBER(interval, from.signal, SIGNAL_COUNT - 1),
    SMALL_MEMBER(interval, from.kind, EDGE_KIND_COUNT - 1),
    SMALL_MEMBER(interval, to.signal, SIGNAL_COUNT - 1),
    SMALL_MEMBER(interval, to.kind, EDGE_KIND_COUNT - 1),
    {0},
};

static const struct member statistic_members[] = {
    MEMBER(statistic, count, COUNT),     MEMBER(statistic, last, REAL),       MEMBER(statistic, min, REAL),
    MEMBER(statistic, max, REAL),        MEMBER(statistic, sum, REAL),        MEMBER(statistic, uncertainty, REAL),
    MEMBER(statistic, last_at_ns, TIME), MEMBER(statistic, min_at_ns, TIME),  MEMBER(statistic, max_at_ns, TIME),
    MEMBER(statistic, min_cycle, COUNT), MEMBER(statistic, max_cycle, COUNT), {0},
};

static const struct member moment_members[] = {
    SMALL_MEMBER(trace_moment, state, MOMENT_EARLIER),
    MEMBER(trace_moment, time_ns, TIME),
    MEMBER(trace_moment, uncertainty_ns, DURATION),
    {0},
};

static const struct member gap_members[] = {
    MEMBER(trace_gap, cycles, COUNT),
    SMALL_MEMBER(trace_gap, levels, MAX_LEVELS),
    {0},
};

static const struct member real_members[] = {{0, REAL, 0}, {0}};
static const struct member time_members[] = {{0, TIME, 0}, {0}};

#define TABLE(key, name, type, members)                                                                                \
    {                                                                                                                  \
        key, members, offsetof(struct trace, name), sizeof(type), sizeof((struct trace *)0)->name / sizeof(type)       \
    }

/* Arrays of rows, without trailing empty ones; but for the two whose lengths are the counts. */
static const struct table {
    const char *key;
    const struct member *members;
    size_t offset, row_size, capacity;
} tables[] = {
    {"state", trace_members, 0, sizeof(struct trace), 1},
    {"instrument", instrument_members, offsetof(struct trace, instrument), sizeof(struct instrument), 1},
    TABLE("edges", edges, struct edge, edge_members),
    TABLE("gaps", gaps, struct trace_gap, gap_members),
    TABLE("intervals", intervals, struct interval, interval_members),
    TABLE("closed_ms", closed_interval_ms, struct statistic, statistic_members),
    TABLE("longest_wait_ms", longest_wait_ms, double, real_members),
    TABLE("quantities", quantities, struct statistic, statistic_members),
    TABLE("driven_ms", closed_driven_ms, struct statistic, statistic_members),
    TABLE("high_since_ns", high_since_ns, int64_t, time_members),
    TABLE("previous", pairing.previous, struct trace_moment, moment_members),
    TABLE("current", pairing.current, struct trace_moment, moment_members),
    TABLE("next", pairing.next, struct trace_moment, moment_members),
};

static json_t *write_member(const struct member *member, const void *at)
{
    switch (member->type) {
    case REAL:
        if (*(const double *)at == 0)
            return json_integer(0);
        return isfinite(*(const double *)at) ? json_real(*(const double *)at) : json_null();
    case SMALL:
        return json_integer(*(const unsigned *)at);
    case FLAG:
        return json_integer(*(const bool *)at);
    case NAME:
        return json_string(at);
    default:
        return json_integer(*(const int64_t *)at);
    }
}

static bool is_blank(const json_t *value)
{
    return json_is_array(value) ? json_array_size(value) == 0 : json_is_integer(value) && !json_integer_value(value);
}

static json_t *without_trailing_blanks(json_t *array)
{
    for (size_t size = json_array_size(array); size > 0 && is_blank(json_array_get(array, size - 1)); size--)
        json_array_remove(array, size - 1);
    return array;
}

static json_t *write_table(const struct table *table, const struct trace *trace)
{
    bool counted = table->members == edge_members || table->members == interval_members;
    size_t count = !counted                         ? table->capacity
                   : table->members == edge_members ? trace->edge_count
                                                    : trace->interval_count;
    json_t *rows = json_array();
    for (size_t i = 0; i < count; i++) {
        const char *item = (const char *)trace + table->offset + i * table->row_size;
        json_t *row = json_array();
        for (const struct member *member = table->members; member->type != END; member++)
            json_array_append_new(row, write_member(member, item + member->offset));
        json_array_append_new(rows, without_trailing_blanks(row));
    }
    return counted ? rows : without_trailing_blanks(rows);
}

json_t *trace_to_json(const struct trace *trace)
{
    json_t *json = json_object();
    for (size_t i = 0; i < COUNT_OF(tables); i++)
        json_object_set_new(json, tables[i].key, write_table(&tables[i], trace));
    return json;
}

static bool in_range(const json_t *value, int64_t min, int64_t max)
{
    return json_is_integer(value) && json_integer_value(value) >= min && json_integer_value(value) <= max;
}

static bool read_member(const struct member *member, const json_t *value, void *at)
{
    switch (member->type) {
    case REAL:
        *(double *)at = json_is_null(value) ? NAN : json_number_value(value);
        return json_is_number(value) || json_is_null(value);
    case SMALL:
        *(unsigned *)at = (unsigned)json_integer_value(value);
        return in_range(value, 0, member->max);
    case FLAG:
        *(bool *)at = json_integer_value(value) != 0;
        return in_range(value, 0, 1);
    case NAME:
        text_copy(at, sizeof((struct interval *)0)->name, json_is_string(value) ? json_string_value(value) : "");
        text_make_printable(at);
        return json_is_string(value);
    default:
        *(int64_t *)at = json_integer_value(value);
        return in_range(value, member->type == TIME ? -TRACE_MAX_TIME_NS : 0,
                        member->type == COUNT ? MAX_COUNT : TRACE_MAX_TIME_NS);
    }
}

static bool read_table(const struct table *table, const json_t *rows, struct trace *trace)
{
    if (!json_is_array(rows) || json_array_size(rows) > table->capacity)
        return false;
    for (size_t i = 0; i < json_array_size(rows); i++) {
        const json_t *row = json_array_get(rows, i);
        char *item = (char *)trace + table->offset + i * table->row_size;
        if (!json_is_array(row))
            return false;
        for (size_t m = 0; m < json_array_size(row) && table->members[m].type != END; m++)
            if (!read_member(&table->members[m], json_array_get(row, m), item + table->members[m].offset))
                return false;
    }
    return true;
}

bool trace_from_json(const json_t *json, struct trace *trace)
{
    struct trace read;
    memset(&read, 0, sizeof read);
    for (size_t i = 0; i < COUNT_OF(tables); i++)
        if (!read_table(&tables[i], json_object_get(json, tables[i].key), &read))
            return false;
    read.edge_count = json_array_size(json_object_get(json, "edges"));
    read.interval_count = json_array_size(json_object_get(json, "intervals"));
    for (size_t i = 1; i < read.edge_count; i++)
        if (read.edges[i].time_ns < read.edges[i - 1].time_ns)
            return false;
    if (json_array_size(json_object_get(json, "gaps")) > read.edge_count)
        return false;
    trace_publish_intervals(&read);
    trace_publish_driven(&read);
    *trace = read;
    return true;
}
