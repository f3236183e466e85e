/* What the core needs from a board. A port defines these functions, and `struct port` if it has any state. */
#ifndef FIRMWARE_PORT_H
#define FIRMWARE_PORT_H

#include "firmware/core/wire.h"

struct port;

enum channel { CHANNEL_VDD, CHANNEL_VLED, CHANNEL_IDD, CHANNEL_COUNT };

struct port_facts {
    const char *name;
    uint16_t micros_per_count[CHANNEL_COUNT]; /* of the converter, in uV or uA; at most 60000 */
    uint16_t uncertainty[CHANNEL_COUNT];      /* in mV or mA */
    uint16_t pwm_uncertainty_ns, clock_ppm;
    uint32_t pwm_min_hz, pwm_max_hz;
};

/* Keeps core_tick out, for a few microseconds. */
void port_lock(struct port *port);
void port_unlock(struct port *port);

/* The SIGNAL_BIT of each output that is high or, for PWM, running. With none, nothing is driven.
 * Called from core_tick or under the lock. */
void port_drive(struct port *port, uint8_t outputs);
void port_set_pwm(struct port *port, uint32_t period_ns, uint32_t pulse_ns);
/* As seen at the connector since the last call; both 0 if it stood still. A period of 0 with a pulse of 1 says that it
 * changed too briefly to be measured. */
void port_measure_pwm(struct port *port, uint32_t *period_ns, uint32_t *pulse_ns);

/* A byte from the host, or -1. */
int port_receive(struct port *port);
void port_send(struct port *port, uint8_t byte);

/* A start or repeated start, and then the address byte. */
enum wire_i2c port_i2c_start(struct port *port, uint8_t address_byte);
enum wire_i2c port_i2c_write(struct port *port, uint8_t byte);
enum wire_i2c port_i2c_read(struct port *port, uint8_t *byte, bool is_last);
void port_i2c_stop(struct port *port);

#endif
