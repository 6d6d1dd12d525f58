/* `run --build`: the sequences in the order of assembly, from where the unit's last build stopped. */
#ifndef SRC_CLI_BUILDING_H
#define SRC_CLI_BUILDING_H

#include "src/cli/command.h"
#include "src/record/resume.h"
#include "src/report/report.h"
#include "src/run/sequences.h"

typedef struct {
    bool whole;       /* No sequence was named. */
    json_t *runs;     /* Those that it goes on from, or NULL. */
    uint32_t *stages; /* Of each sequence. */
    Pool pool;
} Building;

/* command_open(), at the stage that was given, or else that the last build reached, or else the first. Free the
 * Building either way. */
ExitStatus building_open(Building *building, Session *session, const Arguments *arguments,
                         const RunnerConfig *callbacks);
void building_free(Building *building);
/* Puts the chosen sequences in order, and adds those that have each stage fitted. */
void building_arrange(Building *building, const Session *session, Sequences *sequences);
/* Fills in the steps that earlier runs have done, and gives the first that is left. */
size_t building_take_up(const Building *building, const Sequences *sequences, RecordWriter *writer, Report *report);
/* Has the parts fitted that the sequence needs. False, which it reports, if they were not. */
bool building_reach(const Building *building, Session *session, const Sequences *sequences, const Sequence *sequence,
                    RecordWriter *writer);

#endif
