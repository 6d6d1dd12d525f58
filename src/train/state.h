/* What the files of the trainer share, and its faces do not see. */
#ifndef SRC_TRAIN_STATE_H
#define SRC_TRAIN_STATE_H

#include "src/diagnose/wording.h"
#include "src/drawing/drawing.h"
#include "src/run/sequences.h"
#include "src/train/exercise.h"
#include "src/train/replay.h"

#include <stdarg.h>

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
    TRAINEE_REPLACE, /* These five are the repairs. Their targets: a part, a pin, a point, a part and a part. */
    TRAINEE_MEND,
    TRAINEE_CLEAR,
    TRAINEE_TURN,
    TRAINEE_REVERSE,
} TraineeActionKind;

typedef struct {
    TraineeActionKind kind;
    uint32_t target;
    bool useful; /* A repair that bore on a fault, or a proof that passed. */
    const char *text;
} TraineeAction;

/* A failure at which the trainee was stopped. */
typedef struct {
    Failure failure;
    uint32_t left; /* A bit for each hidden fault that was still there. */
} Stop;

struct Exercise {
    Session *session;
    const Circuit *circuit;
    const Person *person;
    WorkProgress progress;
    Assignment assignment;
    Lesson lesson;             /* Zeroed for a random exercise. */
    const char *title, *again; /* `again` is the command that gives the same exercise. */
    Sequences sequences;
    Sequence *use;                /* What an owner does with the board, or NULL. */
    Failure complaint;            /* What the owner saw; zeroed if nothing. */
    const Sequence *run[RUN_MAX]; /* What a lesson has a bare `run` run. */
    Sim *faulty;
    Hidden hidden[HIDDEN_MAX];
    size_t hidden_count;

    TraineeAction *actions;
    size_t action_count;
    Stop *stops;
    size_t stop_count;
    size_t last_stop;  /* The latest, which may be one that was met before. */
    Replay *replay;    /* Of that, for `watch`; NULL until it is wanted, and after any change. */
    uint32_t left_out; /* Checks of the running sequence that the instruments could not make. */
    uint32_t pressed;  /* A part, or NONE. */
    bool by_hand;
    bool averaging; /* Both columns will show a mean voltage. A face's own prompt shows both as they are. */
    bool in_use;    /* The owner is using the board, and needs no instruments. */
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
const char *keep_formatted(Exercise *exercise, const char *format, va_list arguments) PRINTF_LIKE(2, 0);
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

/* Whether a bare `run` runs it. */
bool exercise_runs(const Exercise *exercise, const Sequence *sequence);
/* A bit for each hidden fault that has not been cured. */
uint32_t exercise_left(const Exercise *exercise);
/* Whether one of those comes and goes. */
bool exercise_is_flaky(const Exercise *exercise);
void stop_add(Exercise *exercise, const Failure *failure);
/* The latest, unless a fault has been cured since; or NULL. */
Failure *stop_latest(const Exercise *exercise);
void replay_forget(Exercise *exercise);

/* instruments.c */
bool kit_has(const Exercise *exercise, KitInstrument instrument);
/* The instruments, any one of which would do the request; 0 if the trainee has one. */
Kit kit_lacks(const Exercise *exercise, const Request *request, bool by_hand);
/* Takes from a reading what the instruments would not have shown. */
void kit_limit(const Exercise *exercise, const Request *request, bool by_hand, Reading *reading);
/* Between the levels a logic probe lights neither lamp, as if the pin were open. */
Seen kit_seen(const Exercise *exercise, Seen seen);
double meter_rounded(double volts);
/* "a meter and a logic probe", or "meter,logic". */
Phrase phrase_of_kit(const Exercise *exercise, bool as_flag);

/* sight.c */
bool shows_lamps(const Request *request);
/* Whether it is text or lamps, and so better drawn than quoted. */
bool reading_is_seen(const Request *request, const Reading *reading);
void say_sight(Exercise *exercise, const char *label, const char *what, const Request *request, const Column *column);

/* choice.c: fills `hidden`. */
bool choice_make(Exercise *exercise, Problem *problem);

/* unit.c: the trainee's board. It allows no free glance at a level, and notes the probings and the turns. */
Probe *unit_open(Exercise *exercise);
/* Another, with the same instruments, of which nothing is noted. */
Probe *unit_open_unseen(const Exercise *exercise, const Hidden *hidden, size_t count);

/* trial.c: a faulty board that the trainee does not see. */
typedef struct {
    Bench *unit;
    Runner *runner;
} Trial;

Trial trial_open(const Exercise *exercise, const Hidden *hidden, size_t count);
void trial_close(Trial *trial);

typedef enum { RUN_PASSED, RUN_FAILED, RUN_STOPPED } RunEnd;

/* The first check that the model passes and the board does not, of those that the instruments can make; or SIZE_MAX. */
size_t first_failed_check(const Exercise *exercise, const StepResult *result);
/* Runs from the step `from` up to such a check. After RUN_FAILED, that is check *check of *result. Free the result in
 * any case. Each step is reported to `watcher`, which may be NULL. */
RunEnd run_to_failure(const Exercise *exercise, Runner *runner, const Sequence *sequence, const Step *from,
                      Exercise *watcher, StepResult *result, size_t *check);
bool sequence_adjusts(const Sequence *sequence, uint32_t part);

/* play.c: on the trainee's board. Each tells what came of it; but play_use() says nothing of a pass. */
RunEnd play_sequence(Exercise *exercise, const Sequence *sequence, Exercise *watcher, uint32_t times);
RunEnd play_use(Exercise *exercise, uint32_t times);
/* How often a test must be made for a fault that comes and goes to show; 1 if there is none. */
uint32_t play_times(const Exercise *exercise);
void play_forget(Exercise *exercise);
/* Runs a statement, and tells its readings. */
void play_statement(Exercise *exercise, const char *text, bool draw);

/* The trainee's own readings that are no statements. */
bool play_joint(Exercise *exercise, uint32_t pin, Problem *problem);
bool play_watch(Exercise *exercise, Point point, Problem *problem);

/* repairs.c */
bool repair_cures(const Exercise *exercise, TraineeActionKind kind, uint32_t target, const Fault *fault);
/* Whether it joins two rails, as the board is strapped now; and a point on each. */
bool fault_shorts_rails(const Exercise *exercise, const Fault *fault, Point rails[2]);
/* The repair that a fault needs. */
TraineeAction repair_for(const Circuit *circuit, const Fault *fault);
void repair_make(Exercise *exercise, TraineeActionKind kind, uint32_t target);
void repair_turn(Exercise *exercise, uint32_t part, double by);
void repair_press(Exercise *exercise, uint32_t part);
void repair_prove(Exercise *exercise);

/* hints.c */
void hint_give(Exercise *exercise);

/* words.c: the circuit, readings and repairs in words and drawings. */
void tell_of_part(Exercise *exercise, uint32_t part);
void tell_of_point(Exercise *exercise, Point point);
DrawingStyle drawing_style(const Exercise *exercise);
/* Frees it. */
void say_drawing(Exercise *exercise, Drawing drawing);
/* "X13 (74LS139: what it does)". */
Phrase phrase_of_part(const Circuit *circuit, uint32_t part);
/* "X13.11 level should be 1, and is 0." */
Phrase phrase_of_failure(const CheckResult *check);
/* "as the model", "first differs 2 us into the check (board z, model 0)". */
Phrase phrase_of_difference(const Difference *difference, bool from_power_up);
/* The command: "replace X23". */
Phrase phrase_of_repair(const Circuit *circuit, TraineeActionKind kind, uint32_t target);

/* debrief.c: saves an ending that has not been saved. A score below 0 is not known. */
void debrief_save(Exercise *exercise, int score, size_t par);

#endif
