/* A widget: a box over the view, in which one line is typed. */
#ifndef SRC_TUI_WIDGETS_LINE_DIALOG_H
#define SRC_TUI_WIDGETS_LINE_DIALOG_H

#include "src/tui/app.h"

/* What was typed, which holds until this key is done with; or NULL if the user left. */
const char *line_dialog(App *app, const char *title, const char *offered);

#endif
