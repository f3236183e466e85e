#include "cli/edids.h"

#include "panelscope/devices.h"
#include "panelscope/sim.h"

#include <stdio.h>

static void print_row(const char *name, const char *description)
{
    printf("  %-24s  %s\n", name, description);
}

static void print_profiles(void)
{
    struct catalog catalog = {0};
    cli_load_catalog(&catalog, NULL);
    puts("Profiles (--panel, --sim)");
    for (size_t i = 0; i < catalog.count; i++) {
        const struct panel *panel = catalog.panels[i];
        char id[256], description[256];
        TEXT_COPY(id, panel->id);
        snprintf(description, sizeof description, "%s%s%s", panel->maker, *panel->maker ? " " : "", panel->model);
        print_row(text_make_printable(id), text_make_printable(description));
    }

    catalog_free(&catalog);
}

static void print_devices(const struct devices *devices, enum device_kind kind, const char *heading)
{
    printf("\n%s\n", heading);
    bool any = false;
    for (size_t i = 0; i < devices->count; i++) {
        if (devices->items[i].kind == kind)
            print_row(devices->items[i].name, devices->items[i].description);
        any |= devices->items[i].kind == kind;
    }
    if (!any)
        puts("  none");
}

static enum exit_status run(const struct arguments *arguments)
{
    (void)arguments;
    print_profiles();
    puts("\nFaults of the simulated bench (--fault)");
    for (size_t i = 0; sim_fault(i); i++)
        print_row(sim_fault(i)->name, sim_fault(i)->effect);
    struct devices devices;
    devices_list(&devices);
    print_devices(&devices, DEVICE_CONNECTOR, "Connectors (--connector)");
    print_devices(&devices, DEVICE_I2C, "I2C buses (--i2c)");
    print_devices(&devices, DEVICE_SERIAL, "Serial ports (--board)");
    print_devices(&devices, DEVICE_BACKLIGHT, "Backlights (--backlight)");
    devices_free(&devices);
    return EXIT_DONE;
}

const struct subcommand cli_list = {
    .name = "list", .usage = "", .summary = "Show profiles, connectors, buses, ports and backlights", .run = run};
