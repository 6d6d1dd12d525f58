/* All that the records hold of one unit, in the order in which it happened. */
#ifndef SRC_RECORD_HISTORY_H
#define SRC_RECORD_HISTORY_H

#include "src/record/record.h"

typedef struct {
    const json_t *entry; /* A try at a step, with its checks; a note; or a diagnosis. */
    const json_t *run;
    bool other_options; /* Its run's options are not those of the history. */
    size_t place;       /* In the files, which orders those of one moment. */
    int64_t time_ms;
} HistoryEvent;

typedef struct {
    const json_t *last; /* The run that gives the board, the unit and the options. */
    json_t *runs;       /* Those of the same unit, the oldest first. */
    json_t *left_out;   /* The others, and those with other options: each has "run", "time", "verdict" and "why". */
    HistoryEvent *events;
    size_t count;
} History;

/* From runs as saved_runs_find() lists them. A run on a real board outranks any on a simulated one. `since` is the id
 * of the first run that counts, or NULL. False if a run cannot be read, or none had a unit under test; there is then
 * nothing to free. */
bool history_read(History *history, const json_t *heads, const char *since, Problem *problem);
void history_free(History *history);

/* The stage of assembly that a run was at, or "". Runs at different stages count as having the same options. */
const char *history_stage(const json_t *run);
/* How a run's options differ from the history's: "drive=5.25 roms=2732", or "". */
Problem history_other_options(const History *history, const json_t *run);

#endif
