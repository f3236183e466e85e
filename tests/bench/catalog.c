/* What profiles add to every start of the program, and to each EDID of a long list. */
#include "panelscope/panel.h"

#include <stdio.h>
#include <stdlib.h>
#include <time.h>

static double cpu_us(void)
{
    return (double)clock() * 1e6 / CLOCKS_PER_SEC;
}

int main(void)
{
    enum { LOADS = 500, EDIDS = 100000 };
    const char *root = getenv("SOURCE_DIR");
    char directory[4096];
    snprintf(directory, sizeof directory, "%s/panels", root ? root : ".");

    struct catalog catalog = {0};
    double start_us = cpu_us();
    for (int i = 0; i < LOADS; i++) {
        catalog_free(&catalog);
        catalog_load_directory(&catalog, directory);
    }
    printf("load %zu profiles: %.0f us of CPU\n", catalog.count, (cpu_us() - start_us) / LOADS);

    static struct edid edid;
    bool found = catalog.count > 0 && panel_build_edid(catalog.panels[0], &edid, NULL);
    start_us = cpu_us();
    for (int i = 0; i < EDIDS && found; i++)
        found = catalog_identify(&catalog, &edid) != NULL;
    printf("identify an EDID: %.2f us of CPU\n", (cpu_us() - start_us) / EDIDS);
    catalog_free(&catalog);
    return !found;
}
