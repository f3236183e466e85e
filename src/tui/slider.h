/* A slider, with the range that the datasheet allows marked on it. */
#ifndef TUI_SLIDER_H
#define TUI_SLIDER_H

#include "tui/canvas.h"

struct slider {
    double min, max;
    double allowed_min, allowed_max; /* NAN where there is no limit */
    bool logarithmic;
};

void slider_draw(const struct slider *slider, struct canvas track, double value, unsigned knob_style);
double slider_value_at(const struct slider *slider, struct canvas track, int screen_column);

#endif
