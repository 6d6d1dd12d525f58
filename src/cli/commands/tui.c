#include "src/cli/full_screen.h"

static ExitStatus run(const Arguments *arguments) {
    return full_screen_run(arguments, &arguments->spec);
}

const Command command_tui = {.name = "tui",
                             .usage = "[BOARD [SEQUENCE]]",
                             .summary = "the full-screen program, opened at a board",
                             .order = 0,
                             .max_words = 2,
                             .takes_unit = true,
                             .flags = {flags_full_screen},
                             .run = run};
