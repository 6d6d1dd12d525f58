/* Judges a check again, with a reading that has taken the place of an answer. The board has moved on since, so what the
 * bench and the doubts knew at the time is worked out from the plan. */
#ifndef SRC_RUN_AMENDMENT_H
#define SRC_RUN_AMENDMENT_H

#include "src/run/plan.h"
#include "src/run/runner.h"

/* `setup` is the one that the plan was made from. The result's check `index` has its new reading already. `refusal`
 * is why the bench would not believe the old answer, or NULL. */
void amendment_judge(const RunnerConfig *config, const Plan *plan, const Setup *setup, const Sim *model,
                     const char *refusal, StepResult *result, size_t index);
/* Takes away a mismatch that a healthy board too could show, by the time that a hand has taken the reading. */
void amendment_refuse_if_late(const RunnerConfig *config, const Plan *plan, const Setup *setup, const Sim *model,
                              const Statement *statement, Reading *reading);

#endif
