/* What each kind of backlight provides. */
#ifndef HW_BACKLIGHT_DRIVER_H
#define HW_BACKLIGHT_DRIVER_H

#include "hw/sysfs.h"
#include "panelscope/backlight.h"

struct backlight {
    /* Called only for a control that it has, with a value in range. */
    bool (*set)(struct backlight *backlight, enum backlight_control control, double value, struct error *err);
    double (*get)(struct backlight *backlight, enum backlight_control control);
    const char *lacks[CONTROL_COUNT];
    char name[128];
    char path[SYSFS_PATH_SIZE];
    unsigned channel;    /* of a PWM chip */
    struct i2c_bus *bus; /* of an inverter */
    struct dpcd dpcd;    /* as last read or written */
};

bool backlight_open_class(struct backlight *backlight, const char *name, struct error *err);
bool backlight_open_pwm(struct backlight *backlight, const char *chip_and_channel, struct error *err);
bool backlight_open_aux(struct backlight *backlight, const char *number, struct error *err);
bool backlight_open_inverter(struct backlight *backlight, struct error *err);

#endif
