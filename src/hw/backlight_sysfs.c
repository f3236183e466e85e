/* /sys/class/backlight and /sys/class/pwm. */
#include "hw/backlight_driver.h"

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum { BL_POWER_ON = 0, BL_POWER_OFF = 4 };

static bool class_set(struct backlight *backlight, enum backlight_control control, double value, struct error *err)
{
    if (control == CONTROL_ENABLE)
        return sysfs_write(backlight->path, "bl_power", value != 0 ? BL_POWER_ON : BL_POWER_OFF, err);
    double top = sysfs_number(backlight->path, "max_brightness");
    return top > 0 ? sysfs_write(backlight->path, "brightness", llround(value / 100 * top), err)
                   : error_set(err, "the backlight %s is gone", backlight->name);
}

static double class_get(struct backlight *backlight, enum backlight_control control)
{
    if (control == CONTROL_DUTY)
        return 100 * sysfs_number(backlight->path, "brightness") / sysfs_number(backlight->path, "max_brightness");
    double power = sysfs_number(backlight->path, "bl_power");
    return isnan(power) ? power : power == BL_POWER_ON;
}

bool backlight_open_class(struct backlight *backlight, const char *name, struct error *err)
{
    sysfs_path(backlight->path, "/sys/class/backlight/%s", name);
    if (strchr(name, '/') || !(sysfs_number(backlight->path, "max_brightness") > 0))
        return error_set(err, "there is no backlight %s; `panelscope list` shows them", name);
    backlight->set = class_set;
    backlight->get = class_get;
    backlight->lacks[CONTROL_FREQUENCY] = "the kernel's driver fixes it";
    if (isnan(sysfs_number(backlight->path, "bl_power")))
        backlight->lacks[CONTROL_ENABLE] = "the kernel's driver has no bl_power";
    return true;
}

static void channel_path(const struct backlight *backlight, char path[SYSFS_PATH_SIZE])
{
    snprintf(path, SYSFS_PATH_SIZE, "%s/pwm%u", backlight->path, backlight->channel);
}

static bool export_channel(const struct backlight *backlight, const char *channel, struct error *err)
{
    if (access(channel, F_OK) == 0)
        return true;
    if (!sysfs_write(backlight->path, "export", backlight->channel, err))
        return false;
    /* udev takes a moment to hand the new files to their group. */
    char period[SYSFS_PATH_SIZE];
    snprintf(period, sizeof period, "%s/period", channel);
    for (int wait = 0; wait < 50 && access(period, W_OK) != 0; wait++)
        clock_sleep_ns(10 * NS_PER_MS);
    return true;
}

static bool is_inverted(const char *channel)
{
    char polarity[16];
    return sysfs_text(channel, "polarity", polarity, sizeof polarity) && strcmp(polarity, "inversed") == 0;
}

/* Keeps the duty. The kernel refuses a pulse longer than the period at every step, which decides the order. */
static bool set_period(const char *channel, double period_ns, struct error *err)
{
    double old_period_ns = sysfs_number(channel, "period");
    double share = old_period_ns > 0 ? sysfs_number(channel, "duty_cycle") / old_period_ns : 0;
    long long pulse_ns = llround(share * period_ns);
    if (period_ns < old_period_ns)
        return sysfs_write(channel, "duty_cycle", pulse_ns, err) &&
               sysfs_write(channel, "period", llround(period_ns), err);
    return sysfs_write(channel, "period", llround(period_ns), err) && sysfs_write(channel, "duty_cycle", pulse_ns, err);
}

static bool pwm_set(struct backlight *backlight, enum backlight_control control, double value, struct error *err)
{
    char channel[SYSFS_PATH_SIZE];
    channel_path(backlight, channel);
    if (!export_channel(backlight, channel, err))
        return false;
    if (control == CONTROL_FREQUENCY)
        return set_period(channel, round(NS_PER_S / value), err);
    double period_ns = sysfs_number(channel, "period");
    if (!(period_ns > 0))
        return (control == CONTROL_ENABLE && value == 0) ||
               error_set(err, "%s has no frequency yet; set that first", backlight->name);
    if (control == CONTROL_ENABLE)
        return sysfs_write(channel, "enable", value != 0, err);
    return sysfs_write(channel, "duty_cycle", llround((is_inverted(channel) ? 100 - value : value) / 100 * period_ns),
                       err);
}

static double pwm_get(struct backlight *backlight, enum backlight_control control)
{
    char channel[SYSFS_PATH_SIZE];
    channel_path(backlight, channel);
    if (control == CONTROL_ENABLE)
        return sysfs_number(channel, "enable");
    double period_ns = sysfs_number(channel, "period");
    if (!(period_ns > 0))
        return NAN;
    double percent = 100 * sysfs_number(channel, "duty_cycle") / period_ns;
    return control == CONTROL_FREQUENCY ? NS_PER_S / period_ns : is_inverted(channel) ? 100 - percent : percent;
}

bool backlight_open_pwm(struct backlight *backlight, const char *chip_and_channel, struct error *err)
{
    char text[32];
    TEXT_COPY(text, chip_and_channel);
    char *channel = text;
    const char *chip_text = strsep(&channel, ":");
    unsigned chip;
    if (!channel || !sysfs_parse_index(chip_text, &chip) || !sysfs_parse_index(channel, &backlight->channel))
        return error_set(err, "%s is not of the form pwm:CHIP:CHANNEL, as in pwm:0:1", backlight->name);
    sysfs_path(backlight->path, "/sys/class/pwm/pwmchip%u", chip);
    if (!(backlight->channel < sysfs_number(backlight->path, "npwm")))
        return error_set(err, "there is no %s; `panelscope list` shows the PWM chips", backlight->name);
    backlight->set = pwm_set;
    backlight->get = pwm_get;
    return true;
}
