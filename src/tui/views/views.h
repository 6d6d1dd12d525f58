/* The views that other views open. */
#ifndef SRC_TUI_VIEWS_VIEWS_H
#define SRC_TUI_VIEWS_VIEWS_H

#include "src/tui/app.h"
#include "src/tui/widgets/prose.h"

extern const ViewType view_boards, view_sequences;
/* These two enlarge the subject of the view below. */
extern const ViewType view_chip, view_waveform;

#define TOOL(view, key, label) extern const ViewType view;
#include "src/tui/tools.def"
#undef TOOL

typedef enum { WALK_LOOK, WALK_RUN_SEQUENCE, WALK_RUN_ALL } WalkMode;
/* At the step where the current board stands. */
void walk_open(App *app, WalkMode mode);

/* Closes the board that is open, and starts an exercise. After a failure no board is open. */
bool exercise_open(App *app, const SessionSpec *spec, const Assignment *assignment, Problem *problem);

/* Asks, if the exercise is not over. */
bool exercise_may_close(App *app);

/* A key's action, for the views in which text is typed and the tools' keys do not work. */
void circuit_open(App *app, void *state);

/* Text to read. It takes the prose over. */
void page_open(App *app, const char *heading, Prose *prose);
/* For the view on top. */
void help_open(App *app);

/* Lets the user pick or type a fault. False if they left without one. */
bool faults_choose(App *app, char *name, size_t capacity);

/* RunnerConfig.on_adjust, with the App as its context. */
bool meter_on_adjust(void *context, const Adjustment *adjustment, double *nudge);

#endif
