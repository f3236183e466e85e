/* DPCD over /dev/drm_dp_auxN, where the file offset is the address. Registers as in Linux's drm_dp.h. */
#include "hw/backlight_driver.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <string.h>
#include <unistd.h>

#define BACKLIGHT_BASE 0x720
#define PWM_CLOCK_HZ 27e6

/* Offsets into `edp` and `backlight` of struct dpcd, and their bits. */
enum { GENERAL_CAPS = 1, ADJUSTMENT_CAPS = 2 };
enum { CAN_ADJUST = 1 << 0, CAN_ENABLE = 1 << 2 };
enum { CAN_SET_LEVEL = 1 << 1, HAS_WIDE_LEVEL = 1 << 2, CAN_SET_FREQUENCY = 1 << 5 };
enum { DISPLAY_CONTROL, MODE, LEVEL_HIGH, LEVEL_LOW, BIT_COUNT, BIT_COUNT_MIN, BIT_COUNT_MAX, DIVIDER = 8 };
enum { BACKLIGHT_ON = 1 << 0, MODE_MASK = 3, MODE_DPCD = 2, MODE_USE_DIVIDER = 1 << 3, BIT_COUNT_MASK = 0x1f };

static bool aux_access(const char *path, bool write, off_t address, uint8_t *bytes, size_t count, struct error *err)
{
    int fd = open(path, (write ? O_WRONLY : O_RDONLY) | O_CLOEXEC | O_NOCTTY);
    if (fd < 0)
        return error_set(err, "cannot open %s: %s%s", path, strerror(errno),
                         errno == EACCES ? "; run as root or install the udev rule" : "");
    bool ok = true;
    for (size_t done = 0; ok && done < count;) {
        off_t at = address + (off_t)done;
        ssize_t moved = write ? pwrite(fd, bytes + done, count - done, at) : pread(fd, bytes + done, count - done, at);
        if (moved > 0)
            done += (size_t)moved;
        else if (moved == 0 || errno != EINTR)
            ok = error_set(err, "cannot %s DPCD 0x%03x on %s: %s; is the panel on?", write ? "write" : "read",
                           (unsigned)at, path, moved ? strerror(errno) : "no data");
    }
    close(fd);
    return ok;
}

static bool read_registers(const char *path, struct dpcd *dpcd, struct error *err)
{
    return aux_access(path, false, 0x000, dpcd->receiver, sizeof dpcd->receiver, err) &&
           aux_access(path, false, 0x100, dpcd->link, sizeof dpcd->link, err) &&
           aux_access(path, false, 0x202, dpcd->status, sizeof dpcd->status, err) &&
           aux_access(path, false, 0x700, dpcd->edp, sizeof dpcd->edp, err) &&
           aux_access(path, false, BACKLIGHT_BASE, dpcd->backlight, sizeof dpcd->backlight, err);
}

bool dpcd_read(const char *aux_path, struct dpcd *dpcd, struct error *err)
{
    char path[SYSFS_PATH_SIZE];
    sysfs_path(path, "%s", aux_path);
    *dpcd = (struct dpcd){0};
    return read_registers(text_starts_with(aux_path, "/dev/") ? path : aux_path, dpcd, err);
}

static bool write_register(struct backlight *backlight, int offset, unsigned value, struct error *err)
{
    return aux_access(backlight->path, true, BACKLIGHT_BASE + offset, &(uint8_t){(uint8_t)value}, 1, err);
}

static int level_bits(const struct dpcd *dpcd)
{
    return dpcd->edp[ADJUSTMENT_CAPS] & HAS_WIDE_LEVEL ? 16 : 8;
}

/* The level has Pn bits, held between the panel's own limits where it states them. */
static int bit_count(const struct dpcd *dpcd)
{
    int bits = dpcd->backlight[BIT_COUNT] & BIT_COUNT_MASK;
    int min = dpcd->backlight[BIT_COUNT_MIN] & BIT_COUNT_MASK, max = dpcd->backlight[BIT_COUNT_MAX] & BIT_COUNT_MASK;
    if (max > 0 && min <= max)
        bits = bits < min ? min : bits > max ? max : bits;
    return bits > 0 ? bits : level_bits(dpcd);
}

static double top_level(const struct dpcd *dpcd)
{
    return ldexp(1, bit_count(dpcd) < level_bits(dpcd) ? bit_count(dpcd) : level_bits(dpcd)) - 1;
}

static bool set_duty(struct backlight *backlight, double percent, struct error *err)
{
    const struct dpcd *dpcd = &backlight->dpcd;
    long level = lround(percent / 100 * top_level(dpcd));
    uint8_t bytes[2] = {(uint8_t)(level_bits(dpcd) == 16 ? level >> 8 : level), (uint8_t)level};
    return aux_access(backlight->path, true, BACKLIGHT_BASE + LEVEL_HIGH, bytes, (size_t)level_bits(dpcd) / 8, err) &&
           write_register(backlight, MODE, (dpcd->backlight[MODE] & ~(unsigned)MODE_MASK) | MODE_DPCD, err);
}

/* Pn stays as it is, since the kernel's driver scales its levels by it. */
static bool set_frequency(struct backlight *backlight, double hz, struct error *err)
{
    double fastest_hz = ldexp(PWM_CLOCK_HZ, -bit_count(&backlight->dpcd)), divider = round(fastest_hz / hz);
    if (divider < 1 || divider > UINT8_MAX)
        return error_set(err, "%s can make %.0f to %.0f Hz", backlight->name, fastest_hz / UINT8_MAX, fastest_hz);
    return write_register(backlight, DIVIDER, (unsigned)divider, err) &&
           write_register(backlight, MODE, backlight->dpcd.backlight[MODE] | MODE_USE_DIVIDER, err);
}

static bool aux_set(struct backlight *backlight, enum backlight_control control, double value, struct error *err)
{
    struct dpcd *dpcd = &backlight->dpcd;
    if (!read_registers(backlight->path, dpcd, err))
        return false;
    unsigned others = dpcd->backlight[DISPLAY_CONTROL] & ~(unsigned)BACKLIGHT_ON;
    bool ok = control == CONTROL_DUTY        ? set_duty(backlight, value, err)
              : control == CONTROL_FREQUENCY ? set_frequency(backlight, value, err)
                                             : write_register(backlight, DISPLAY_CONTROL, others | (value != 0), err);
    return ok && read_registers(backlight->path, dpcd, err);
}

/* From the last access: a new one could power the panel. */
static double aux_get(struct backlight *backlight, enum backlight_control control)
{
    const struct dpcd *dpcd = &backlight->dpcd;
    const uint8_t *registers = dpcd->backlight;
    if (control == CONTROL_ENABLE)
        return registers[DISPLAY_CONTROL] & BACKLIGHT_ON;
    if (control == CONTROL_FREQUENCY)
        return registers[MODE] & MODE_USE_DIVIDER && registers[DIVIDER]
                   ? ldexp(PWM_CLOCK_HZ, -bit_count(dpcd)) / registers[DIVIDER]
                   : NAN;
    int level = level_bits(dpcd) == 16 ? registers[LEVEL_HIGH] << 8 | registers[LEVEL_LOW] : registers[LEVEL_HIGH];
    return (registers[MODE] & MODE_MASK) == MODE_DPCD ? fmin(100, 100 * level / top_level(dpcd)) : NAN;
}

bool backlight_open_aux(struct backlight *backlight, const char *number, struct error *err)
{
    unsigned index;
    if (!sysfs_parse_index(number, &index))
        return error_set(err, "%s is not of the form aux:N or /dev/drm_dp_auxN", backlight->name);
    sysfs_path(backlight->path, "/dev/drm_dp_aux%u", index);
    if (!read_registers(backlight->path, &backlight->dpcd, err))
        return false;
    backlight->set = aux_set;
    backlight->get = aux_get;
    const uint8_t *edp = backlight->dpcd.edp;
    unsigned adjustments = edp[GENERAL_CAPS] & CAN_ADJUST ? edp[ADJUSTMENT_CAPS] : 0;
    if (!(edp[GENERAL_CAPS] & CAN_ENABLE))
        backlight->lacks[CONTROL_ENABLE] = "the panel takes it only from its enable pin";
    if (!(adjustments & CAN_SET_LEVEL))
        backlight->lacks[CONTROL_DUTY] = "the panel takes it only from its PWM pin";
    if (!(adjustments & CAN_SET_FREQUENCY))
        backlight->lacks[CONTROL_FREQUENCY] = "the panel does not take it over AUX";
    return true;
}
