/* An exercise: a simulated board with a hidden fault, and a trainee's way from the symptom to the debrief. A face hands
 * it typed commands and shows the remarks that come of them. Nothing here tells a face what the fault is. */
#ifndef SRC_TRAIN_EXERCISE_H
#define SRC_TRAIN_EXERCISE_H

#include "probes/operator/kit.h"
#include "src/faultsim/workers.h"
#include "src/train/lesson.h"

typedef struct Exercise Exercise;

typedef enum { DIFFICULTY_EASY, DIFFICULTY_MEDIUM, DIFFICULTY_HARD, DIFFICULTY_REAL, DIFFICULTIES } Difficulty;

/* "easy"; and what it hides. */
const char *difficulty_name(Difficulty difficulty);
const char *difficulty_help(Difficulty difficulty);

/* With the board and its options, this decides the exercise. */
typedef struct {
    const char *lesson;   /* Its path; or NULL for a random exercise, */
    const char *sequence; /* from this sequence or with NULL from any. */
    Difficulty difficulty;
    uint32_t seed;
    Kit kit;    /* The trainee's instruments; 0 for all of them. */
    bool ascii; /* Drawings are in ASCII, and not UTF-8. */
} Assignment;

/* Whether there is an instrument in it to find a fault with. */
bool exercise_kit_suffices(Kit kit);

/* A short one, that differs from one call to the next. */
uint32_t exercise_fresh_seed(void);

/* Hides the fault, and tells the symptom. The session, which was opened from `spec` and has no unit, gets the faulty
 * board as its unit and a new runner with these callbacks. It is closed after the exercise is freed. NULL if no fault
 * could be hidden or the person stopped it; the session is then only fit to be closed. */
Exercise *exercise_start(Session *session, const SessionSpec *spec, const Assignment *assignment,
                         const RunnerConfig *callbacks, WorkProgress progress, Problem *problem);
void exercise_free(Exercise *exercise);

/* One line from the trainee: a command, or a statement of the sequences' language. */
void exercise_command(Exercise *exercise, const char *line);
/* The commands, for help and completion. NULL past the last. */
const Keyword *exercise_keyword(size_t index);
/* Whether the operands of one of those commands are points, and not parts. */
bool exercise_takes_points(const Keyword *keyword);

typedef enum { ENDING_NONE, ENDING_SOLVED, ENDING_GAVE_UP, ENDING_LEFT } Ending;

Ending exercise_ending(const Exercise *exercise);
/* As an exit status: 0 solved, 1 given up, 3 unfinished. */
int exercise_status(const Exercise *exercise);
/* Once it is solved or given up: works out the par, which may take long; tells all; and saves the progress. */
void exercise_debrief(Exercise *exercise);

/* The last two are lines of a picture, and must not be wrapped. A face may draw a wave in its own way. */
typedef enum { TONE_PLAIN, TONE_HEADING, TONE_TYPED, TONE_GOOD, TONE_BAD, TONE_WARN, TONE_DRAWING, TONE_WAVE } Tone;

/* A paragraph. Its text may hold anything that a board or a user's file does. */
typedef struct {
    Tone tone;
    const char *label; /* Stands before the text, which hangs beside it; or "". */
    const char *text;  /* "" for a blank line. */
} Remark;

/* All that has been said. NULL past the last. */
const Remark *exercise_remark(const Exercise *exercise, size_t index);
/* "Lesson: Dividers", "Exercise 17, easy"; and "3 probings, 1 hint, 0 repairs". */
const char *exercise_title(const Exercise *exercise);
enum { EXERCISE_TALLY_MAX = 96 };
void exercise_tally(const Exercise *exercise, char text[EXERCISE_TALLY_MAX]);
/* The last command's reading, or NULL. It holds until the next command. */
const CheckResult *exercise_last_check(const Exercise *exercise);

/* For a face that uses the session's runner itself: it reports each step of the sequences, and says when the
 * measurements are the trainee's own, which count as probings. */
void exercise_note_step(Exercise *exercise, const StepResult *result);
void exercise_by_hand(Exercise *exercise, bool by_hand); /* Does nothing with NULL. */

/* For whoever writes a lesson: plays a new exercise, and shows that its sequences fail before each repair and pass
 * after the last. Nothing is saved. */
bool exercise_audit(Exercise *exercise, Problem *problem);

#endif
