/* What drives a point and what it feeds, and a walk along the signal. */
#include "src/board/names.h"
#include "src/drawing/place.h"
#include "src/tui/panels.h"
#include "src/tui/views/views.h"
#include "src/tui/widgets/dialog.h"
#include "src/tui/widgets/line_dialog.h"
#include "src/tui/widgets/logic.h"
#include "src/tui/work.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { NOTE_ROWS = 4, PAGE_PINS = 10, TRAIL_MAX = 64 };

typedef struct {
    App *app;
    Place place; /* Its point is NONE until one has been chosen. */
    Place trail[TRAIL_MAX];
    size_t trail_count;
    uint64_t finished; /* The work after which these were made: */
    Connections *connections;
    uint8_t *model; /* By pin. */
} CircuitView;

static const Circuit *circuit_of(const App *app) {
    return app->current.session.board->circuit;
}

static void release(void *state) {
    CircuitView *view = state;
    connections_free(view->connections);
    free(view->model);
}

/* Work may have changed the levels; and if it has moved a strap or a chip, the cursor's places are no longer there. */
static void catch_up(App *app, CircuitView *view) {
    if (view->connections != NULL && (view->finished == app->work.finished || app->work.nesting > 0)) {
        return;
    }
    const uint32_t pin = view->place.point == NONE ? NONE : place_pin(view->connections, &view->place);
    release(view);
    view->finished = app->work.finished;
    view->connections = connections_new(circuit_of(app), runner_setup(app->current.session.runner));
    view->model = levels_of_model(&app->current.session);
    if (pin != NONE && place_pin(view->connections, &view->place) != pin) {
        view->place = place_at(view->connections, pin);
        view->trail_count = 0;
    }
}

static void open_view(App *app, void *state) {
    CircuitView *view = state;
    Point point = NONE;
    for (size_t i = app->views.count - 1; i-- > 0;) {
        const View *below = &app->views.items[i];
        if (below->type->subject != NULL) {
            point = below->type->subject(app, below->state).point;
            break;
        }
    }
    view->app = app;
    view->place.point = NONE;
    catch_up(app, view);
    if (levels_pin(circuit_of(app), point) != NONE) {
        view->place = place_at(view->connections, levels_pin(circuit_of(app), point));
    }
}

void circuit_open(App *app, void *state) {
    (void)state;
    app_push(app, &view_circuit);
}

static uint32_t pin_at_cursor(const CircuitView *view) {
    return view->place.point == NONE ? NONE : place_pin(view->connections, &view->place);
}

static Subject subject_of(App *app, void *state) {
    (void)app;
    return (Subject){.point = pin_at_cursor(state)};
}

static void go_to(CircuitView *view, Place place) {
    if (view->place.point != NONE && view->place.point != place.point) {
        if (view->trail_count == TRAIL_MAX) {
            memmove(view->trail, view->trail + 1, --view->trail_count * sizeof *view->trail);
        }
        view->trail[view->trail_count++] = view->place;
    }
    view->place = place;
}

static void step(App *app, CircuitView *view, Side towards) {
    Place place = view->place;
    if (place.point != NONE && place_step(view->connections, &place, towards)) {
        go_to(view, place);
    } else if (place.point != NONE) {
        app_notice(app, towards == SIDE_DRIVERS ? "Nothing comes before." : "Nothing comes after.");
    }
}

static void left(App *app, void *view) {
    step(app, view, SIDE_DRIVERS);
}

static void right(App *app, void *view) {
    step(app, view, SIDE_LOADS);
}

static void shift(CircuitView *view, int by) {
    if (view->place.point != NONE) {
        place_shift(view->connections, &view->place, by);
    }
}

static void up(App *app, void *view) {
    (void)app;
    shift(view, -1);
}

static void down(App *app, void *view) {
    (void)app;
    shift(view, 1);
}

static void page_up(App *app, void *view) {
    (void)app;
    shift(view, -PAGE_PINS);
}

static void page_down(App *app, void *view) {
    (void)app;
    shift(view, PAGE_PINS);
}

static void retrace(App *app, void *state) {
    CircuitView *view = state;
    if (view->trail_count > 0) {
        view->place = view->trail[--view->trail_count];
    } else {
        app_notice(app, "You began here.");
    }
}

static void choose(App *app, void *state) {
    CircuitView *view = state;
    const char *typed = line_dialog(app, "Which point? A net's name, or REF.PIN", "");
    char *name = mem_string(typed != NULL ? typed : "");
    Point point = NONE;
    Problem problem;
    if (*name_trimmed(name) == '\0') {
        free(name);
        return;
    }
    if (name_point(circuit_of(app), name_trimmed(name), &point, &problem)) {
        go_to(view, place_at(view->connections, point));
    } else {
        dialog_tell(app, "No such point", problem.text);
    }
    free(name);
}

/* As at the bench prompt, so that it is recorded, is guarded, and counts in an exercise. */
static void take_reading(App *app, void *state) {
    const uint32_t pin = pin_at_cursor(state);
    if (pin == NONE) {
        choose(app, state);
        return;
    }
    if (app->current.session.unit == NULL) {
        app_notice(app, "No board is attached.");
        return;
    }
    char *line = mem_printf("measure %s level", circuit_of(app)->pins[pin].label);
    Problem problem;
    Sequence *sequence = sequence_parse(app->current.session.board, "prompt", line, &problem);
    free(line);
    if (sequence == NULL) {
        app_notice(app, "%s.", problem.text + problem.cause_at);
        return;
    }
    StepRun run = {0};
    work_aside(app, sequence, 0, &run);
    app_count(app, run.result.verdict);
    const CheckResult *check = run.result.check_count > 0 ? run.result.checks : NULL;
    if (check != NULL && check->board.reading.status == READ_OK) {
        app_notice(app, "%s: model %s, board %s.", check->statement->label, check->model.shown, check->board.shown);
    } else {
        app_notice(app, "Not read: %s.", check != NULL && *check->remark ? check->remark : run.result.remark);
    }
    step_run_free(&run);
    sequence_free(sequence);
}

static void show_chip(App *app, void *state) {
    if (pin_at_cursor(state) != NONE) {
        app_push(app, &view_chip);
    }
}

/* An exercise's board allows no glance, so it has only the levels that have been paid for. */
static void give_levels(void *context, Point point, DrawnLevels *drawn) {
    const CircuitView *view = context;
    const CurrentBoard *current = &view->app->current;
    const uint32_t pin = levels_pin(circuit_of(view->app), point);
    if (pin == NONE) {
        return;
    }
    uint8_t model = view->model[pin];
    uint8_t board =
        current->in_step && view->app->work.nesting == 0 ? levels_glance(&current->session, pin, model) : LEVEL_UNKNOWN;
    read_levels_apply(&current->read, view->finished, pin, &model, &board);
    snprintf(drawn->model, sizeof drawn->model, "%s", level_sign(model));
    snprintf(drawn->board, sizeof drawn->board, "%s", level_sign(board));
    drawn->wrong = board != LEVEL_UNKNOWN && board != model;
}

static void draw_note(App *app, uint32_t pin, Rect area) {
    Pen pen = canvas_rule(&app->canvas, &area, "");
    pen_right(&pen, STYLE_DIM,
              app->current.session.unit != NULL ? " levels now: model, or model/board " : " the model's levels now ");
    Prose prose = {0};
    panel_describe_point(&prose, circuit_of(app), pin);
    prose_draw(&prose, &app->canvas, area, 0);
    prose_free(&prose);
}

static void draw(App *app, void *state, Rect area) {
    CircuitView *view = state;
    catch_up(app, view);
    if (view->place.point == NONE) {
        canvas_centre(&app->canvas, area, area.height / 2, STYLE_DIM, "No point has been chosen.");
        app_guide(app, STYLE_BOLD, "Space chooses a point.");
        return;
    }
    const uint32_t pin = pin_at_cursor(view);
    const char *label = circuit_point_label(circuit_of(app), pin != NONE ? pin : view->place.point);
    char heading[LINE_TEXT_MAX];
    snprintf(heading, sizeof heading, "Circuit at %s", label);
    app_heading(app, heading);
    draw_note(app, pin, rect_take_bottom(&area, NOTE_ROWS));
    const DrawingStyle style = {.width = area.width, .height = area.height, .levels = give_levels, .context = view};
    Drawing drawing = drawing_around_cursor(view->connections, view->place.point, &style, &view->place.cursor);
    rect_take_top(&area, (int)drawing.line_count < area.height);
    logic_draw(&drawing, &app->canvas, area);
    drawing_free(&drawing);
    if (app->current.session.unit == NULL || pin == NONE) {
        app_guide(app, STYLE_BOLD, "The arrows follow the signal.");
    } else {
        app_guide(app, STYLE_BOLD, "Space reads %s%s.%s", label, app->current.exercise != NULL ? ", for a probing" : "",
                  app->notice[0] != '\0' ? "" : " The arrows follow the signal.");
    }
}

static const KeyAction actions[] = {
    {{' ', K_ENTER}, NULL, "Read the board's level at the marked pin", take_reading, WHEN_IDLE},
    {{K_LEFT, 'h'}, "driver", "A pin back: to the driver, its inputs, and their nets", left, WHEN_IDLE},
    {{K_RIGHT, 'l'}, "loads", "A pin on: to the loads, their outputs, and their nets", right, WHEN_IDLE},
    {{K_UP, 'k'}, NULL, "The pin above", up, WHEN_IDLE},
    {{K_DOWN, 'j'}, NULL, "The pin below", down, WHEN_IDLE},
    {{K_PAGE_UP}, NULL, "Ten pins up", page_up, WHEN_IDLE},
    {{K_PAGE_DOWN}, NULL, "Ten pins down", page_down, WHEN_IDLE},
    {{'b', K_BACKSPACE}, "net before", "Go back to the net that was shown before", retrace, WHEN_IDLE},
    {{'/'}, "point", "Go to a point by its name", choose, WHEN_IDLE},
    {{'p'}, "pins", "The whole chip, with its nets", show_chip, WHEN_IDLE},
    {.run = NULL},
};

const ViewType view_circuit = {
    .title = "Circuit",
    .about =
        "What drives a point, and what it feeds. Levels are 0, 1, z (floating), X (contended) and ~ (pulsing): the "
        "model's, and after a / the board's where it is known. A ? marks a connection that the manual does not state.",
    .size = sizeof(CircuitView),
    .keymaps = {{actions, 0}},
    .open = open_view,
    .release = release,
    .draw = draw,
    .subject = subject_of,
};
