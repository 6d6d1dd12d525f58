#include "src/cli/full_screen.h"

#include "src/record/file.h"
#include "src/tui/tui.h"

const Flag flags_full_screen[] = {{"--ascii", NULL, "draw with plain ASCII"},
                                  {"--unit", "NAME", "the unit's name in the records, such as its serial number"},
                                  {"--record", "FILE", "add the run to this record, in place of the data folder"},
                                  {0}};

ExitStatus full_screen_run(const Arguments *arguments, const SessionSpec *spec) {
    const TuiOptions options = {.spec = *spec,
                                .sequence = arguments->words.count > 1 ? arguments->words.items[1] : NULL,
                                .record = arguments_value(arguments, "--record"),
                                .unit = arguments_value(arguments, "--unit"),
                                .ascii = arguments_value(arguments, "--ascii") != NULL};
    Problem problem;
    if (options.record && !record_file_may_add_to(options.record, &problem)) {
        return status_with_problem(STATUS_USAGE, &problem);
    }
    return (ExitStatus)tui_main(&options);
}
