#include "tui/slider.h"

#include <math.h>

static int column_of(const struct slider *slider, struct canvas track, double value)
{
    double fraction = slider->logarithmic ? log(value / slider->min) / log(slider->max / slider->min)
                                          : (value - slider->min) / (slider->max - slider->min);
    return (int)lround(fmin(fmax(fraction, 0), 1) * (track.width - 1));
}

void slider_draw(const struct slider *slider, struct canvas track, double value, unsigned knob_style)
{
    bool limited = !isnan(slider->allowed_min) || !isnan(slider->allowed_max);
    canvas_repeat(track, 0, 0, track.width, STYLE_QUIET, limited ? "·" : "─");
    if (limited) {
        int from = isnan(slider->allowed_min) ? 0 : column_of(slider, track, slider->allowed_min);
        int to = isnan(slider->allowed_max) ? track.width - 1 : column_of(slider, track, slider->allowed_max);
        canvas_repeat(track, 0, from, to - from + 1, STYLE_PASS, "━");
        canvas_text(track, 0, from, STYLE_PASS, "[");
        canvas_text(track, 0, to, STYLE_PASS, "]");
    }
    bool outside = value < slider->allowed_min || value > slider->allowed_max;
    if (!isnan(value))
        canvas_text(track, 0, column_of(slider, track, value), outside ? STYLE_FAIL : knob_style, "●");
}

double slider_value_at(const struct slider *slider, struct canvas track, int screen_column)
{
    double fraction = fmin(fmax((double)(screen_column - track.left) / (track.width - 1), 0), 1);
    return slider->logarithmic ? slider->min * pow(slider->max / slider->min, fraction)
                               : slider->min + fraction * (slider->max - slider->min);
}
