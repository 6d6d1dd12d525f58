#include "src/cli/batch.h"

static const Flag flags_run[] = {
    {"--build", NULL, "assemble the board stage by stage, from where its last build stopped"}, {0}};

static bool choose(const Arguments *arguments, const Session *session, Sequences *chosen, Problem *problem) {
    return sequences_read(chosen, session, arguments->words.items + 1, arguments->words.count - 1, problem);
}

static ExitStatus run(const Arguments *arguments) {
    return batch_run(arguments, "run", false, choose);
}

const Command command_run = {.name = "run",
                             .usage = "BOARD [SEQUENCE...]",
                             .summary = "run sequences; all of the board's by default",
                             .order = 20,
                             .min_words = 1,
                             .max_words = SIZE_MAX,
                             .takes_unit = true,
                             .flags = {flags_run, flags_json, flags_batch, flags_record},
                             .run = run};
