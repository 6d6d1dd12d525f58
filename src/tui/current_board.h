/* The board that is open: its session, its sequences, and what has come of their steps. A zeroed CurrentBoard has none.
 */
#ifndef SRC_TUI_CURRENT_BOARD_H
#define SRC_TUI_CURRENT_BOARD_H

#include "src/diagnose/diagnosis.h"
#include "src/run/stages.h"
#include "src/train/exercise.h"
#include "src/tui/levels.h"

/* A zeroed StepRun has not been run. */
typedef struct {
    StepResult result;
    Levels *levels; /* As they were at each of the first `level_count` checks. */
    size_t level_count;
} StepRun;

void step_run_free(StepRun *run);

typedef struct {
    const char *name, *title;
    Sequence *parsed; /* NULL if the file has a mistake: */
    const char *mistake;
    StepRun *runs; /* One a step. */
    size_t step_count;
    uint32_t stage;  /* While the board is being built: the stage that it comes at; */
    bool fits_stage; /* and whether it was made to begin that stage. */
} SequenceRun;

typedef struct {
    SessionSpec spec;
    Session session;
    SequenceRun *sequences;
    size_t sequence_count;
    bool in_step;                /* The unit has been through what the model has, so their levels can be compared. */
    size_t sequence, step;       /* Where the user stands. */
    Diagnosis *diagnosis;        /* NULL until one is asked for. */
    const StepResult *diagnosed; /* Its failed step; NULL again once any step has been run since. */
    Exercise *exercise;          /* If this is not NULL the unit has a hidden fault. */
    ReadLevels read;
    Stages stages;
    uint32_t stage; /* That the board is at. */
    bool *ticked;   /* By part: it is ticked off, on a list that is not finished. */
    Pool pool;
} CurrentBoard;

/* A copy whose strings the pool owns. */
SessionSpec spec_copy(const SessionSpec *spec, Pool *pool);

/* As session_open(). The spec is copied. The current board must stay where it is until it is closed. */
bool current_open(CurrentBoard *current, const SessionSpec *spec, const RunnerConfig *callbacks,
                  bool *instrument_failed, Problem *problem);
/* Afresh, with no results: for a board that has only just been opened. */
void current_list_sequences(CurrentBoard *current);
void current_close(CurrentBoard *current);

static inline bool current_is_open(const CurrentBoard *current) {
    return current->session.runner != NULL;
}

bool current_is_real(const CurrentBoard *current);
/* After the session has moved to another stage. */
void current_note_stage(CurrentBoard *current);
/* Each one's `parsed`. free() the list. */
Sequence **current_parsed(const CurrentBoard *current);
/* Stands at the start of a sequence, by name or path. One from elsewhere joins the list. */
bool current_go_to(CurrentBoard *current, const char *sequence, Problem *problem);

typedef struct {
    size_t steps, run;
    size_t with[VERDICT_COUNT];
    Verdict worst;
} Tally;

/* Of `count` sequences. */
Tally tally_sequences(const SequenceRun *sequences, size_t count);
/* "7 passed, 1 failed", or "". */
enum { TALLY_TEXT_MAX = 128 };
void tally_describe(const Tally *tally, char text[TALLY_TEXT_MAX]);
/* The first step that has not been run to its end; `step_count` if all have. */
size_t sequence_first_open(const SequenceRun *sequence);

#endif
