/* The method that the course teaches: from a failed check to the output that drives it, to that part's inputs, and so
 * back to a part whose inputs are right; then its supply, and the ohmmeter. Each choice follows from the circuit and
 * from readings that the trainee's commands give. The hidden faults are asked only whether a repair has worked. */
#ifndef SRC_TRAIN_WALK_H
#define SRC_TRAIN_WALK_H

#include "src/train/causes.h"
#include "src/train/replay.h"
#include "src/train/state.h"

/* What was done and why, in the debrief's words. Its texts belong to the exercise. */
typedef struct {
    Remark *lines;
    size_t line_count;
    size_t probings;
    TraineeAction *vain; /* Repairs that the readings called for, and that did not help. */
    size_t vain_count;
    bool found;
    bool guessed;     /* It could not tell where in a loop the fault lay. */
    size_t fault;     /* Which was found. */
    uint32_t halfway; /* A wrong pin in the middle of a long walk, or NONE. */
} Path;

void path_free(Path *path);
void path_append(Path *path, const Path *more);
void path_reason(Exercise *exercise, Path *path, const char *format, ...) PRINTF_LIKE(3, 4);
void path_probing(Exercise *exercise, Path *path, Tone tone, const char *format, ...) PRINTF_LIKE(4, 5);

/* How a pin that ought to move is read. */
typedef enum { BY_PROBE, BY_COUNTER, BY_METER, BY_WATCH, BY_WATCH_WHOLE } Method;

typedef struct {
    Exercise *exercise;
    const Failure *failure;
    const Replay *replay;
    const Stretch *stretch; /* May be NULL for a check of ohms, or of a rail. */
    Method method;
    const Hidden *hidden;
    size_t hidden_count;

    Path path;
    Pins wrong, right; /* The pins that have been read. */
    Pins tested;       /* The joints. */
} Walk;

/* Fills `path`, from a Walk whose members before it are set. */
void walk_back(Walk *walk);
/* The same, for the failures that say enough by themselves: a bad cell, or a figure that a trimpot sets. */
void walk_short_cut(Walk *walk);
/* Whether the check needs no stretch. */
bool walk_needs_no_signal(const Failure *failure, const Circuit *circuit);

/* For walk.c, from walk_reading.c. */

bool is_watching(const Walk *walk);
/* The reading in words, and whether it is wrong. */
bool look_at(const Walk *walk, uint32_t pin, Problem *words);
/* Adds it to the path. True if the pin is wrong, and could be the cause of the wrong pin `effect`, which may be NONE.
 */
bool take_reading(Walk *walk, uint32_t pin, uint32_t effect);

/* For walk.c, from walk_meter.c. Each gives true if it has found the fault. */

/* Does a repair, or puts a spare in, and makes the failed check again. */
bool try_repair(Walk *walk, TraineeActionKind kind, uint32_t target, const char *finding);
bool test_supply(Walk *walk, uint32_t part);
bool test_rail(Walk *walk, Point point);
bool test_short_to_rail(Walk *walk, uint32_t pin, bool high);
/* Whether two points that should be joined are; and if not, where they part. */
bool test_track(Walk *walk, Point from, uint32_t to);
bool test_bridges(Walk *walk, uint32_t pin);
bool test_timing(Walk *walk, uint32_t output);
/* The resistors, diodes and their like on a pin's track. */
bool test_small_parts(Walk *walk, uint32_t pin);
/* After a failed check of ohms. */
bool test_resistance(Walk *walk, Point a, Point b);

#endif
