#include "cli/cli.h"

static enum exit_status run(const struct arguments *arguments)
{
    cli_message("%s is not built yet", arguments->subcommand->name);
    return EXIT_BAD_INPUT;
}

const struct subcommand cli_edit = {.name = "edit", .usage = "", .summary = "Not built yet", .run = run};
