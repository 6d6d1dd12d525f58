/* A board that is being built (src/run/assembly.h): moving it on a stage, and ticking its parts off. */
#ifndef SRC_TUI_BUILDING_H
#define SRC_TUI_BUILDING_H

#include "src/tui/app.h"

/* Asks whether a real board that has stages, and was given none, is being built; and if so opens it again as such. */
void building_offer(App *app);
/* Whether the sequence where the user stands belongs to a stage that is yet to be fitted. */
bool building_is_ahead(const App *app);
/* Whether the step where the user stands only tells them to fit what they have just ticked off. */
bool building_has_told(const App *app);
/* For a board that is being built, before the step where it stands is run: has the parts fitted that the step needs.
 * False if they were not. *first is then the sequence that must look for shorts before it, or SIZE_MAX. */
bool building_prepare(App *app, size_t *first);
/* Has hands take a real board to that stage, and opens the steps that were skipped. False if they did not. */
bool building_move_to(App *app, uint32_t stage, const char *advice);
/* Whether the prompt has parts to fit that are worth a list; and Person.ask for one that has. */
bool building_has_list(const Question *question);
bool building_ask(App *app, const Question *question, char *answer, size_t capacity);
/* Puts the stage and the ticks in the record. With `standing`, the sequence where the user stands too, and it is saved
 * at once. */
void building_note(App *app, bool standing);

#endif
