/* How checks, verdicts and points look, wherever they are shown. */
#ifndef SRC_TUI_PANELS_H
#define SRC_TUI_PANELS_H

#include "src/tui/app.h"
#include "src/tui/widgets/list.h"
#include "src/tui/widgets/prose.h"
#include "src/tui/widgets/scope.h"

/* Every verdict has a sign and a word of its own, so that none relies on colour. */
typedef struct {
    const char *sign;
    const char *text; /* The sign and the word. */
    Style style;
} VerdictLook;

const VerdictLook *verdict_look(Verdict verdict);
/* One sign a step, or for several steps the worst if `width` is short. `current` (or SIZE_MAX) is marked. */
void panel_put_progress(Pen *pen, const SequenceRun *sequence, size_t current, int width);
/* A sequence's steps with their verdicts, scrolled to `current` (or SIZE_MAX). */
void panel_draw_steps(const Canvas *canvas, const SequenceRun *sequence, size_t current, Rect area);

/* The subjects of a step's checks: those that have been made, and if it is not over those that are still to come. */
typedef struct {
    Subject *items; /* free() it. */
    size_t count;
} Subjects;

Subjects panel_subjects(const CurrentBoard *current, const Sequence *sequence, size_t index, const StepRun *run);
/* Check `index` of a run. */
Subject panel_subject(const StepRun *run, size_t index);

/* A row of headings, and a row a check. */
void panel_draw_checks(const App *app, const Subjects *subjects, List *list, Rect area);
/* See Dip for `scroll`, `bare` and the result. */
int panel_draw_chip(App *app, const Subject *subject, Rect area, int scroll, bool bare);
/* The check's waveforms, model first. Gives how many there are. */
int panel_lanes(const Subject *subject, ScopeLane lanes[2]);

/* Where a point is, and whether its connection is inferred. */
void panel_describe_point(Prose *prose, const Circuit *circuit, Point point);
/* The point as written, with "?" if it is inferred; and "frequency", "width low". */
enum { CELL_TEXT_MAX = 192 };
void panel_point_text(const Circuit *circuit, const Statement *statement, char text[CELL_TEXT_MAX]);
void panel_quantity_text(const Statement *statement, char text[CELL_TEXT_MAX]);
/* Its note, its row of a truth table, its second point or its question. */
void panel_note_text(const Circuit *circuit, const Statement *statement, char text[CELL_TEXT_MAX]);

#endif
