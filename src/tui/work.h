/* Running things on the boards. The runner works on the TUI's own thread and calls back every few milliseconds; the
 * screen is drawn and keys are taken from there. */
#ifndef SRC_TUI_WORK_H
#define SRC_TUI_WORK_H

#include "src/tui/app.h"

RunnerConfig work_callbacks(App *app);

/* Put these round anything else that is given the App's Person. They nest. */
void work_begin(App *app);
void work_end(App *app);
/* Draws and takes keys if it is time to. False once the user has asked to stop. */
bool work_goes_on(App *app);

/* A WorkProgress, with the App as its context: a bar in the line that says what to do next. */
void work_progress(void *context, const char *what, size_t done, size_t total);

/* adapt_sequence(). False if it was stopped. */
bool work_adapt(App *app, Sequence *sequence);
/* runner_step() and runner_aside(). `run` is freed first, and shows the checks as they are made. */
void work_step(App *app, const Sequence *sequence, size_t index, StepRun *run);
void work_aside(App *app, const Sequence *sequence, size_t index, StepRun *run);
/* runner_request(). The reading has no trace. */
void work_request(App *app, const Request *request, Reading *reading);

#endif
