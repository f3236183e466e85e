/* What the core's own files share. */
#ifndef FIRMWARE_INTERNAL_H
#define FIRMWARE_INTERNAL_H

#include "firmware/core/core.h"

#define BIT(signal) ((uint8_t)SIGNAL_BIT(signal))

static inline void core_add_event(struct core *core, uint8_t signal, uint8_t kind, uint32_t time_us,
                                  uint16_t uncertainty_us)
{
    if ((uint8_t)(core->events_added - core->events_taken) == CORE_EVENTS)
        core->events_lost = true;
    else
        core->events[core->events_added++ % CORE_EVENTS] = (struct event){signal, kind, uncertainty_us, time_us};
}

static inline uint32_t core_now_us(struct core *core)
{
    port_lock(core->port);
    uint32_t now_us = core->now_us;
    port_unlock(core->port);
    return now_us;
}

/* sense.c */
void sense_set_nominal(struct core *core, uint8_t channel, uint16_t counts);

/* sequencer.c: from core_tick, or under the lock. */
void sequencer_tick(struct core *core);
void sequencer_set_phase(struct core *core, uint8_t phase);
void sequencer_drive(struct core *core, uint8_t signal, bool high);
void sequencer_power_up(struct core *core);
void sequencer_power_down(struct core *core);
/* Drops every output at once. */
void sequencer_cut(struct core *core, uint8_t cause, uint16_t counts);

/* reports.c */
void report_begin(struct core *core, const char *kind);
void report_events(struct core *core);
void report_sample(struct core *core);

/* commands.c */
void command_execute(struct core *core, char *line);

#endif
