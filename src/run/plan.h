/* What a sequence asks of a board, worked out with no board at hand: conditions are tested, hands statements become
 * Setups, and each wait learns what is looked at after it. The runner plays a plan on the model and the unit; fault
 * simulation plays the same one on many faulty copies. */
#ifndef SRC_RUN_PLAN_H
#define SRC_RUN_PLAN_H

#include "src/sequence/sequence.h"

typedef struct {
    const Statement *statement; /* NULL for a restart, an arrangement or an end of step that the plan adds. */
    Request request;            /* Unused for STATEMENT_DO. */
} Move;

typedef struct {
    size_t first, end; /* Its moves. The first step that runs has the restart and the sequence's opening. */
    bool skipped;
    Condition unmet; /* Why it is skipped. */
    bool overflowed; /* Hands did more than a Setup holds. */
} PlannedStep;

typedef struct {
    const Sequence *sequence;
    Move *moves;
    size_t move_count;
    PlannedStep *steps;         /* One a step. */
    const Setup *running_setup; /* Of a plan that starts on a running board; otherwise NULL. */
    Pool pool;
} Plan;

/* From power-up with `setup`. The sequence and the image (which may be NULL) must outlive the plan. */
Plan *plan_new(const Sequence *sequence, const Setup *setup, const Image *image);
/* From a board that is already running as `setup` says, and leaving its loops running: for the bench prompt. */
Plan *plan_aside(const Sequence *sequence, size_t step, const Setup *setup, const Image *image);
void plan_free(Plan *plan);
/* "needs drive=5.25". `setup` is the one that the plan was made from. */
Problem plan_why_skipped(const Circuit *circuit, const Setup *setup, const PlannedStep *step);
/* Does what a statement for hands says. False if the Setup can hold no more. */
bool plan_move_hands(Setup *setup, const Statement *statement);

/* A statement's request, with its limit if it is a check. */
Request plan_request(const Statement *statement);

static inline bool move_is_check(const Move *move) {
    return move->statement && statement_is_check(move->statement);
}

/* A long check that nothing after it depends on, so it is left out when only the board's state is wanted. */
static inline bool move_is_long_check(const Move *move) {
    const Quantity quantity = move->request.quantity;
    return move_is_check(move) && (quantity == QUANTITY_MEMORY || quantity == QUANTITY_CRC ||
                                   quantity == QUANTITY_DECODE || quantity == QUANTITY_SIGNATURE);
}

static inline bool move_is_request(const Move *move) {
    return !move->statement || move->statement->kind != STATEMENT_DO;
}

#endif
