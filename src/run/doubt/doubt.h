/* Whether a mismatch on a real board is the board's fault, or may only show that it is not built as we guessed
 * (docs/doubt.md). */
#ifndef SRC_RUN_DOUBT_DOUBT_H
#define SRC_RUN_DOUBT_DOUBT_H

#include "probes/bench/bench.h"
#include "src/run/plan.h"
#include "src/run/result.h"

typedef struct Doubts Doubts;

/* `unit` says what the owner has confirmed. `setup` is the user's, and is copied. `person` may be NULL. */
Doubts *doubts_new(const Bench *unit, const Setup *setup, const Person *person);
void doubts_free(Doubts *doubts);

/* Sees each stimulus that the unit is given. */
void doubts_follow(Doubts *doubts, const Request *request);

/* A pass has been taken back, so those seen so far no longer rule a rewiring out. */
void doubts_forget_passes(Doubts *doubts);

/* Fills the `doubt` of a concluded check, which is that move of the plan, made with hands as in `setup`. If there is
 * one, a failure becomes inconclusive, and the remark says what to confirm and how. */
void doubts_weigh(Doubts *doubts, const Plan *plan, size_t move, const Setup *setup, CheckResult *check);

#endif
