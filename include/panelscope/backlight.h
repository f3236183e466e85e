/* Backlights that are not the controller board's. Opening one changes nothing. */
#ifndef PANELSCOPE_BACKLIGHT_H
#define PANELSCOPE_BACKLIGHT_H

#include "panelscope/dpcd.h"
#include "panelscope/i2c.h"

enum backlight_control { CONTROL_ENABLE, CONTROL_DUTY, CONTROL_FREQUENCY, CONTROL_SELF_TEST, CONTROL_COUNT };

struct backlight;

/* `spec` is "NAME" or "sysfs:NAME" under /sys/class/backlight, "pwm:CHIP:CHANNEL", "aux:N" or a /dev/drm_dp_auxN
 * path, or "smbus" for the inverter on `bus`, which must outlive it. */
struct backlight *backlight_open(const char *spec, struct i2c_bus *bus, struct error *err);
void backlight_close(struct backlight *backlight);
const char *backlight_name(const struct backlight *backlight);
/* Why it lacks a control, or NULL where it has it. */
const char *backlight_lacks(const struct backlight *backlight, enum backlight_control control);
/* 0 or 1, percent, or Hz. */
bool backlight_set(struct backlight *backlight, enum backlight_control control, double value, struct error *err);
/* As the device reports it; NAN where it does not. */
double backlight_get(struct backlight *backlight, enum backlight_control control);

/* The SMBus inverter of a CCFL panel. */
bool inverter_set_brightness(struct i2c_bus *bus, uint8_t brightness, struct error *err);
bool inverter_read(struct i2c_bus *bus, uint8_t *brightness, uint8_t *status, struct error *err);

/* On some drivers this powers the panel, so it is never polled. */
bool dpcd_read(const char *aux_path, struct dpcd *dpcd, struct error *err);

#endif
