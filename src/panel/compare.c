/* Can one panel replace another? A design made for the original may sit anywhere within the original's limits, so
 * the candidate suits it for certain only where its own limits are at least as wide. */
#include "panel/describe.h"
#include "panel/pins.h"

#include <math.h>
#include <string.h>
#include <strings.h>

/* More than datasheets' rounding, less than a bezel hides. */
#define SIZE_TOLERANCE_MM 1.0

enum answer { ANSWER_OK, ANSWER_CHECK, ANSWER_NO, ANSWER_COUNT };

struct comparison {
    const struct panel *original, *candidate;
    struct strbuf lines;
    unsigned counts[ANSWER_COUNT];
};

static const char *tally(struct comparison *comparison, enum answer answer)
{
    static const char *const leads[ANSWER_COUNT] = {"  ok     ", "  check  ", "  NO     "};
    comparison->counts[answer]++;
    return leads[answer];
}

#define say(comparison, answer, ...) describe_line(&(comparison)->lines, tally(comparison, answer), __VA_ARGS__)

static void say_missing(struct comparison *comparison, const char *what, bool original_has_it)
{
    say(comparison, ANSWER_CHECK, "%s: not in the profile of %s", what,
        original_has_it ? comparison->candidate->id : comparison->original->id);
}

static void compare_fact(struct comparison *comparison, const char *what, const char *before, const char *after,
                         enum answer if_different)
{
    if (!*before || !*after)
        say_missing(comparison, what, *before != '\0');
    else if (strcasecmp(before, after) == 0)
        say(comparison, ANSWER_OK, "%s: %s", what, after);
    else
        say(comparison, if_different, "%s: %s, was %s", what, after, before);
}

/* ---- Pins ---- */

static void compare_interfaces(struct comparison *comparison)
{
    const struct panel *original = comparison->original;
    const struct panel *candidate = comparison->candidate;
    char before[DESCRIBE_RANGE_SIZE];
    char after[DESCRIBE_RANGE_SIZE];
    /* An eDP source trains on fewer lanes by itself. */
    bool may_work = original->interface == candidate->interface &&
                    (original->channels == 0 || candidate->channels == 0 ||
                     (original->interface == INTERFACE_EDP && candidate->channels < original->channels));
    compare_fact(comparison, "interface", original->interface ? describe_interface(original, before) : "",
                 candidate->interface ? describe_interface(candidate, after) : "", may_work ? ANSWER_CHECK : ANSWER_NO);
    if (original->interface == INTERFACE_LVDS && candidate->interface == INTERFACE_LVDS)
        compare_fact(comparison, "data mapping", original->data_mapping, candidate->data_mapping, ANSWER_NO);
    compare_fact(comparison, "connector", original->connector, candidate->connector, ANSWER_CHECK);
}

static const struct panel_pin *find_pin(const struct panel *panel, const char *number)
{
    for (size_t i = 0; i < panel->pin_count; i++)
        if (strcasecmp(panel->pins[i].number, number) == 0)
            return &panel->pins[i];
    return NULL;
}

static bool is_optional(const struct panel_pin *pin, const char *role)
{
    return strcmp(role, "nc") == 0 || strcmp(role, "gnd") == 0 || (pin->has_signal && pin->signal == SIGNAL_SELF_TEST);
}

static enum answer judge_pin(const struct panel_pin *before, const struct panel_pin *after)
{
    char old_role[PIN_ROLE_SIZE];
    char new_role[PIN_ROLE_SIZE];
    pin_role(before, old_role);
    pin_role(after, new_role);
    if (strcmp(old_role, new_role) == 0)
        return ANSWER_OK;
    if (strcmp(new_role, "nc") == 0 || (is_optional(before, old_role) && is_optional(after, new_role)))
        return ANSWER_CHECK;
    /* Two names for a pin that is neither supply nor ground may be two makers' words for one thing. */
    bool same_kind = before->has_signal == after->has_signal && (!after->has_signal || before->signal == after->signal);
    return same_kind && !is_optional(before, old_role) && !is_optional(after, new_role) ? ANSWER_CHECK : ANSWER_NO;
}

/* Those of the signal connector; the others have a word before their number. */
static size_t count_main_pins(const struct panel *panel)
{
    size_t count = 0;
    for (size_t i = 0; i < panel->pin_count; i++)
        count += !strchr(panel->pins[i].number, ' ');
    return count;
}

static void compare_pins(struct comparison *comparison)
{
    const struct panel *original = comparison->original;
    compare_interfaces(comparison);
    size_t before = count_main_pins(original);
    size_t after = count_main_pins(comparison->candidate);
    if (before == 0 || after == 0) {
        say_missing(comparison, "pins", before > 0);
        return;
    }
    if (before != after) {
        say(comparison, ANSWER_NO, "%zu pins, was %zu", after, before);
        return;
    }
    size_t alike = 0;
    for (const struct panel_pin *pin = original->pins; pin < original->pins + original->pin_count; pin++) {
        const struct panel_pin *other = find_pin(comparison->candidate, pin->number);
        if (other && judge_pin(pin, other) != ANSWER_OK)
            say(comparison, judge_pin(pin, other), "pin %s: %s, was %s", pin->number, other->name, pin->name);
        else if (other)
            alike++;
    }
    if (alike > 0)
        say(comparison, ANSWER_OK, "%zu pins do the same job", alike);
}

/* ---- Limits ---- */

enum rule {
    RULE_FIXED,      /* the design cannot change it, so the original's typical value must be allowed */
    RULE_ADJUSTABLE, /* a setting, so any value that both allow will do */
    RULE_DEMAND,     /* what the panel takes: no more than before */
    RULE_EQUAL,
    RULE_SIZE,
};

struct row {
    const char *key;
    enum rule rule;
};

static double lowest(const struct limit *limit)
{
    return isnan(limit->min) ? -INFINITY : limit->min;
}

static double highest(const struct limit *limit)
{
    return isnan(limit->max) ? INFINITY : limit->max;
}

static bool is_unbounded(const struct limit *limit)
{
    return isnan(limit->min) && isnan(limit->max);
}

static double nominal(const struct limit *limit)
{
    return isnan(limit->typ) ? fmax(limit->min, limit->max) : limit->typ;
}

static double demand(const struct limit *limit)
{
    return fmax(limit->min, fmax(limit->typ, limit->max));
}

static enum answer judge_range(const struct limit *before, const struct limit *after, enum rule rule)
{
    if (lowest(after) > highest(before) || highest(after) < lowest(before))
        return ANSWER_NO;
    if (rule == RULE_FIXED && (before->typ < lowest(after) || before->typ > highest(after)))
        return ANSWER_NO;
    /* No limits in a datasheet are no promise that anything goes. */
    if (is_unbounded(after))
        return is_unbounded(before) && !(fabs(before->typ - after->typ) > 0) ? ANSWER_OK : ANSWER_CHECK;
    return lowest(after) <= lowest(before) && highest(after) >= highest(before) ? ANSWER_OK : ANSWER_CHECK;
}

static enum answer judge_limit(const struct limit *before, const struct limit *after, enum rule rule)
{
    switch (rule) {
    case RULE_DEMAND:
        return demand(after) <= demand(before) && (isnan(before->max) || !isnan(after->max)) ? ANSWER_OK : ANSWER_CHECK;
    case RULE_EQUAL:
        return nominal(before) == nominal(after) ? ANSWER_OK : ANSWER_NO;
    case RULE_SIZE:
        return fabs(nominal(before) - nominal(after)) <= SIZE_TOLERANCE_MM ? ANSWER_OK : ANSWER_CHECK;
    default:
        return judge_range(before, after, rule);
    }
}

static void compare_limits(struct comparison *comparison, const char *name, const struct limit *before,
                           const struct limit *after, enum rule rule)
{
    char old_range[DESCRIBE_RANGE_SIZE];
    char new_range[DESCRIBE_RANGE_SIZE];
    bool alike = strcmp(describe_range(before, old_range), describe_range(after, new_range)) == 0;
    say(comparison, judge_limit(before, after, rule), "%s%s%s: %s%s%s", name, *name ? " " : "", after->label, new_range,
        alike ? "" : ", was ", alike ? "" : old_range);
}

static struct limit for_whole_panel(const struct panel *panel, const struct limit *limit)
{
    struct limit whole = *limit;
    if (text_starts_with(limit->key, "timing.h") || strcmp(limit->key, "timing.clock") == 0) {
        whole.min *= panel_pixels_per_clock(panel);
        whole.typ *= panel_pixels_per_clock(panel);
        whole.max *= panel_pixels_per_clock(panel);
    }
    return whole;
}

/* `rows` ends with {0}. */
static void compare_rows(struct comparison *comparison, const struct row *rows)
{
    size_t length = comparison->lines.length;
    for (const struct row *row = rows; row->key; row++) {
        const struct limit *before = panel_limit(comparison->original, row->key);
        const struct limit *after = panel_limit(comparison->candidate, row->key);
        if (before && after) {
            struct limit old_whole = for_whole_panel(comparison->original, before);
            struct limit new_whole = for_whole_panel(comparison->candidate, after);
            compare_limits(comparison, "", &old_whole, &new_whole, row->rule);
        } else if (before || after) {
            say_missing(comparison, before ? before->label : after->label, before != NULL);
        }
    }
    if (comparison->lines.length == length)
        say(comparison, ANSWER_CHECK, "neither profile has these limits");
}

static void compare_supply(struct comparison *comparison)
{
    static const struct row rows[] = {{"supply.vdd", RULE_FIXED},
                                      {"supply.ripple", RULE_ADJUSTABLE},
                                      {"supply.idd", RULE_DEMAND},
                                      {"supply.inrush", RULE_DEMAND},
                                      {0}};
    compare_rows(comparison, rows);
}

static void compare_timing(struct comparison *comparison)
{
    static const struct row rows[] = {{"timing.hactive", RULE_EQUAL},
                                      {"timing.vactive", RULE_EQUAL},
                                      {"timing.refresh", RULE_ADJUSTABLE},
                                      {"timing.clock", RULE_ADJUSTABLE},
                                      {"timing.htotal", RULE_ADJUSTABLE},
                                      {"timing.vtotal", RULE_ADJUSTABLE},
                                      {0}};
    compare_rows(comparison, rows);
}

static void compare_backlight(struct comparison *comparison)
{
    static const char *const kinds[] = {[BACKLIGHT_UNKNOWN] = "", [BACKLIGHT_CCFL] = "CCFL", [BACKLIGHT_LED] = "LED"};
    static const struct row rows[] = {
        {"ccfl.current", RULE_FIXED},        {"ccfl.frequency", RULE_FIXED},
        {"ccfl.ignition_cold", RULE_DEMAND}, {"led.vled", RULE_FIXED},
        {"led.power", RULE_DEMAND},          {"led.enable_high", RULE_FIXED},
        {"led.pwm_high", RULE_FIXED},        {"pwm.frequency", RULE_ADJUSTABLE},
        {"pwm.duty", RULE_ADJUSTABLE},       {0},
    };
    enum panel_backlight before = comparison->original->backlight;
    enum panel_backlight after = comparison->candidate->backlight;
    compare_fact(comparison, "backlight", kinds[before], kinds[after], ANSWER_NO);
    if (before == after || !before || !after)
        compare_rows(comparison, rows);
}

static void compare_size(struct comparison *comparison)
{
    static const struct row rows[] = {{"geometry.active_width", RULE_SIZE},  {"geometry.active_height", RULE_SIZE},
                                      {"mechanical.width", RULE_SIZE},       {"mechanical.height", RULE_SIZE},
                                      {"mechanical.thickness", RULE_DEMAND}, {0}};
    compare_rows(comparison, rows);
}

/* ---- Sequence ---- */

static bool same_point(struct edge_point a, struct edge_point b)
{
    return a.signal == b.signal && a.kind == b.kind;
}

/* Datasheets number their intervals differently, so they are paired by their edges. */
static const struct limit *find_span(const struct panel *panel, const struct interval *span)
{
    for (const struct panel_interval *other = panel->intervals; other < panel->intervals + panel->interval_count;
         other++)
        if (other->span.visible && same_point(other->span.from, span->from) && same_point(other->span.to, span->to))
            return &other->limit;
    return NULL;
}

/* No interval is shorter than nothing, so a missing minimum is 0 and a missing maximum is no limit. */
static struct limit as_duration(const struct limit *limit)
{
    struct limit duration = *limit;
    duration.min = isnan(limit->min) ? 0 : limit->min;
    return duration;
}

static void compare_sequence(struct comparison *comparison)
{
    const struct panel *candidate = comparison->candidate;
    if (comparison->original->interval_count == 0 || candidate->interval_count == 0) {
        say_missing(comparison, "power sequence", comparison->original->interval_count > 0);
        return;
    }
    for (size_t i = 0; i < candidate->interval_count; i++) {
        const struct panel_interval *interval = &candidate->intervals[i];
        if (is_unbounded(&interval->limit))
            continue;
        const struct panel_interval *namesake = panel_interval(comparison->original, interval->span.name);
        const struct limit *before = interval->span.visible ? find_span(comparison->original, &interval->span)
                                     : namesake && !namesake->span.visible ? &namesake->limit
                                                                           : NULL;
        char range[DESCRIBE_RANGE_SIZE];
        if (!before) {
            say(comparison, ANSWER_CHECK, "%s %s: %s, which is new", interval->span.name, interval->limit.label,
                describe_range(&interval->limit, range));
            continue;
        }
        struct limit old_duration = as_duration(before);
        struct limit new_duration = as_duration(&interval->limit);
        compare_limits(comparison, interval->span.name, &old_duration, &new_duration, RULE_ADJUSTABLE);
    }
}

static void summarise(const struct comparison *comparison, struct strbuf *out)
{
    const char *candidate = comparison->candidate->id;
    const char *original = comparison->original->id;
    if (comparison->counts[ANSWER_NO] > 0)
        describe_line(out, "", "No: %s cannot replace %s. See the lines marked NO.", candidate, original);
    else if (comparison->counts[ANSWER_CHECK] > 0)
        describe_line(out, "", "Perhaps: %s can replace %s if your design meets the lines marked check.", candidate,
                      original);
    else
        describe_line(out, "", "Yes: by their profiles, %s can replace %s.", candidate, original);
}

bool panel_compare(const struct panel *original, const struct panel *candidate, struct strbuf *out)
{
    static const struct {
        const char *title;
        void (*compare)(struct comparison *comparison);
    } parts[] = {{"Pins", compare_pins},           {"Supply", compare_supply},
                 {"Timing", compare_timing},       {"Power sequence", compare_sequence},
                 {"Backlight", compare_backlight}, {"Size", compare_size}};
    struct comparison comparison = {.original = original, .candidate = candidate};
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        strbuf_printf(&comparison.lines, "\n%s\n", parts[i].title);
        parts[i].compare(&comparison);
    }
    summarise(&comparison, out);
    strbuf_puts(out, strbuf_text(&comparison.lines));
    strbuf_free(&comparison.lines);
    return comparison.counts[ANSWER_NO] == 0;
}
