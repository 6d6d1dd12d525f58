/* The running TUI: a stack of views over one CurrentBoard. A view is a file view_NAME.c that defines a ViewType and
 * keeps all its state in the block that it is handed. A line in tools.def gives it a key and a place in the board's
 * menu. */
#ifndef SRC_TUI_APP_H
#define SRC_TUI_APP_H

#include "src/tui/current_board.h"
#include "src/tui/keys.h"
#include "src/tui/tui.h"
#include "src/tui/tui_record.h"
#include "src/tui/widgets/prose.h"

/* What a view has selected, for the views that enlarge it. It holds until the next key. */
typedef struct {
    Point point;                /* Or NONE. */
    const Statement *statement; /* These three may be NULL. */
    const CheckResult *check;
    const Levels *levels; /* As they were at the check. */
} Subject;

enum { VIEW_KEYMAPS_MAX = 4 };

/* Only `title` and `draw` are required. */
typedef struct {
    const char *title;
    const char *about; /* For the menu and the help. */
    size_t size;       /* Of its state, which starts zeroed. */
    bool kept;         /* The state outlives the view, until the board is closed. */
    bool overlay;      /* Drawn over the view below. The tools' keys do not work in it. */
    bool lists_tools;  /* In its key bar, as far as there is room. */
    Keymap
        keymaps[VIEW_KEYMAPS_MAX]; /* The first that has a key gets it. Only the first one's labels are in the bar. */
    /* For a view in which text is typed: gets the keys that no keymap has, and gives whether it used them. */
    bool (*type)(App *app, void *state, Key key);
    bool (*available)(const App *app);
    void (*open)(App *app, void *state);
    void (*release)(void *state);
    /* It should also say what to do next, with app_guide(). */
    void (*draw)(App *app, void *state, Rect area);
    /* Called while it is on top and no key is waiting. Gives the milliseconds until the next call. */
    int (*tick)(App *app, void *state);
    Subject (*subject)(App *app, void *state);
    void (*more_help)(Prose *prose);
} ViewType;

typedef struct {
    const ViewType *type;
    void *state;
} View;

typedef struct {
    View *items;
    size_t count;
} Views;

typedef struct {
    const ViewType *view;
    Key key;
    const char *label; /* For the key bar. */
} Tool;

/* NULL past the last. */
const Tool *tool_at(size_t index);
bool tool_is_available(const App *app, const Tool *tool);

enum { WAITING_KEYS_MAX = 256, LINE_TEXT_MAX = 256 };

/* What the runner is doing; see work.h. */
typedef struct {
    int nesting;  /* 0 when idle. */
    size_t depth; /* The views that were open when it began. Those opened since get all their keys. */
    bool background, stop;
    int64_t began_ms, shown_ms;
    StepRun *run; /* Being filled, or NULL. */
    const Statement *statement;
    bool unattended;    /* More steps follow without a key being pressed. */
    bool hands_off;     /* An `adjust` is a plain check. */
    bool read_by_hand;  /* The operator has been asked for this statement's reading. */
    const char *advice; /* On fitting the parts of the stage that the board is going to; otherwise NULL. */
    void *meter;
    char task[LINE_TEXT_MAX]; /* What the progress bar is for, or "". */
    size_t done, total;
    uint64_t finished; /* Counts up whenever the boards may have changed. */
} Work;

struct App {
    const TuiOptions *options;
    Canvas canvas;
    CurrentBoard current;
    TuiRecord record;
    Person person;
    Views views, kept, closed;
    Work work;
    Key waiting[WAITING_KEYS_MAX]; /* Typed during work. */
    size_t waiting_count;
    struct {
        const char *rest; /* NULL unless the last key was an answer by itself. */
        int64_t at_ms;
    } habit;
    bool owned_asked; /* What the user owns is asked once at most. */
    bool quit;
    bool suspending; /* Ctrl-Z is waiting for the work on a real board to stop. */
    bool too_small;  /* The terminal is. */
    Verdict worst;   /* Of what the current board no longer holds: for the exit status. */
    int trained;     /* The exit status of the last exercise. */
    char *put_back;  /* To be printed once the terminal has been given back; or NULL. */
    char heading[LINE_TEXT_MAX], guide[LINE_TEXT_MAX], notice[LINE_TEXT_MAX];
    Style guide_style;
    struct {
        Levels levels;
        uint64_t finished;
        int64_t taken_ms;
    } live;
};

/* The keys that work in every view. */
extern const KeyAction app_actions[];

/* Opens a view on top, and gives its state. A view that is open already is uncovered instead, if it is a tool. */
void *app_push(App *app, const ViewType *type);
/* Closes the view with this state. The state may be read until the key that is being handled is done with. */
void app_leave(App *app, const void *state);
bool app_shows(const App *app, const void *state);
/* Runs until the view with this state is closed, or the program must end. */
void app_wait_for(App *app, const void *state);
/* Runs until the program must end. */
void app_run(App *app);
bool app_is_ending(const App *app);
/* Closes the board and every view. */
void app_close(App *app);

/* Closes the board that is open, with its views, and opens another at its sequences. After a failure none is open. */
bool app_open_board(App *app, const SessionSpec *spec, bool *instrument_failed, Problem *problem);
void app_close_board(App *app);
/* Counts a verdict towards the exit status. Those of the current board's steps count by themselves, and none does
 * during an exercise. */
void app_count(App *app, Verdict verdict);

void app_draw(App *app);
/* Acts on a key; or, if work is going on that it must wait for, keeps it. */
void app_take_key(App *app, Key key);
/* Forgets what was typed ahead, so that it cannot answer a question. */
void app_drop_keys(App *app);

/* One key has answered. Out of habit the `rest` of its word, and Enter, may follow: they are then ignored. */
void app_expect_habit(App *app, const char *rest);

/* While drawing: what to do next; and a heading in place of the view's title. */
void app_guide(App *app, Style style, const char *format, ...) PRINTF_LIKE(3, 4);
void app_heading(App *app, const char *text);
/* Shown before the guide until the next key. */
void app_notice(App *app, const char *format, ...) PRINTF_LIKE(2, 3);

/* That of the topmost view that has one. */
Subject app_subject(App *app);
/* The levels now on the part that holds a point. They hold until the next call. */
const Levels *app_levels(App *app, Point point);

#endif
