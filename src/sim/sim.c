/* The firmware core's port to a modelled panel, and the byte stream that the host reaches it through. It has no thread:
 * it catches up with the clock whenever the stream is used. */
#include "firmware/avr/wiring.h"
#include "firmware/core/core.h"
#include "sim/panel_model.h"

#include <stdlib.h>
#include <string.h>

#define TICK_NS (CORE_TICK_US * NS_PER_US)
/* While nothing moves, one tick stands for many. */
#define LONG_TICK_NS (4 * NS_PER_MS)
/* Short ticks start this long before anything happens, so that each rail has a fresh reading. */
#define RUN_UP_NS (10 * TICK_NS)
#define I2C_BYTE_NS (90 * NS_PER_US)
#define HUNG_BUS_NS (300 * NS_PER_MS)
#define PACED_SLICE_NS (5 * NS_PER_MS)

struct port {
    struct stream stream;
    struct core core;
    struct panel_model panel;
    bool fast;
    int64_t now_ns, busy_until_ns;
    int64_t epoch_ns; /* the monotonic clock at time 0 */
    uint8_t converting;
    uint16_t conversion;
    uint32_t period_ns, pulse_ns;
    bool pwm_changed;
    struct strbuf to_board, to_host;
    size_t to_board_taken;
};

static bool pwm_is_on(const struct port *port)
{
    return port->panel.outputs & SIGNAL_BIT(SIGNAL_PWM) && port->pulse_ns > 0;
}

static void tick(struct port *port, int64_t elapsed_ns)
{
    const unsigned read_back = SIGNAL_BIT(SIGNAL_VIDEO) | SIGNAL_BIT(SIGNAL_BL_EN) | SIGNAL_BIT(SIGNAL_SELF_TEST);
    port->now_ns += elapsed_ns;
    unsigned levels = (port->panel.outputs & read_back) | (pwm_is_on(port) ? SIGNAL_BIT(SIGNAL_PWM) : 0) |
                      (panel_model_hpd(&port->panel, port->now_ns) ? SIGNAL_BIT(SIGNAL_HPD) : 0);
    uint8_t channel = port->converting;
    uint16_t counts = port->conversion;
    port->converting = core_next_channel(&port->core);
    port->conversion = panel_model_counts(&port->panel, port->converting, port->now_ns);
    core_tick(&port->core, (uint16_t)(elapsed_ns / NS_PER_US), channel, counts, (uint8_t)levels);
}

static void stay_busy(struct port *port)
{
    port->busy_until_ns = port->now_ns + RUN_UP_NS;
}

static void run_tick(struct port *port)
{
    const int64_t needed_ns = LONG_TICK_NS + RUN_UP_NS;
    if (panel_model_idle_ns(&port->panel, port->now_ns) < needed_ns ||
        core_idle_us(&port->core) < needed_ns / NS_PER_US)
        stay_busy(port);
    tick(port, port->now_ns < port->busy_until_ns ? TICK_NS : LONG_TICK_NS);
}

static void spend(struct port *port, int64_t duration_ns)
{
    for (const int64_t end_ns = port->now_ns + duration_ns; port->now_ns < end_ns;)
        tick(port, TICK_NS);
}

/* ---- The port ---- */

void port_lock(struct port *port)
{
    (void)port;
}

void port_unlock(struct port *port)
{
    (void)port;
}

void port_drive(struct port *port, uint8_t outputs)
{
    port->pwm_changed |= ((outputs ^ port->panel.outputs) & SIGNAL_BIT(SIGNAL_PWM)) != 0;
    panel_model_drive(&port->panel, outputs, port->now_ns);
    stay_busy(port);
}

/* Rounded to the counts of the reference board's timer. */
void port_set_pwm(struct port *port, uint32_t period_ns, uint32_t pulse_ns)
{
    uint32_t half_ns = period_ns > 4000000 ? 1000 : 125;
    port->period_ns = (2 * period_ns + half_ns / 2) / half_ns * half_ns / 2;
    port->pulse_ns = (2 * pulse_ns + half_ns / 2) / half_ns * half_ns / 2;
}

void port_measure_pwm(struct port *port, uint32_t *period_ns, uint32_t *pulse_ns)
{
    bool toggling = pwm_is_on(port) && port->pulse_ns < port->period_ns;
    *period_ns = toggling ? port->period_ns : 0;
    *pulse_ns = toggling ? port->pulse_ns : port->pwm_changed;
    port->pwm_changed = false;
}

int port_receive(struct port *port)
{
    return port->to_board_taken < port->to_board.length ? (uint8_t)port->to_board.data[port->to_board_taken++] : -1;
}

void port_send(struct port *port, uint8_t byte)
{
    strbuf_putc(&port->to_host, (char)byte);
}

enum wire_i2c port_i2c_start(struct port *port, uint8_t address_byte)
{
    spend(port, I2C_BYTE_NS);
    if (!port->panel.faults[FAULT_HUNG_I2C])
        return panel_model_i2c_start(&port->panel, address_byte, port->now_ns) ? WIRE_I2C_DONE : WIRE_I2C_NO_ANSWER;
    if (!port->fast)
        clock_sleep_ns(HUNG_BUS_NS);
    return WIRE_I2C_STUCK;
}

enum wire_i2c port_i2c_write(struct port *port, uint8_t byte)
{
    spend(port, I2C_BYTE_NS);
    return panel_model_i2c_write(&port->panel, byte) ? WIRE_I2C_DONE : WIRE_I2C_REFUSED;
}

enum wire_i2c port_i2c_read(struct port *port, uint8_t *byte, bool is_last)
{
    (void)is_last;
    spend(port, I2C_BYTE_NS);
    *byte = panel_model_i2c_read(&port->panel);
    return WIRE_I2C_DONE;
}

void port_i2c_stop(struct port *port)
{
    panel_model_i2c_stop(&port->panel, port->now_ns);
}

/* ---- The stream ---- */

static void run_until(struct port *port, int64_t end_ns, bool until_output)
{
    while (port->now_ns < end_ns && !(until_output && port->to_host.length > 0)) {
        run_tick(port);
        core_poll(&port->core);
    }
}

static void catch_up(struct port *port)
{
    if (!port->fast)
        run_until(port, clock_monotonic_ns() - port->epoch_ns, false);
}

static long sim_read(struct stream *stream, uint8_t *bytes, size_t capacity, int timeout_ms)
{
    struct port *port = (struct port *)stream;
    catch_up(port);
    const int64_t end_ns = port->now_ns + timeout_ms * NS_PER_MS;
    if (port->fast)
        run_until(port, end_ns, true);
    while (port->to_host.length == 0 && port->now_ns < end_ns) {
        clock_sleep_ns(PACED_SLICE_NS);
        catch_up(port);
    }
    size_t count = port->to_host.length < capacity ? port->to_host.length : capacity;
    if (count == 0)
        return 0;
    memcpy(bytes, port->to_host.data, count);
    memmove(port->to_host.data, port->to_host.data + count, port->to_host.length - count);
    strbuf_truncate(&port->to_host, port->to_host.length - count);
    return (long)count;
}

static bool sim_write(struct stream *stream, const uint8_t *bytes, size_t count)
{
    struct port *port = (struct port *)stream;
    catch_up(port);
    const int64_t start_ns = port->now_ns;
    spend(port, RUN_UP_NS);
    strbuf_add(&port->to_board, bytes, count);
    while (port->to_board_taken < port->to_board.length)
        core_poll(&port->core);
    strbuf_truncate(&port->to_board, port->to_board_taken = 0);
    stay_busy(port);
    /* The command's time was computed, not waited for. */
    port->epoch_ns -= port->now_ns - start_ns;
    return true;
}

static int64_t sim_now_ns(struct stream *stream)
{
    return ((struct port *)stream)->now_ns;
}

static void sim_close(struct stream *stream)
{
    struct port *port = (struct port *)stream;
    strbuf_free(&port->to_board);
    strbuf_free(&port->to_host);
    free(port);
}

struct stream *sim_open(const struct sim_options *options, struct error *err)
{
    static const struct stream_operations operations = {sim_read, sim_write, sim_now_ns, sim_close};
    static const struct port_facts facts = REFERENCE_BOARD_FACTS("simulator-" PACKAGE_VERSION);
    struct port *port = xcalloc(1, sizeof *port);
    if (!panel_model_init(&port->panel, options, err)) {
        free(port);
        return NULL;
    }
    port->stream = (struct stream){&operations, "simulator", true};
    port->fast = options->fast;
    port->epoch_ns = clock_monotonic_ns();
    core_init(&port->core, port, &facts);
    return &port->stream;
}
