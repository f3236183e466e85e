/* A CCFL inverter on SMBus, with the registers of the MAX8759. */
#include "hw/backlight_driver.h"

#include <math.h>

#define INVERTER_ADDRESS 0x2c

enum { REGISTER_BRIGHTNESS, REGISTER_CONTROL, REGISTER_STATUS };
enum { LAMP_ON = 1 << 0 };

static bool exchange(struct i2c_bus *bus, const struct i2c_transfer *transfer, struct error *err)
{
    if (!bus)
        return error_set(err, "the SMBus inverter needs a bus: add --i2c, --connector or --board");
    /* Fan and voltage controllers live at this address on a mainboard. */
    if (bus->system_bus)
        return error_set(err, "%s is a RAM or system bus, where 0x2c is not an inverter", bus->name);
    enum i2c_status status = i2c_transfer(bus, transfer);
    return status == I2C_OK ||
           error_set(err, "cannot reach the inverter at 0x2c on %s: %s", bus->name, i2c_status_text(status));
}

static bool read_register(struct i2c_bus *bus, uint8_t number, uint8_t *value, struct error *err)
{
    return exchange(bus, &(struct i2c_transfer){INVERTER_ADDRESS, 0, &number, 1, value, 1}, err);
}

static bool write_register(struct i2c_bus *bus, uint8_t number, uint8_t value, struct error *err)
{
    const uint8_t bytes[] = {number, value};
    return exchange(bus, &(struct i2c_transfer){INVERTER_ADDRESS, 0, bytes, sizeof bytes, NULL, 0}, err);
}

bool inverter_set_brightness(struct i2c_bus *bus, uint8_t brightness, struct error *err)
{
    return write_register(bus, REGISTER_BRIGHTNESS, brightness, err);
}

bool inverter_read(struct i2c_bus *bus, uint8_t *brightness, uint8_t *status, struct error *err)
{
    return read_register(bus, REGISTER_BRIGHTNESS, brightness, err) && read_register(bus, REGISTER_STATUS, status, err);
}

static bool inverter_set(struct backlight *backlight, enum backlight_control control, double value, struct error *err)
{
    if (control == CONTROL_DUTY)
        return inverter_set_brightness(backlight->bus, (uint8_t)lround(value * UINT8_MAX / 100), err);
    uint8_t bits;
    return read_register(backlight->bus, REGISTER_CONTROL, &bits, err) &&
           write_register(backlight->bus, REGISTER_CONTROL, (uint8_t)(value != 0 ? bits | LAMP_ON : bits & ~LAMP_ON),
                          err);
}

static double inverter_get(struct backlight *backlight, enum backlight_control control)
{
    uint8_t value;
    if (!read_register(backlight->bus, control == CONTROL_DUTY ? REGISTER_BRIGHTNESS : REGISTER_CONTROL, &value, NULL))
        return NAN;
    return control == CONTROL_DUTY ? 100.0 * value / UINT8_MAX : value & LAMP_ON;
}

/* An unpowered inverter does not answer, so only an unusable bus is an error here. */
bool backlight_open_inverter(struct backlight *backlight, struct error *err)
{
    if (!backlight->bus || backlight->bus->system_bus)
        return exchange(backlight->bus, NULL, err);
    backlight->set = inverter_set;
    backlight->get = inverter_get;
    backlight->lacks[CONTROL_FREQUENCY] = "the inverter's own oscillator sets it";
    return true;
}
