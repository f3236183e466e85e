#include "panelscope/panel.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

void panel_free(struct panel *panel)
{
    if (!panel)
        return;
    for (size_t i = 0; i < panel->string_count; i++)
        free(panel->strings[i]);
    for (size_t i = 0; i < panel->variant_count; i++)
        free(panel->variants[i].bytes);
    free(panel->strings);
    free(panel->variants);
    free(panel->limits);
    free(panel->pins);
    free((char *)panel->text);
    free(panel);
}

const struct limit *panel_limit(const struct panel *panel, const char *key)
{
    static const char sequence[] = "sequence.";
    if (text_starts_with(key, sequence)) {
        const struct panel_interval *interval = panel_interval(panel, key + strlen(sequence));
        return interval ? &interval->limit : NULL;
    }
    for (size_t i = 0; panel && i < panel->limit_count; i++)
        if (panel->limits[i].key[0] == key[0] && strcmp(panel->limits[i].key, key) == 0)
            return &panel->limits[i];
    return NULL;
}

const struct panel_interval *panel_interval(const struct panel *panel, const char *name)
{
    for (size_t i = 0; panel && i < panel->interval_count; i++)
        if (strcasecmp(panel->intervals[i].span.name, name) == 0)
            return &panel->intervals[i];
    return NULL;
}

size_t panel_spans(const struct panel *panel, struct interval *spans)
{
    size_t count = panel ? panel->interval_count : 0;
    for (size_t i = 0; i < count; i++)
        spans[i] = panel->intervals[i].span;
    return count;
}

unsigned panel_pixels_per_clock(const struct panel *panel)
{
    return panel->interface == INTERFACE_LVDS && panel->channels > 1 ? panel->channels : 1;
}
