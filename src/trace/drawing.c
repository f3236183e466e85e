#include "panelscope/drawing.h"

#include "trace/statistic.h"

#include <math.h>
#include <stdio.h>

void drawing_format_duration(char *out, size_t size, int64_t duration_ns)
{
    double ms = ms_from_ns(duration_ns);
    if (fabs(ms) >= 10000)
        snprintf(out, size, "%.2f s", ms / 1000);
    else
        snprintf(out, size, "%.*f ms", fabs(ms) < 0.1 ? 3 : fabs(ms) < 10 ? 2 : 1, ms);
}

static bool collide(const struct mark_place *a, const struct mark_place *b, double spacing)
{
    bool brackets = a->left < b->right && b->left < a->right;
    bool labels = a->label_left < b->label_left + b->label_width + spacing &&
                  b->label_left < a->label_left + a->label_width + spacing;
    return a->row == b->row && (brackets || labels);
}

static bool has_room(const struct mark_place *places, size_t index, double spacing)
{
    for (size_t i = 0; i < index; i++)
        if (collide(&places[i], &places[index], spacing))
            return false;
    return true;
}

size_t drawing_place_marks(struct mark_place *places, size_t count, double min, double max, double spacing)
{
    size_t rows = 0;
    for (size_t i = 0; i < count; i++) {
        struct mark_place *place = &places[i];
        double centred = floor((place->left + place->right - place->label_width + 1) / 2);
        place->label_left = fmax(min, fmin(centred, max - place->label_width));
        place->row = 0;
        while (!has_room(places, i, spacing))
            place->row++;
        rows = place->row < rows ? rows : place->row + 1;
    }
    return rows;
}
