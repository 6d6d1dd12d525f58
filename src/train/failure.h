/* A check that failed on the trainee's board, kept so that the board can be brought back to it. */
#ifndef SRC_TRAIN_FAILURE_H
#define SRC_TRAIN_FAILURE_H

#include "src/run/plan.h"
#include "src/run/runner.h"

enum { FAILURE_CYCLES_MAX = 3 };

typedef struct {
    uint32_t address;
    bool write;
    char byte;
} BusCycle;

typedef struct {
    const Sequence *sequence; /* Outlives it. */
    const Step *step;
    CheckResult check; /* Without its traces. */
    /* A memory test, a checksum or a sweep of a decoder is too long to probe in, so a few cycles that go wrong too
     * stand in for it. The last is the one that shows it. */
    BusCycle cycles[FAILURE_CYCLES_MAX];
    size_t cycle_count;
    uint32_t wrong_bits;
    /* If a memory test found one bit wrong: the chip that holds it, and an address at which that chip is good. */
    uint32_t bad_chip, good_address;
    bool visited; /* By failure_return_to(), which finds those. */
} Failure;

/* `sequence` may be another copy of the result's own. */
Failure failure_of(const Sequence *sequence, const StepResult *result, size_t check);
/* Its move in a plan of its sequence. */
size_t failure_move(const Failure *failure, const Plan *plan);
/* Brings the runner's boards to the check. After a check of the bus, the bench goes on making the cycle that went
 * wrong. False if it could not, or was stopped. */
bool failure_return_to(Failure *failure, Runner *runner, const Setup *setup, const Image *image);
/* That loop; false if the check has none. */
bool failure_loop(const Failure *failure, Request *loop);
/* It points into the cycle. */
Request cycle_request(const BusCycle *cycle);
/* The cycles as statements: "`write $FC00 $00`, `read $FC00`". */
Problem failure_cycles_text(const Failure *failure);

#endif
