#include "src/cli/full_screen.h"

static ExitStatus run(const Arguments *arguments) {
    static const char *by_hand = "operator";
    SessionSpec spec = arguments->spec;
    spec.building = true;
    if (spec.probes.count + spec.faults.count == 0) {
        spec.probes = (Strings){&by_hand, 1};
    }
    return full_screen_run(arguments, &spec);
}

const Command command_build = {.name = "build",
                               .usage = "BOARD [SEQUENCE]",
                               .summary = "assemble a kit, and test each stage as it is fitted",
                               .order = 1,
                               .min_words = 1,
                               .max_words = 2,
                               .takes_unit = true,
                               .flags = {flags_full_screen},
                               .run = run};
