/* A widget: a box of things to tick, which waits until it is finished with. */
#ifndef SRC_TUI_WIDGETS_TICK_LIST_H
#define SRC_TUI_WIDGETS_TICK_LIST_H

#include "src/tui/app.h"

typedef struct {
    const char *name, *kind, *note;
    bool ticked;
} Tick;

typedef struct TickList {
    const char *title, *text;
    Tick *items;
    size_t count;
    bool all_needed; /* They are things to do, and not a choice. */
    void (*on_tick)(App *app, const struct TickList *list, void *context); /* May be NULL. */
    void *context;
} TickList;

typedef enum { TICKS_DONE, TICKS_SKIPPED, TICKS_TAKE_BACK, TICKS_ESCAPED } TicksEnding;

TicksEnding tick_list_ask(App *app, const TickList *ticks);

#endif
