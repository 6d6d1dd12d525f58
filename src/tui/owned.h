/* The hand instruments that the user owns: asked for once, and remembered (src/run/instruments/kit_file.h). */
#ifndef SRC_TUI_OWNED_H
#define SRC_TUI_OWNED_H

#include "src/tui/app.h"

/* For a board that has just been opened: a plain operator gets the remembered list, which is asked for if there is none
 * and the operator is the only instrument. Gives whether there is now a list that there was not. */
bool owned_apply(App *app);
/* Asks again, and opens the real board again with the answer. That closes its views. False if nothing changed. */
bool owned_change(App *app);

#endif
