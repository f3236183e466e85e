/* What a report says, in order. */
#include "session/report/document.h"

#include "session/report/plot.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define MAX_LISTED_EVENTS 200

struct report {
    struct recording *recording;
    const struct state *state;
    const struct form *form;
    struct strbuf *out;
};

static void add_text(const struct report *report, const char *text)
{
    char *printable = text_make_printable(xstrdup(text));
    report->form->text(report->out, printable);
    free(printable);
}

static void add_part(const struct report *report, const char *const around[2], const char *text)
{
    strbuf_puts(report->out, around[0]);
    add_text(report, text);
    strbuf_puts(report->out, around[1]);
}

/* Nothing is added for an empty text. */
static void add_labelled(const struct report *report, const char *const around[2], const char *label, const char *text)
{
    if (!*text)
        return;
    strbuf_puts(report->out, around[0]);
    add_part(report, report->form->strong, label);
    add_text(report, text);
    strbuf_puts(report->out, around[1]);
}

static void add_summary(const struct report *report)
{
    const struct state *state = report->state;
    const char *const *paragraph = report->form->paragraph;
    char text[256];
    snprintf(text, sizeof text, "Panel report: %s", state->panel ? state->panel->id : "no profile");
    add_part(report, report->form->title, text);
    if (state->bench.simulated)
        add_labelled(report, paragraph, "SIMULATED BENCH.", "Its measurements are not those of a physical panel.");
    if (state->panel && state->panel->generic)
        add_labelled(report, paragraph, "GENERIC PROFILE.", "The limits are not from this panel's datasheet.");
    add_labelled(report, paragraph, "Damaged log:", recording_damage(report->recording));
    const size_t *totals = state->checks.totals;
    snprintf(text, sizeof text, "%zu fail, %zu warn, %zu pass, %zu unmeasured", totals[VERDICT_FAIL],
             totals[VERDICT_WARN], totals[VERDICT_PASS], totals[VERDICT_UNMEASURED]);
    add_labelled(report, paragraph, "At the end of the log:", text);
}

static void add_check(const struct report *report, const struct check *check)
{
    struct strbuf text = {0};
    strbuf_puts(&text, check->message);
    if (*check->section)
        strbuf_printf(&text, " (section %s)", check->section);
    if (check->origin && *check->origin)
        strbuf_printf(&text, " (from: %s)", check->origin);
    if (check->assumed)
        strbuf_puts(&text, " (assumed reading of the datasheet)");
    if (check->verdict <= VERDICT_WARN && *check->advice)
        strbuf_printf(&text, " Likely cause: %s", check->advice);
    add_labelled(report, report->form->item, check->id, strbuf_text(&text));
    strbuf_free(&text);
}

static void add_checks(const struct report *report, const char *heading, enum verdict verdict)
{
    const struct checks *checks = &report->state->checks;
    if (checks->totals[verdict] == 0)
        return;
    add_part(report, report->form->heading, heading);
    strbuf_puts(report->out, report->form->list[0]);
    for (size_t i = 0; i < checks->count; i++)
        if (checks->items[i].verdict == verdict)
            add_check(report, &checks->items[i]);
    strbuf_puts(report->out, report->form->list[1]);
}

static void add_setup(const struct report *report)
{
    const struct state *state = report->state;
    const char *const rows[][2] = {
        {"Started:", state->origin.started},  {"Tool:", state->origin.tool},
        {"Kernel:", state->origin.kernel},    {"Bench:", state->bench.name},
        {"Faults:", state->bench.faults},     {"Adapter:", state->bench.adapter},
        {"Firmware:", state->bench.firmware}, {"Profile:", state->panel ? state->panel->id : "none"},
        {"EDID source:", state->source},      {"Capture:", state->capture_path},
    };
    add_part(report, report->form->heading, "Set-up");
    strbuf_puts(report->out, report->form->list[0]);
    for (size_t i = 0; i < COUNT_OF(rows); i++)
        add_labelled(report, report->form->item, rows[i][0], rows[i][1]);
    strbuf_puts(report->out, report->form->list[1]);
}

/* Checks are sorted, so the first interval at fault is the gravest. */
static int64_t time_at_fault_ns(const struct checks *checks)
{
    for (size_t i = 0; i < checks->count && checks->items[i].verdict <= VERDICT_WARN; i++)
        if (checks->items[i].subject == SUBJECT_INTERVAL)
            return checks->items[i].at_ns;
    return INT64_MAX;
}

static void add_timeline(const struct report *report)
{
    struct timeline timeline;
    if (!state_timeline(report->state, time_at_fault_ns(&report->state->checks), &timeline) || timeline.edge_count == 0)
        return;
    add_part(report, report->form->heading, "Timeline");
    report->form->timeline(report->out, &timeline);
}

static void add_cycles(const struct report *report)
{
    const struct trace *trace = state_trace(report->state);
    if (!trace || trace->cycles < 2)
        return;
    char text[200];
    snprintf(text, sizeof text, "Intervals over %" PRIu64 " power cycles", trace->cycles);
    add_part(report, report->form->heading, text);
    strbuf_puts(report->out, report->form->list[0]);
    for (size_t i = 0; i < trace->interval_count; i++) {
        const struct statistic *ms = &trace->interval_ms[i];
        if (ms->count == 0)
            continue;
        snprintf(text, sizeof text, "min %.3f ms, mean %.3f ms, max %.3f ms", ms->min, ms->sum / (double)ms->count,
                 ms->max);
        add_labelled(report, report->form->item, trace->intervals[i].name, text);
    }
    strbuf_puts(report->out, report->form->list[1]);
}

static void add_plots(const struct report *report)
{
    struct strbuf plots = {0};
    if (report->form->has_plots)
        plot_supply(report->recording, report->state->panel, &plots);
    if (plots.length > 0) {
        add_part(report, report->form->heading, "Supply");
        strbuf_puts(report->out, plots.data);
    }
    strbuf_free(&plots);
}

static void add_difference(void *context, const struct edid_difference *difference)
{
    const struct report *report = context;
    char text[2 * EDID_TEXT_SIZE + 32];
    snprintf(text, sizeof text, "is %s; the datasheet has %s", difference->after ? difference->after : "absent",
             difference->before ? difference->before : "none");
    add_labelled(report, report->form->item, difference->key, text);
}

static void add_differences(const struct report *report)
{
    const struct state *state = report->state;
    const struct panel_variant *variant =
        state->panel && state->edid.size ? panel_identify(state->panel, &state->edid).variant : NULL;
    if (!variant)
        return;
    struct edid reference;
    edid_assign(&reference, variant->bytes, variant->size);
    add_part(report, report->form->heading, "Differences from the datasheet's EDID");
    add_labelled(report, report->form->paragraph, "Nearest variant:", variant->name);
    strbuf_puts(report->out, report->form->list[0]);
    if (edid_diff(&reference, &state->edid, add_difference, (void *)report) == 0)
        add_part(report, report->form->item, "None.");
    strbuf_puts(report->out, report->form->list[1]);
}

static void add_edid(const struct report *report, const char *heading, const struct edid *edid)
{
    if (edid->size == 0)
        return;
    struct strbuf hex = {0};
    for (size_t i = 0; i < edid->size; i++)
        strbuf_printf(&hex, "%02x%c", edid->bytes[i], i % 16 == 15 ? '\n' : ' ');
    add_part(report, report->form->heading, heading);
    report->form->listing(report->out, hex.data);
    strbuf_free(&hex);
}

struct selection {
    enum event_type type;
    const struct checks *checks;
};

/* Of verdicts, only failures that no longer stand. */
static bool is_selected(const char *line, enum event_type type, const void *context)
{
    const struct selection *selection = context;
    if (type != selection->type || type != EVENT_VERDICT)
        return type == selection->type;
    json_t *event = json_loads(line, 0, NULL);
    const struct check *final = checks_find(selection->checks, event_text(event, "id"));
    bool gone = strcmp(event_text(event, "verdict"), "fail") == 0 && (!final || final->verdict != VERDICT_FAIL);
    json_decref(event);
    return gone;
}

static void add_event(const struct report *report, uint64_t index)
{
    json_t *event = recording_event(report->recording, index);
    char time[48];
    snprintf(time, sizeof time, "%.3f s", (double)event_integer(event, "t") / 1000);
    char text[4 * KIB];
    event_describe(event, text, sizeof text);
    add_labelled(report, report->form->item, time, text);
    add_labelled(report, report->form->item, "Backup:", event_text(event, "backup"));
    json_decref(event);
}

static void add_events(const struct report *report, const char *heading, enum event_type type)
{
    const struct selection selection = {type, &report->state->checks};
    uint64_t count = 0;
    for (uint64_t index = UINT64_MAX; recording_find(report->recording, &index, +1, is_selected, &selection); count++) {
        if (count == 0) {
            add_part(report, report->form->heading, heading);
            strbuf_puts(report->out, report->form->list[0]);
        }
        if (count < MAX_LISTED_EVENTS)
            add_event(report, index);
    }
    if (count > MAX_LISTED_EVENTS) {
        char text[64];
        snprintf(text, sizeof text, "%" PRIu64 " more are in the log.", count - MAX_LISTED_EVENTS);
        add_part(report, report->form->item, text);
    }
    if (count > 0)
        strbuf_puts(report->out, report->form->list[1]);
}

void report_compose(struct recording *recording, const struct form *form, struct strbuf *out)
{
    struct state *state = state_new();
    recording_restore(recording, recording_count(recording), state);
    const struct report report = {recording, state, form, out};

    strbuf_puts(out, form->page[0]);
    add_summary(&report);
    add_checks(&report, "Failures", VERDICT_FAIL);
    add_checks(&report, "Warnings", VERDICT_WARN);
    add_events(&report, "Earlier failures, gone by the end", EVENT_VERDICT);
    add_events(&report, "Errors", EVENT_ERROR);
    add_setup(&report);
    add_events(&report, "Changed delays", EVENT_PLAN);
    add_timeline(&report);
    add_cycles(&report);
    add_plots(&report);
    add_edid(&report, "EDID", &state->edid);
    if (!edid_equal(&state->edid, &state->device))
        add_edid(&report, "EDID as last read from the device", &state->device);
    add_differences(&report);
    add_events(&report, "Writes", EVENT_WRITE);
    add_events(&report, "Steps taken", EVENT_COMMAND);
    add_events(&report, "Notes", EVENT_NOTE);
    add_checks(&report, "Passes", VERDICT_PASS);
    add_checks(&report, "Not measured", VERDICT_UNMEASURED);
    strbuf_puts(out, form->page[1]);
    state_free(state);
}
