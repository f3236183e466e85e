/* The edges that a trace keeps, and how it chooses which to forget. */
#ifndef TRACE_HISTORY_H
#define TRACE_HISTORY_H

#include "panelscope/trace.h"

/* The kept edges of one power cycle, from the first signal that rose for it. */
struct kept_cycle {
    size_t first, end; /* indices of edges */
    unsigned levels_before, levels_after;
    uint64_t number;
};

void history_add(struct trace *trace, const struct edge *edge);
/* Steps from {0} through the cycles. False after the last. */
bool history_next_cycle(const struct trace *trace, struct kept_cycle *cycle);

#endif
