/* What a breach looks like on the glass, and what to change. */
#include "check/judge.h"

/* The first whose key starts the same. */
static const struct {
    const char *key, *advice;
} limit_advice[] = {
    {"timing.refresh_flicker", "The picture may flicker at this rate. Keep the mode for saving power only."},
    {"timing.hactive", "The picture is shifted, doubled or absent: a panel does not scale. Use its native size."},
    {"timing.vactive", "The picture rolls or is absent: a panel does not scale. Use its native size."},
    {"timing.", "The panel may not lock: a black, rolling or striped picture. Change the clock or the blanking."},
    {"geometry.", "The desktop picks a wrong scale. Set the image size of the first timing."},
    {"color.", "Colour management will use this figure. It does not affect bring-up."},
    {"supply.vdd", "Out of range, the panel resets, turns white or flickers. Check the regulator, the load switch and "
                   "the drop along the cable."},
    {"supply.inrush", "The supply may dip or trip at power-up. Slow the load switch, within the allowed rise time."},
    {"supply.ripple",
     "Ripple shows as moving bands. Add capacitance at the connector, or measure again with a short ground lead."},
    {"supply.", "The panel draws too much: look for a short or a cable that is one pin off, and power down."},
    {"absolute.", "Past this rating the panel can be destroyed. Power down and find the cause first."},
    {"pwm.frequency", "Too slow flickers; too fast dims unevenly or not at all. Choose a frequency in the range."},
    {"pwm.duty", "The backlight may blink or go out. Keep the lowest brightness within the range."},
    {"ccfl.ignition",
     "The lamp may not strike, above all when cold or old. Check the inverter's start-up voltage and time."},
    {"ccfl.inverter", "The lamp may not strike, above all when cold or old. Use an inverter with more voltage."},
    {"ccfl.frequency", "The lamp may beat with the picture and show moving bands. Retune the inverter."},
    {"ccfl.duty_dimming", "The lamp flickers or lights unevenly at a low current. Dim by duty instead."},
    {"ccfl.low_current", "The lamp may go out. Raise the lowest duty."},
    {"ccfl.", "The lamp ages fast, flickers or lights unevenly. Check the inverter and its leads."},
    {"led.vled", "The LED driver shuts down or overheats. Check the backlight supply."},
    {"led.power", "The backlight draws too much. Check VLED, and look for a damaged LED string."},
    {"led.",
     "The LED driver may misread the pin, and stay dark or blink. Check the level shifter and the pull resistors."},
    {"link.", "A marginal link shows as sparkles, wrong colours or a picture that drops out. Check the transmitter's "
              "levels, the termination and the cable."},
    {"optical.", "Measure again after 30 minutes of warm-up, in a dark room and at the typical backlight current; if "
                 "it stands, report it to the vendor."},
    {"environment.", "The datasheet promises nothing under these conditions."},
    {"mechanical.", "Measure again without the protective film and the cable; if it stands, report it to the vendor."},
};

const char *advice_for_limit(const char *key)
{
    for (size_t i = 0; i < COUNT_OF(limit_advice); i++)
        if (text_starts_with(key, limit_advice[i].key))
            return limit_advice[i].advice;
    return "";
}

enum direction { RISE, FALL };

/* By its edges, since datasheets number the intervals differently. */
static const struct {
    enum signal_id from, to;
    enum direction from_direction, to_direction;
    const char *too_short, *too_long;
} interval_advice[] = {
    {SIGNAL_VDD, SIGNAL_VDD, RISE, RISE,
     "So fast a ramp draws a large inrush and can blow the panel's fuse. Slow the load switch.",
     "The panel's reset may not fire, so it starts white or black, or only sometimes. Use a faster load switch or less "
     "capacitance."},
    {SIGNAL_VDD, SIGNAL_VDD, FALL, FALL, "Slow the discharge of VDD.",
     "The panel lingers half powered: a fading image, and a bad next start. Add a discharge resistor."},
    {SIGNAL_VDD, SIGNAL_VDD, FALL, RISE,
     "The panel has not reset, so it stays black or white after a quick resume. Wait longer before powering it again.",
     "Power the panel again sooner."},
    {SIGNAL_VDD, SIGNAL_VIDEO, RISE, RISE,
     "Video into an unpowered panel can latch it up. Start video after VDD is up.",
     "The panel is powered without video, which shows as streaks and can burn in. Start video sooner."},
    {SIGNAL_VDD, SIGNAL_HPD, RISE, RISE, "HPD was high before VDD: look for a pull-up on it.",
     "The source never sees the panel, which stays black. Check VDD at the connector and the HPD wire."},
    {SIGNAL_VIDEO, SIGNAL_BL_EN, RISE, RISE,
     "The backlight comes on before the picture is stable: a white flash at power-up. Enable it later.",
     "Enable the backlight sooner."},
    {SIGNAL_BL_EN, SIGNAL_VIDEO, FALL, FALL,
     "Video stops while the backlight is still lit: a flash or streaks at power-down. Stop video later.",
     "Stop video sooner."},
    {SIGNAL_VIDEO, SIGNAL_VDD, FALL, FALL,
     "Video goes on into an unpowered panel and feeds it through its inputs. Stop video before VDD.",
     "The panel is powered without video, which leaves a ghost image. Switch VDD off sooner."},
};

const char *advice_for_interval(const struct interval *interval, bool too_short)
{
    for (size_t i = 0; i < COUNT_OF(interval_advice); i++)
        if (interval_advice[i].from == interval->from.signal && interval_advice[i].to == interval->to.signal &&
            (interval_advice[i].from_direction == FALL) == !edge_rises(interval->from.kind) &&
            (interval_advice[i].to_direction == FALL) == !edge_rises(interval->to.kind))
            return too_short ? interval_advice[i].too_short : interval_advice[i].too_long;
    return too_short ? "The backlight may flash or its driver may latch off. Lengthen this step."
                     : "The backlight's driver may not start or stop cleanly. Shorten this step.";
}
