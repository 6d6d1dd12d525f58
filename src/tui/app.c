#include "src/tui/app.h"

#include "src/tui/owned.h"
#include "src/tui/tty.h"
#include "src/tui/views/views.h"
#include "src/tui/widgets/dialog.h"
#include "src/tui/work.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Nobody moves a probe to the next pin in the time between two letters of a word. */
enum { IDLE_MS = 250, NEXT_LETTER_MS = 600 };

static const Tool tools[] = {
#define TOOL(view, key, label) {&(view), (key), (label)},
#include "src/tui/tools.def"
#undef TOOL
};

const Tool *tool_at(size_t index) {
    return index < COUNT(tools) ? &tools[index] : NULL;
}

/* These would name the hidden fault, swap the board for another, or record it as having no fault. */
static bool spoils_exercise(const App *app, const Tool *tool) {
    return app->current.exercise != NULL &&
           (tool->view == &view_options || tool->view == &view_record || tool->view == &view_instruments ||
            (tool->view == &view_diagnosis && exercise_ending(app->current.exercise) == ENDING_NONE));
}

bool tool_is_available(const App *app, const Tool *tool) {
    return current_is_open(&app->current) && !spoils_exercise(app, tool) &&
           (tool->view->available == NULL || tool->view->available(app));
}

static void views_add(Views *views, View view) {
    views->items = mem_resize(views->items, views->count + 1, sizeof view);
    views->items[views->count++] = view;
}

static void *views_find(const Views *views, const ViewType *type) {
    for (size_t i = 0; i < views->count; i++) {
        if (views->items[i].type == type) {
            return views->items[i].state;
        }
    }
    return NULL;
}

static void views_release(Views *views) {
    for (size_t i = 0; i < views->count; i++) {
        if (views->items[i].type->release != NULL) {
            views->items[i].type->release(views->items[i].state);
        }
        free(views->items[i].state);
    }
    free(views->items);
    *views = (Views){0};
}

static View top(const App *app) {
    return app->views.items[app->views.count - 1];
}

static bool is_tool(const ViewType *type) {
    for (size_t i = 0; i < COUNT(tools); i++) {
        if (tools[i].view == type) {
            return true;
        }
    }
    return false;
}

void *app_push(App *app, const ViewType *type) {
    View view = {type, is_tool(type) ? views_find(&app->views, type) : NULL};
    if (view.state != NULL) {
        while (top(app).state != view.state) {
            app_leave(app, top(app).state);
        }
        return view.state;
    }
    view.state = views_find(&app->kept, type);
    if (view.state == NULL) {
        view.state = mem_zeroed(1, type->size > 0 ? type->size : 1);
        if (type->kept) {
            views_add(&app->kept, view);
        }
    }
    views_add(&app->views, view);
    if (type->open != NULL) {
        type->open(app, view.state);
    }
    return view.state;
}

void app_leave(App *app, const void *state) {
    Views *views = &app->views;
    for (size_t i = 0; i < views->count; i++) {
        if (views->items[i].state == state) {
            if (!views->items[i].type->kept) {
                views_add(&app->closed, views->items[i]);
            }
            views->count--;
            memmove(&views->items[i], &views->items[i + 1], (views->count - i) * sizeof *views->items);
            return;
        }
    }
}

bool app_shows(const App *app, const void *state) {
    for (size_t i = 0; i < app->views.count; i++) {
        if (app->views.items[i].state == state) {
            return true;
        }
    }
    return false;
}

void app_count(App *app, Verdict verdict) {
    app->worst = verdict_outweighs(verdict, app->worst) && app->current.exercise == NULL ? verdict : app->worst;
}

/* A real board may have chips out and wires on that the steps asked for. */
static void remind_to_put_back(App *app) {
    char *prompt = current_is_real(&app->current) ? bench_left_changed(app->current.session.unit) : NULL;
    if (prompt != NULL && !app_is_ending(app)) {
        dialog_tell(app, "To put the board back as it was", prompt);
    }
    if (prompt != NULL && app_is_ending(app)) {
        free(app->put_back);
        app->put_back = prompt;
    } else {
        free(prompt);
    }
}

void app_close_board(App *app) {
    remind_to_put_back(app);
    while (app->views.count > 1) {
        app_leave(app, top(app).state);
    }
    while (app->kept.count > 0) {
        views_add(&app->closed, app->kept.items[--app->kept.count]);
    }
    app_count(app, tally_sequences(app->current.sequences, app->current.sequence_count).worst);
    app->trained = app->current.exercise != NULL ? exercise_status(app->current.exercise) : app->trained;
    tui_record_close(app);
    current_close(&app->current);
    app->live.levels.part = NONE;
}

bool app_open_board(App *app, const SessionSpec *spec, bool *instrument_failed, Problem *problem) {
    Pool pool = {0};
    SessionSpec own = spec_copy(spec, &pool); /* It may point into the current board that is about to close. */
    app_close_board(app);
    RunnerConfig callbacks = work_callbacks(app);
    work_begin(app);
    bool opened = current_open(&app->current, &own, &callbacks, instrument_failed, problem);
    work_end(app);
    pool_free(&pool);
    if (opened) {
        app_push(app, &view_sequences);
        if (owned_apply(app)) {
            current_list_sequences(&app->current);
        }
    }
    return opened;
}

void app_close(App *app) {
    app->quit = true;
    app_close_board(app);
    views_release(&app->closed);
    views_release(&app->kept);
    views_release(&app->views);
}

bool app_is_ending(const App *app) {
    return app->quit || tty_ended();
}

static void show_help(App *app, void *state) {
    (void)state;
    help_open(app);
}

static void go_back(App *app, void *state) {
    if (app->views.count > 1) {
        app_leave(app, state);
    }
}

static void quit(App *app, void *state) {
    (void)state;
    app->quit = true;
}

static void repaint(App *app, void *state) {
    (void)app;
    (void)state;
    tty_repaint();
}

const KeyAction app_actions[] = {
    {{K_ESCAPE}, "back", "Stop what is running; or go back a screen", go_back, WHEN_IDLE},
    {{'?', K_F1}, "help", "The keys of this screen", show_help, ANY_TIME},
    {{'q'}, "quit", "Quit (Ctrl-C too; Ctrl-Z suspends)", quit, ANY_TIME},
    {{K_CONTROL('L')}, NULL, "Draw the screen afresh", repaint, ANY_TIME},
    {.run = NULL},
};

static const KeyAction *view_action(View view, Key key, void **state) {
    for (size_t i = 0; i < VIEW_KEYMAPS_MAX; i++) {
        const KeyAction *action = key_find(view.type->keymaps[i].actions, key);
        if (action != NULL) {
            *state = (char *)view.state + view.type->keymaps[i].offset;
            return action;
        }
    }
    return NULL;
}

static void open_tool(App *app, Key key) {
    for (size_t i = 0; current_is_open(&app->current) && i < COUNT(tools); i++) {
        if (tools[i].key == key && tool_is_available(app, &tools[i])) {
            app_push(app, tools[i].view);
        } else if (tools[i].key == key) {
            app_notice(app, "%s: %s.", tools[i].view->title,
                       spoils_exercise(app, &tools[i]) ? "not during an exercise" : "not on this board");
        }
    }
}

static void keep_key(App *app, Key key) {
    if (app->waiting_count < WAITING_KEYS_MAX) {
        app->waiting[app->waiting_count++] = key;
    }
}

/* A key for the view whose work is going on. */
static void take_key_at_work(App *app, View view, Key key) {
    void *state = view.state;
    const KeyAction *action = view_action(view, key, &state);
    if (action == NULL && (view.type->type == NULL || !key_is_printable(key))) {
        action = key_find(app_actions, key);
    }
    if (key == K_ESCAPE) {
        app->work.stop = true;
        if (app->work.background) {
            keep_key(app, key);
        } else {
            app->waiting_count = 0;
        }
    } else if (action != NULL && action->when == ANY_TIME && app->waiting_count == 0) {
        action->run(app, state);
    } else {
        app->quit = app->quit || (action != NULL && action->run == quit);
        keep_key(app, key);
    }
}

/* A stopped program cannot watch over a real board, so the instruments let go of it first. One that is in the middle of
 * a request is asked nothing else: the work is stopped, as by Esc, and turn() comes back here. */
static bool suspend(App *app) {
    app->suspending = current_is_real(&app->current) && app->work.nesting > 0;
    if (app->suspending) {
        app->work.stop = true;
        app->waiting_count = 0;
        return false;
    }
    if (current_is_real(&app->current)) {
        work_begin(app);
        runner_let_go(app->current.session.runner);
        work_end(app);
        app_notice(app, "The outputs were floated.");
    }
    tty_suspend();
    return true;
}

void app_expect_habit(App *app, const char *rest) {
    app->habit.rest = rest;
    app->habit.at_ms = tty_clock_ms();
}

static bool is_habit(App *app, Key key) {
    const char *rest = app->habit.rest;
    app->habit.rest = NULL;
    if (rest != NULL && key == (Key)*rest && tty_clock_ms() - app->habit.at_ms < NEXT_LETTER_MS) {
        app_expect_habit(app, rest + 1);
        return true;
    }
    return rest != NULL && key == K_ENTER;
}

void app_take_key(App *app, Key key) {
    if (key == K_SUSPEND) {
        key = !suspend(app) && app->views.count > app->work.depth ? K_ESCAPE : K_NONE;
    }
    if (key == K_NONE || key == K_REDRAW || is_habit(app, key)) {
        return;
    }
    if (app->too_small) { /* Nothing that cannot be seen is run, or answered. */
        app->quit = app->quit || key == 'q';
        app->work.stop = app->work.stop || key == K_ESCAPE;
        return;
    }
    View view = top(app);
    bool working = app->work.nesting > 0;
    if (working && app->views.count <= app->work.depth) {
        take_key_at_work(app, view, key);
        return;
    }
    app->notice[0] = '\0';
    void *state = view.state;
    const KeyAction *action = view_action(view, key, &state);
    if (action == NULL && view.type->type != NULL && view.type->type(app, state, key)) {
        return;
    }
    action = action != NULL ? action : key_find(app_actions, key);
    if (action != NULL) {
        action->run(app, state);
    } else if (!working && !view.type->overlay) {
        open_tool(app, key);
    }
}

void app_drop_keys(App *app) {
    app->waiting_count = 0;
    Key key = K_NONE;
    while (app->habit.rest != NULL && (key = tty_key(0)) != K_NONE && key != K_REDRAW) {
        is_habit(app, key);
    }
    tty_flush();
}

static Key next_key(App *app, int wait_ms) {
    if (app->waiting_count == 0 || app->work.nesting > 0) {
        return tty_key(wait_ms);
    }
    Key key = app->waiting[0];
    memmove(app->waiting, app->waiting + 1, --app->waiting_count * sizeof key);
    return key;
}

/* Draws, and then takes one key or gives the view one tick. A frame comes before each key, since keys act on what was
 * drawn: the rows of a list, the stretch of a waveform. */
static void turn(App *app, int *wait_ms) {
    if (app->suspending && app->work.nesting == 0) {
        suspend(app);
    }
    app_draw(app);
    View view = top(app);
    bool ticks = view.type->tick != NULL && app->work.nesting == 0;
    Key key = next_key(app, ticks ? *wait_ms : IDLE_MS);
    while (key == K_NONE && !ticks && !current_is_real(&app->current) && !app_is_ending(app)) { /* Nothing moves. */
        key = next_key(app, IDLE_MS);
    }
    if (key != K_NONE) {
        app_take_key(app, key);
        *wait_ms = 0;
    } else if (ticks && !app_is_ending(app)) {
        work_begin(app);
        app->work.background = true;
        *wait_ms = view.type->tick(app, view.state);
        work_end(app);
    }
}

void app_wait_for(App *app, const void *state) {
    int wait_ms = 0;
    while (app_shows(app, state) && !app_is_ending(app)) {
        turn(app, &wait_ms);
    }
    app_leave(app, state);
}

void app_run(App *app) {
    int wait_ms = 0;
    while (!app_is_ending(app)) {
        turn(app, &wait_ms);
        views_release(&app->closed);
    }
}

void app_guide(App *app, Style style, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(app->guide, sizeof app->guide, format, arguments);
    va_end(arguments);
    app->guide_style = style;
}

void app_heading(App *app, const char *text) {
    snprintf(app->heading, sizeof app->heading, "%s", text);
}

void app_notice(App *app, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(app->notice, sizeof app->notice, format, arguments);
    va_end(arguments);
}

Subject app_subject(App *app) {
    for (size_t i = app->views.count; i-- > 0;) {
        if (app->views.items[i].type->subject != NULL) {
            return app->views.items[i].type->subject(app, app->views.items[i].state);
        }
    }
    return (Subject){.point = NONE};
}

const Levels *app_levels(App *app, Point point) {
    const Circuit *circuit = app->current.session.board->circuit;
    uint32_t pin = levels_pin(circuit, point);
    bool working = app->work.nesting > 0;
    bool real = current_is_real(&app->current);
    bool stale = (working || real) && tty_clock_ms() - app->live.taken_ms >= IDLE_MS;
    if (pin == NONE || circuit->pins[pin].part != app->live.levels.part || app->live.finished != app->work.finished ||
        stale) {
        /* An instrument that is in the middle of a request is not asked anything else. */
        app->live.levels = levels_take(&app->current.session, point, app->current.in_step && !(working && real));
        app->live.finished = app->work.finished;
        app->live.taken_ms = tty_clock_ms();
    }
    return &app->live.levels;
}
