/* The walk through a sequence: what walk.c does, and walk_draw.c draws. The step is where the current board stands.
 */
#ifndef SRC_TUI_VIEWS_WALK_H
#define SRC_TUI_VIEWS_WALK_H

#include "src/tui/panels.h"

typedef struct {
    List checks;
    Scope scope;
    size_t followed; /* The checks made so far by the running step: the selection moves on with each. */
} Walk;

static inline SequenceRun *walk_sequence(const App *app) {
    return &app->current.sequences[app->current.sequence];
}

static inline StepRun *walk_run(const App *app) {
    return &walk_sequence(app)->runs[app->current.step];
}

Subjects walk_subjects(const App *app);
Subject walk_subject(App *app, void *state);
void walk_draw(App *app, void *state, Rect area);
/* Everything about the step, uncut. */
void walk_describe(const App *app, Prose *prose);

#endif
