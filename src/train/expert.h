/* The expert works an exercise from where the trainee was stopped, with the trainee's instruments. */
#ifndef SRC_TRAIN_EXPERT_H
#define SRC_TRAIN_EXPERT_H

#include "src/train/walk.h"

/* The search for one fault. */
typedef struct {
    Path path;
    Failure failure; /* That it was found from. */
    Replay *replay;  /* Of that; may be NULL. */
    Hidden left[HIDDEN_MAX];
    size_t left_count; /* The faults that were on the board. path.fault is an index into them. */
} Finding;

/* `left` has a bit for each of the exercise's faults that is still there. False if the person stopped it. Free the
 * finding in any case. */
bool expert_find(Exercise *exercise, uint32_t left, Finding *finding);
void finding_free(Finding *finding);
/* Whether the method leads from the fault's own sequence to it. */
bool expert_can_find(Exercise *exercise, const Hidden *hidden);

/* trail.c: draws and tells how the fault that was found made its symptom. */
void trail_tell(Exercise *exercise, const Finding *finding);

#endif
