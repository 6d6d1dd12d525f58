/* Runs steps on the model and, if there is one, on a unit under test. The CLI and the TUI are both faces of this. */
#ifndef SRC_RUN_RUNNER_H
#define SRC_RUN_RUNNER_H

#include "probes/bench/bench.h"
#include "src/run/answers.h"
#include "src/run/result.h"

/* One turn of an `adjust`: the check as it stands. */
typedef struct {
    const CheckResult *check;
    uint32_t part;   /* The trimpot. */
    int direction;   /* The way to turn it: 1 clockwise, -1 the other, 0 if it is in the band or that is unknown. */
    bool simulated;  /* The program turns it, by `nudge`. Otherwise the operator does. */
    bool first_turn; /* The operator should turn it a little clockwise, from which the way is learned. */
} Adjustment;

/* Any member but `board` may be NULL. All of them outlive the runner. */
typedef struct {
    const Board *board;
    const Setup *setup; /* The user's options: every sequence starts from them. Copied. */
    const Image *image; /* The user's --load, put in at every power-up. */
    Bench *unit;        /* NULL: the model alone. */
    const Person *person;
    Answers *answers; /* Which the unit asks in place of the person. */
    /* These get the person's context. */
    void (*on_statement)(void *context, const Statement *statement); /* About to run; not while catching up. */
    void (*on_check)(void *context, const CheckResult *check);
    /* Called with each new reading until it returns false. With no callback, `adjust` is a plain check. */
    bool (*on_adjust)(void *context, const Adjustment *adjustment, double *nudge);
    /* Where the result of a step that has ended is kept, or NULL. Without this, its answers cannot be taken back. With
     * it, a sequence that runner_step() was given must outlive the runner. */
    StepResult *(*result_of)(void *context, const Sequence *sequence, size_t step);
    /* An answer was taken back, and that check has changed. The step may still be running. */
    void (*on_amend)(void *context, const StepResult *result, size_t check);
} RunnerConfig;

typedef struct Runner Runner;

/* Powers the model up. The unit is not touched until something runs. NULL if the image does not fit the memory. */
Runner *runner_new(const RunnerConfig *config, Problem *problem);
void runner_free(Runner *runner);

/* Runs one step. Steps may be run in any order: unless it follows the one before, the runner powers up afresh and
 * catches up through the stimulus of the earlier steps. Free the result with step_result_free(). */
void runner_step(Runner *runner, const Sequence *sequence, size_t index, StepResult *result);

/* Runs a step on the boards as they stand, for the bench prompt. Loops and leads stay as it leaves them. If it does
 * more than measure, the next runner_step() starts afresh. */
void runner_aside(Runner *runner, const Sequence *sequence, size_t index, StepResult *result);

/* One request on the unit if there is one, else on the model: for the console. Afterwards as runner_aside(). */
void runner_request(Runner *runner, const Request *request, Reading *reading);

/* Powers up afresh and catches up, past long checks, through the first `moves` moves of the sequence's plan
 * (plan.h). False, with the reason, if a stimulus could not be applied. Afterwards as runner_aside(). */
bool runner_reach(Runner *runner, const Sequence *sequence, size_t moves, Problem *problem);
/* One request on the model and then on the unit, which there must be. The caller frees both traces. */
void runner_both(Runner *runner, const Request *request, Reading *model, Reading *unit);

/* Ends any loop and floats every lead, without powering up a unit that has not been used. Afterwards as
 * runner_aside(). */
void runner_let_go(Runner *runner);

/* The user's options become these. Hands bring a real board there at once, and leave it off. False, with nothing
 * changed, if they did not. */
bool runner_rebuild(Runner *runner, const Setup *setup);

/* While a prompt waits: how many questions the operator has yet to answer in the sequence, with that one. */
size_t runner_questions_left(const Runner *runner);

/* The model as it stands, for live levels and pictures. */
const Sim *runner_model(const Runner *runner);
/* What hands have done so far. */
const Setup *runner_setup(const Runner *runner);

/* Sees every step and every check as it is made, whoever runs it: for the record. */
typedef struct {
    void *context;
    void (*begin)(void *context, const StepResult *result, bool aside);
    void (*check)(void *context, CheckResult *check); /* It may change the verdict, against a known-good board. */
    void (*end)(void *context, const StepResult *result);
    /* A check has a new reading, in place of `was`. As `check`; the step may have `ended`, long ago. */
    void (*amend)(void *context, StepResult *result, size_t check, const char *was, bool ended);
} RunObserver;

/* A zeroed RunObserver is none. */
void runner_observe(Runner *runner, RunObserver observer);

/* Records every net of the model; see sim_record(). */
void runner_record(Runner *runner, SimObserver recorder, void *context);

#endif
