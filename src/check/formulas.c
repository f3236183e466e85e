/* The datasheets' formulas, from the user's readings to the rows that they are judged by. */
#include "check/judge.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#define ORIGIN "reading"
#define MAX_INPUTS 13
/* The triangle of the 1953 NTSC primaries in CIE 1931: (0.67, 0.33), (0.21, 0.71), (0.14, 0.08). */
#define NTSC_AREA 0.1582

static double first(const double *values, size_t count)
{
    (void)count;
    return values[0];
}

static double sum(const double *values, size_t count)
{
    double total = 0;
    for (size_t i = 0; i < count; i++)
        total += values[i];
    return total;
}

static double mean(const double *values, size_t count)
{
    return sum(values, count) / (double)count;
}

static double brightest_by_dimmest(const double *values, size_t count)
{
    double least = values[0], most = values[0];
    for (size_t i = 1; i < count; i++) {
        least = fmin(least, values[i]);
        most = fmax(most, values[i]);
    }
    return most / least;
}

static double ratio(const double *values, size_t count)
{
    (void)count;
    return values[0] / values[1];
}

static double watts(const double *volts_and_ma, size_t count)
{
    (void)count;
    return volts_and_ma[0] * volts_and_ma[1] / 1000;
}

static double crosstalk_percent(const double *a_and_b, size_t count)
{
    (void)count;
    return fabs(a_and_b[1] - a_and_b[0]) / a_and_b[0] * 100;
}

static double ntsc_percent(const double *xy, size_t count)
{
    (void)count;
    return fabs((xy[2] - xy[0]) * (xy[5] - xy[1]) - (xy[4] - xy[0]) * (xy[3] - xy[1])) / 2 / NTSC_AREA * 100;
}

static double asymmetry_percent(const double *peaks_and_rms, size_t count)
{
    (void)count;
    return fabs(peaks_and_rms[0] - fabs(peaks_and_rms[1])) / peaks_and_rms[2] * 100;
}

/* Of the two peaks, the one further from a sine's. */
static double crest_factor(const double *peaks_and_rms, size_t count)
{
    (void)count;
    double positive = peaks_and_rms[0] / peaks_and_rms[2], negative = fabs(peaks_and_rms[1]) / peaks_and_rms[2];
    return fabs(positive - M_SQRT2) >= fabs(negative - M_SQRT2) ? positive : negative;
}

#define FIVE_POINTS "luminance1", "luminance2", "luminance3", "luminance4", "luminance5"
#define LAMP_WAVE "lamp_peak_positive", "lamp_peak_negative", "lamp_current"

/* A row that is not here is judged by the reading of the same name. Of two for one row, the first that can be used is.
 */
static const struct formula {
    const char *limit;
    double (*apply)(const double *values, size_t count);
    const char *inputs[MAX_INPUTS + 1];
} formulas[] = {
    {"optical.luminance", mean, {FIVE_POINTS}},
    {"optical.uniformity5", brightest_by_dimmest, {FIVE_POINTS}},
    {"optical.uniformity13",
     brightest_by_dimmest,
     {"luminance6", "luminance7", "luminance8", "luminance9", "luminance10", "luminance11", "luminance12",
      "luminance13", FIVE_POINTS}},
    {"optical.contrast", ratio, {"white", "black"}},
    {"optical.crosstalk", crosstalk_percent, {"crosstalk_a", "crosstalk_b"}},
    {"optical.response", sum, {"response_rise", "response_fall"}},
    {"optical.response_rise", first, {"response_rise"}},
    {"optical.response_fall", first, {"response_fall"}},
    {"optical.ntsc", ntsc_percent, {"red_x", "red_y", "green_x", "green_y", "blue_x", "blue_y"}},
    {"absolute.lamp_current", first, {"lamp_current"}},
    {"absolute.vdd", first, {"vdd"}},
    {"supply.power", watts, {"idd", "vdd"}},
    {"ccfl.power", first, {"lamp_power"}},
    {"ccfl.power", watts, {"lamp_voltage", "lamp_current"}},
    {"ccfl.asymmetry", asymmetry_percent, {LAMP_WAVE}},
    {"ccfl.crest_factor", crest_factor, {LAMP_WAVE}},
    {"ccfl.duty_dimming_current", first, {"lamp_current"}},
    {"ccfl.low_current_duty", first, {"dimming_duty", "lamp_current"}},
    {"led.power", first, {"led_power"}},
    {"led.power", watts, {"vled", "led_current"}},
    {"link.threshold_high", first, {"threshold_high"}},
};

static double reading(const struct judge *judge, const char *key)
{
    for (size_t i = 0; judge->evidence->readings && reading_kind(i); i++)
        if (*reading_kind(i)->key == *key && strcmp(reading_kind(i)->key, key) == 0)
            return judge->evidence->readings->values[i];
    return NAN;
}

/* False while an input is missing. `key` is that one, or else the first. */
static bool evaluate(const struct judge *judge, const struct formula *formula, double *value, const char **key)
{
    double values[MAX_INPUTS];
    size_t count = 0;
    for (; formula->inputs[count]; count++) {
        *key = formula->inputs[count];
        values[count] = reading(judge, *key);
        if (isnan(values[count]))
            return false;
    }
    *key = formula->inputs[0];
    *value = formula->apply(values, count);
    return true;
}

/* `key` stays NULL where no reading leads to the row. */
static bool value_for(const struct judge *judge, const char *limit, double *value, const char **key)
{
    for (size_t i = 0; i < COUNT_OF(formulas); i++)
        if (strcmp(formulas[i].limit, limit) == 0 && evaluate(judge, &formulas[i], value, key))
            return true;
    for (size_t i = 0; !*key && reading_kind(i); i++)
        if (strcmp(reading_kind(i)->limit, limit) == 0)
            return evaluate(judge, &(struct formula){limit, first, {reading_kind(i)->key}}, value, key);
    return false;
}

/* Each of the two dimming rules holds only at a low lamp current. */
static void excuse_dimming(const struct judge *judge, struct check *check)
{
    const struct limit *current = panel_limit(judge->panel, "ccfl.current");
    double duty_percent = reading(judge, "dimming_duty");
    if (check->verdict != VERDICT_FAIL)
        return;
    if (strcmp(check->id, "ccfl.duty_dimming_current") == 0 && !(duty_percent >= 100)) {
        check->verdict = isnan(duty_percent) ? VERDICT_WARN : VERDICT_PASS;
        check_append(check, isnan(duty_percent) ? "; below that it must dim by duty: enter dimming_duty"
                                                : "; allowed, as it dims by duty");
    } else if (strcmp(check->id, "ccfl.low_current_duty") == 0 && current &&
               reading(judge, "lamp_current") > current->min) {
        check->verdict = VERDICT_PASS;
        check_append(check, "; allowed, as the lamp current is above its least");
    }
    if (check->verdict == VERDICT_PASS)
        *check->advice = '\0';
}

/* Where the bench has measured the same thing, the worse of the two stands. */
static void keep_worse(struct checks *checks)
{
    const struct check *added = &checks->items[checks->count - 1];
    struct check *earlier = &checks->items[checks_find(checks, added->id) - checks->items];
    if (earlier == added)
        return;
    if (added->verdict < earlier->verdict)
        *earlier = *added;
    checks->count--;
}

static void judge_row_by_readings(struct judge *judge, const struct limit *limit)
{
    const char *key = NULL;
    double value = NAN;
    struct check *check;
    char why[80];
    if (value_for(judge, limit->key, &value, &key) && isfinite(value)) {
        const struct observation observation = observed(value, ORIGIN);
        check = judge_limit(judge, limit, &observation);
        excuse_dimming(judge, check);
    } else if (key && limit_has_bounds(limit) && !checks_find(judge->checks, limit->key)) {
        snprintf(why, sizeof why,
                 isnan(reading(judge, key)) ? "needs the reading %s" : "a reading of 0 beside %s leaves it undefined",
                 key);
        check = judge_unmeasured(judge, limit, why);
    } else {
        return;
    }
    check_point_at(check, SUBJECT_READING, key);
    keep_worse(judge->checks);
}

/* The datasheet gives the receiver's threshold; the signal has to clear it. */
static void judge_amplitude(struct judge *judge)
{
    const struct limit *threshold = panel_limit(judge->panel, "link.threshold_high");
    const struct observation amplitude = observed(fabs(reading(judge, "lvds_amplitude")), ORIGIN);
    if (!threshold || isnan(amplitude.usual))
        return;
    const struct limit limit = {
        "link.amplitude", "LVDS amplitude", threshold->max, NAN, NAN, "mV", threshold->section, "", threshold->assumed};
    check_point_at(judge_limit(judge, &limit, &amplitude), SUBJECT_READING, "lvds_amplitude");
}

void judge_readings(struct judge *judge)
{
    for (size_t i = 0; judge->panel && i < judge->panel->limit_count; i++)
        judge_row_by_readings(judge, &judge->panel->limits[i]);
    judge_amplitude(judge);
}
