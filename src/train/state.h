/* What the files of the trainer share, and its faces do not see. */
#ifndef SRC_TRAIN_STATE_H
#define SRC_TRAIN_STATE_H

#include "src/diagnose/wording.h"
#include "src/run/sequences.h"
#include "src/train/exercise.h"

typedef struct {
    Fault fault;
    const Sequence *sequence; /* It detects the fault, */
    const Step *step;         /* first in this step. */
    bool cured;               /* Never a trimpot's setting, which only the checks can judge. */
    uint32_t hints;
} Hidden;

typedef enum {
    TRAINEE_STEPS, /* `target` steps of the sequences that passed; or 0, and one that failed. */
    TRAINEE_PROBING,
    TRAINEE_HINT, /* Of the grade `target`. */
    TRAINEE_PROOF,
    TRAINEE_REPLACE, /* These four are the repairs. Their targets: a part, a pin, a point and a part. */
    TRAINEE_MEND,
    TRAINEE_CLEAR,
    TRAINEE_TURN,
} TraineeActionKind;

typedef struct {
    TraineeActionKind kind;
    uint32_t target;
    bool useful; /* A repair that bore on a fault, or a proof that passed. */
    const char *text;
} TraineeAction;

struct Exercise {
    Session *session;
    const Circuit *circuit;
    const Person *person;
    WorkProgress progress;
    Assignment assignment;
    Lesson lesson;             /* Zeroed for a random exercise. */
    const char *title, *again; /* `again` is the command that gives the same exercise. */
    Sequences sequences;
    Sequence *use; /* What an owner does with the board, or NULL. */
    Sim *faulty;
    Hidden hidden[HIDDEN_MAX];
    size_t hidden_count;

    TraineeAction *actions;
    size_t action_count;
    bool by_hand;
    Ending ending;
    bool unsaved;
    Remark *remarks;
    size_t remark_count;
    Sequence *typed; /* The last statement, and the last step that was run. */
    StepResult last;
    size_t last_check;
    Pool pool;
};

/* exercise.c */
void say(Exercise *exercise, Tone tone, const char *label, const char *format, ...) PRINTF_LIKE(4, 5);
void say_gap(Exercise *exercise);
void say_heading(Exercise *exercise, const char *heading);
/* Each line of the text is a paragraph. */
void say_paragraphs(Exercise *exercise, const char *text);
TraineeAction *action_add(Exercise *exercise, TraineeActionKind kind, uint32_t target, const char *format, ...)
    PRINTF_LIKE(4, 5);
bool action_is_repair(const TraineeAction *action);
size_t action_count(const Exercise *exercise, TraineeActionKind kind);
/* The exercise's own copy of a sequence, by any name that the library takes. */
const Sequence *exercise_sequence(Exercise *exercise, const char *name, Problem *problem);

/* choice.c: fills `hidden`. */
bool choice_make(Exercise *exercise, Problem *problem);

/* unit.c: the trainee's board. It allows no free glance at a level, and notes the probings and the turns. */
Probe *unit_open(Exercise *exercise);

/* trial.c: a faulty board that the trainee does not see. */
typedef struct {
    Bench *unit;
    Runner *runner;
} Trial;

Trial trial_open(const Exercise *exercise, const Hidden *hidden, size_t count);
void trial_close(Trial *trial);

typedef enum { RUN_PASSED, RUN_FAILED, RUN_STOPPED } RunEnd;

/* Runs up to the first check that the model passes and the board does not. After RUN_FAILED, that is check *check of
 * *result. Free the result in any case. Each step is reported to `watcher`, which may be NULL. */
RunEnd run_to_failure(Runner *runner, const Sequence *sequence, Exercise *watcher, StepResult *result, size_t *check);
bool sequence_adjusts(const Sequence *sequence, uint32_t part);

/* play.c: on the trainee's board. They tell of a failure or a stop, and say nothing of a pass. */
RunEnd play_sequence(Exercise *exercise, const Sequence *sequence, Exercise *watcher);
RunEnd play_use(Exercise *exercise);
void play_forget(Exercise *exercise);
/* Runs a statement, and tells its readings. */
void play_statement(Exercise *exercise, const char *text, bool draw);

/* repairs.c */
bool repair_cures(const Exercise *exercise, TraineeActionKind kind, uint32_t target, const Fault *fault);
/* The repair that a fault needs. */
TraineeAction repair_for(const Circuit *circuit, const Fault *fault);
void repair_make(Exercise *exercise, TraineeActionKind kind, uint32_t target);
void repair_turn(Exercise *exercise, uint32_t part, double by);
void repair_prove(Exercise *exercise);

/* hints.c */
void hint_give(Exercise *exercise);

/* circuit_words.c: what is wired to a part or a point. */
void tell_of_part(Exercise *exercise, uint32_t part);
void tell_of_point(Exercise *exercise, Point point);
/* "X13 (74LS139: what it does)". */
Phrase phrase_of_part(const Circuit *circuit, uint32_t part);

/* debrief.c: saves an ending that has not been saved. A score below 0 is not known. */
void debrief_save(Exercise *exercise, int score, size_t par);

#endif
