#include "tui/pane.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

const struct check *check_about(const struct state *state, enum check_subject subject, const char *key)
{
    for (size_t i = 0; i < state->checks.count; i++)
        if (state->checks.items[i].subject == subject && strcmp(state->checks.items[i].subject_key, key) == 0)
            return &state->checks.items[i];
    return NULL;
}

const char *range_text(char text[48], double min, double max)
{
    if (!isnan(min) && !isnan(max))
        snprintf(text, 48, min == max ? "%g" : "%g..%g", min, max);
    else if (!isnan(min) || !isnan(max))
        snprintf(text, 48, isnan(max) ? "min %g" : "max %g", isnan(max) ? min : max);
    else
        text[0] = '\0';
    return text;
}

const char *number_text(char text[24], double value)
{
    double size = fabs(value);
    snprintf(text, 24, "%.*f", size >= 10000 ? 0 : size >= 10 ? 1 : 2, value);
    return text;
}
