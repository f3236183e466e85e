#include "hw/backlight_driver.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static bool open_kind(struct backlight *backlight, const char *spec, struct error *err)
{
    static const struct {
        const char *prefix;
        bool (*open)(struct backlight *backlight, const char *rest, struct error *err);
    } kinds[] = {{"sysfs:", backlight_open_class},
                 {"pwm:", backlight_open_pwm},
                 {"aux:", backlight_open_aux},
                 {"/dev/drm_dp_aux", backlight_open_aux},
                 {"/sys/class/backlight/", backlight_open_class}};
    if (strcmp(spec, "smbus") == 0)
        return backlight_open_inverter(backlight, err);
    for (size_t i = 0; i < COUNT_OF(kinds); i++)
        if (text_starts_with(spec, kinds[i].prefix))
            return kinds[i].open(backlight, spec + strlen(kinds[i].prefix), err);
    return backlight_open_class(backlight, spec, err);
}

struct backlight *backlight_open(const char *spec, struct i2c_bus *bus, struct error *err)
{
    struct backlight *backlight = xcalloc(1, sizeof *backlight);
    TEXT_COPY(backlight->name, spec);
    text_make_printable(backlight->name);
    backlight->bus = bus;
    backlight->lacks[CONTROL_SELF_TEST] = "needs the controller board";
    if (open_kind(backlight, spec, err))
        return backlight;
    free(backlight);
    return NULL;
}

void backlight_close(struct backlight *backlight)
{
    free(backlight);
}

const char *backlight_name(const struct backlight *backlight)
{
    return backlight->name;
}

const char *backlight_lacks(const struct backlight *backlight, enum backlight_control control)
{
    return backlight->lacks[control];
}

bool backlight_set(struct backlight *backlight, enum backlight_control control, double value, struct error *err)
{
    static const struct {
        const char *name;
        double min, max;
    } ranges[CONTROL_COUNT] = {{"enable", 0, 1}, {"duty", 0, 100}, {"frequency", 1, 1e7}, {"self-test", 0, 1}};
    if (backlight->lacks[control])
        return error_set(err, "%s has no %s control: %s", backlight->name, ranges[control].name,
                         backlight->lacks[control]);
    if (!(value >= ranges[control].min && value <= ranges[control].max))
        return error_set(err, "%s %g is outside %g to %g", ranges[control].name, value, ranges[control].min,
                         ranges[control].max);
    return backlight->set(backlight, control, value, err);
}

double backlight_get(struct backlight *backlight, enum backlight_control control)
{
    return backlight->lacks[control] ? NAN : backlight->get(backlight, control);
}
