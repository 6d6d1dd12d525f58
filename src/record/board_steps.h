/* The steps that a run's board has today, whether or not any run has tried them. */
#ifndef SRC_RECORD_BOARD_STEPS_H
#define SRC_RECORD_BOARD_STEPS_H

#include "src/record/record.h"

/* An array like a run's "steps": each is "not-run", or "skipped" with a "remark" if the run's options do not fit it.
 * NULL if the board or its sequences are no longer at hand. The caller owns it. */
json_t *board_steps(const json_t *run, Problem *problem);

#endif
