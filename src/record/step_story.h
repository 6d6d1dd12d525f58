/* What the tries at one step add up to, across repairs (docs/records.md). */
#ifndef SRC_RECORD_STEP_STORY_H
#define SRC_RECORD_STEP_STORY_H

#include "src/record/history.h"

typedef struct {
    const HistoryEvent *event;
    size_t repairs; /* How many had been made before it. */
    bool fresh;     /* It was made since the last repair, on the board as it is now built and strapped. */
} StepTry;

typedef struct {
    const json_t *listed; /* The step as a board or a run lists it, which gives its sequence and title. */
    bool required;        /* False for statements that were typed for one run. */
    StepTry *tries;       /* The oldest first. */
    size_t count;
} StepStory;

/* A step of `proof --json`: its "state" now, and its "failure" if it ever failed. NULL if it need not be shown. The
 * caller owns it. */
json_t *step_story_json(const StepStory *story, const History *history, size_t repairs);
/* The try that gives the step's present state, or NULL. */
const StepTry *step_story_standing(const StepStory *story);

#endif
