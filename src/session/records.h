/* The structs that travel in events, to and from JSON. */
#ifndef SESSION_RECORDS_H
#define SESSION_RECORDS_H

#include "panelscope/state.h"

/* `value` is the struct that the type carries: session_origin, bench_description, bench_findings,
 * backlight_settings, cycle_count, board_phase, edge or sample. */
json_t *record_event(enum event_type type, const void *value);
void record_read(const json_t *event, void *value);

json_t *record_trace_event(enum event_type type, const struct trace *trace);
/* Adds an edge or sample event to a trace, and ignores any other. */
void record_add_to_trace(const json_t *event, struct trace *trace);

#endif
