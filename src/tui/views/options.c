/* The unit under test, and the board's straps and switches. Nothing changes until they are applied. */
#include "src/board/fault_names.h"
#include "src/tui/building.h"
#include "src/tui/views/views.h"
#include "src/tui/widgets/dialog.h"
#include "src/tui/widgets/list.h"

#include <stddef.h>
#include <stdio.h>
#include <string.h>

enum { ABOUT_ROWS = 6, NAME_WIDTH = 20, VALUE_WIDTH = 24, KIND_WIDTH = 8 };

typedef enum { UNIT_ABSENT, UNIT_HEALTHY, UNIT_FAULTY, UNIT_REAL } UnitKind;

static const struct {
    const char *name, *about;
} units[] = {
    [UNIT_ABSENT] = {"none", "No board is attached: the manual is compared with the model alone. For a real board, "
                             "connect an instrument (i)."},
    [UNIT_HEALTHY] = {"simulated, healthy", "A second simulation stands in for your board, with nothing wrong."},
    [UNIT_FAULTY] = {"simulated, faulty", "A second simulation stands in for your board, with a fault put in."},
    [UNIT_REAL] = {"real", "A real board, through the instruments that were named with --probe."},
};

/* Row 0 is the unit, and the board's options follow. */
typedef struct {
    List list;
    UnitKind unit;
    char fault[FAULT_NAME_MAX]; /* Chosen here; or "" to keep the current board's. */
    uint8_t values[OPTIONS_MAX];
} Options;

static UnitKind unit_now(const CurrentBoard *current) {
    if (current->session.unit == NULL) {
        return UNIT_ABSENT;
    }
    return current_is_real(current) ? UNIT_REAL : current->spec.faults.count > 0 ? UNIT_FAULTY : UNIT_HEALTHY;
}

static bool instruments_were_named(const App *app) {
    const Strings *probes = &app->options->spec.probes;
    return current_is_real(&app->current) || (probes->count > 0 && strcmp(probes->items[0], "sim") != 0);
}

static void open_view(App *app, void *state) {
    Options *view = state;
    view->unit = unit_now(&app->current);
    memcpy(view->values, app->current.session.setup.options, sizeof view->values);
}

static bool is_changed(const App *app, const Options *view) {
    return view->unit != unit_now(&app->current) || (view->unit == UNIT_FAULTY && view->fault[0] != '\0') ||
           memcmp(view->values, app->current.session.setup.options, sizeof view->values) != 0;
}

/* The same unit, further on in its assembly: what has been tested so far still stands. */
static bool only_stage_is_changed(const App *app, const Options *view) {
    const uint32_t stage = app->current.stages.option;
    Options but_for_it = *view;
    if (stage != NONE) {
        but_for_it.values[stage] = app->current.session.setup.options[stage];
    }
    return !is_changed(app, &but_for_it);
}

static bool lacks_fault(const App *app, const Options *view) {
    return view->unit == UNIT_FAULTY && view->fault[0] == '\0' && app->current.spec.faults.count == 0;
}

static void change(App *app, Options *view, bool forward) {
    int row = view->list.selected;
    uint32_t count = row > 0 ? app->current.session.board->circuit->options[row - 1].value_count
                             : (uint32_t)(instruments_were_named(app) ? UNIT_REAL : UNIT_FAULTY) + 1;
    uint32_t value = ((row > 0 ? view->values[row - 1] : (uint32_t)view->unit) + (forward ? 1 : count - 1)) % count;
    if (row > 0) {
        view->values[row - 1] = (uint8_t)value;
    } else {
        view->unit = (UnitKind)value;
    }
}

static void next_value(App *app, void *view) {
    change(app, view, true);
}

static void previous_value(App *app, void *view) {
    change(app, view, false);
}

static void choose_fault(App *app, void *state) {
    Options *view = state;
    if (faults_choose(app, view->fault, sizeof view->fault)) {
        view->unit = UNIT_FAULTY;
    }
}

static SessionSpec spec_for(const App *app, const Options *view, Pool *pool) {
    const Circuit *circuit = app->current.session.board->circuit;
    const char *sets[OPTIONS_MAX];
    const char *fault = view->fault;
    const char *simulated = "sim";
    SessionSpec spec = app->current.spec;
    spec.sets = (Strings){sets, 0};
    for (uint32_t i = 0; i < circuit->option_count; i++) {
        const Option *option = &circuit->options[i];
        sets[spec.sets.count++] = pool_keep(pool, mem_printf("%s=%s", option->name, option->values[view->values[i]]));
    }
    if (view->unit != UNIT_FAULTY || *fault != '\0') {
        spec.faults = (Strings){&fault, view->unit == UNIT_FAULTY};
    }
    if (view->unit != unit_now(&app->current)) {
        spec.probes =
            view->unit == UNIT_REAL ? app->options->spec.probes : (Strings){&simulated, view->unit == UNIT_HEALTHY};
    }
    return spec_copy(&spec, pool);
}

static void reopen(App *app, const Options *view) {
    Pool pool = {0};
    SessionSpec wanted = spec_for(app, view, &pool);
    Problem problem;
    if (tui_record_reopen(app, &wanted, only_stage_is_changed(app, view), &problem)) {
        app_notice(app, "Options applied.");
    } else {
        dialog_tell(app, "These options cannot be applied", problem.text);
    }
    pool_free(&pool);
}

static uint32_t stage_chosen(const App *app, const Options *view) {
    Setup setup = app->current.session.setup;
    memcpy(setup.options, view->values, sizeof setup.options);
    return stages_at(&app->current.stages, &setup);
}

/* A real board that has been tested is where the record says, so hands must take it to another stage. Before any test
 * the user is only saying how it stands. */
static void apply_to_board(App *app, Options *view, bool tested) {
    const bool restaged =
        current_is_real(&app->current) && view->unit == UNIT_REAL && stage_chosen(app, view) != app->current.stage;
    if (restaged && only_stage_is_changed(app, view) && (tested || app->current.spec.building)) {
        const bool moved = building_move_to(app, stage_chosen(app, view), "");
        app_notice(app, moved ? "Options applied." : "The stage is as it was.");
        app_leave(app, view);
        return;
    }
    if (restaged) {
        dialog_tell(app, "Another stage", "Switch the board off before you fit or take out any part.");
    }
    reopen(app, view);
}

static void apply(App *app, void *state) {
    Options *view = state;
    const bool tested = tally_sequences(app->current.sequences, app->current.sequence_count).run > 0;
    if (lacks_fault(app, view)) {
        choose_fault(app, view);
    } else if (!is_changed(app, view)) {
        app_leave(app, view);
    } else if (!tested || only_stage_is_changed(app, view) ||
               dialog_confirm(app, "Start afresh?",
                              "The results so far belong to the old options, and will be forgotten.")) {
        apply_to_board(app, view, tested);
    }
}

static void put_row(Pen *pen, const char *name, const char *value, bool changed, const char *kind, const char *help) {
    pen_field(pen, STYLE_BOLD, NAME_WIDTH, name);
    Pen field = *pen;
    field.end = int_min(pen->end, pen->x + VALUE_WIDTH);
    pen_printf(&field, changed ? STYLE_WARN : STYLE_PLAIN, pen->reversed ? "◀ %s ▶%s" : "  %s  %s", value,
               changed ? "*" : "");
    pen->x = field.end;
    pen_field(pen, STYLE_DIM, KIND_WIDTH, kind);
    pen_put(pen, STYLE_DIM, help);
}

static void describe_unit(const App *app, const Options *view, Prose *prose) {
    prose_add(prose, STYLE_PLAIN, "%s", units[view->unit].about);
    if (view->unit == UNIT_FAULTY) {
        prose_labelled(prose, STYLE_ACCENT, "Fault:", 0, view->fault);
    }
    for (size_t i = 0; view->unit == UNIT_FAULTY && view->fault[0] == '\0' && i < app->current.spec.faults.count; i++) {
        prose_labelled(prose, STYLE_ACCENT, "Fault:", 0, app->current.spec.faults.items[i]);
    }
}

static void describe_option(const Option *option, Prose *prose) {
    char values[OPTION_VALUES_MAX * 16] = "";
    for (uint32_t i = 0; i < option->value_count; i++) {
        size_t used = strlen(values);
        snprintf(values + used, sizeof values - used, "%s%s%s", i > 0 ? ", " : "", option->values[i],
                 i == option->initial ? " (default)" : "");
    }
    prose_add(prose, STYLE_PLAIN, "%s", option->help);
    prose_labelled(prose, STYLE_ACCENT, "Values:", 0, values);
    prose_add(prose, STYLE_DIM, "%s",
              option->live ? "It may be moved with the power on." : "Change it with the power off.");
}

static void draw(App *app, void *state, Rect area) {
    Options *view = state;
    const Canvas *canvas = &app->canvas;
    const Circuit *circuit = app->current.session.board->circuit;
    canvas_rule(canvas, &area, "Set these as they are on your board");
    Rect rows = rect_take_top(&area, int_min((int)circuit->option_count + 2, area.height - ABOUT_ROWS));
    list_fit(&view->list, (int)circuit->option_count + 1, rows.height);
    for (int row = view->list.top; row < list_end(&view->list); row++) {
        Pen pen = list_pen(&view->list, canvas, rows, row);
        if (row == 0) {
            put_row(&pen, "Board under test", units[view->unit].name, view->unit != unit_now(&app->current), "", "");
        } else {
            const Option *option = &circuit->options[row - 1];
            uint8_t value = view->values[row - 1];
            put_row(&pen, option->name, option->values[value], value != app->current.session.setup.options[row - 1],
                    option->live ? "switch" : "strap", option->help);
        }
    }
    Prose prose = {0};
    int selected = view->list.selected;
    canvas_rule(canvas, &area, selected == 0 ? "Board under test" : circuit->options[selected - 1].name);
    if (selected == 0) {
        describe_unit(app, view, &prose);
    } else {
        describe_option(&circuit->options[selected - 1], &prose);
    }
    prose_draw_fitted(&prose, canvas, area, "…");
    prose_free(&prose);
    app_guide(app, STYLE_BOLD, "Left and Right change the value. %s",
              lacks_fault(app, view)  ? "Space chooses the fault."
              : is_changed(app, view) ? "Space applies the changes; Esc drops them."
                                      : "Space goes back.");
}

static const KeyAction actions[] = {
    {{' ', K_ENTER}, "apply", "Apply the changes, and power up afresh", apply, WHEN_IDLE},
    {{K_LEFT, 'h'}, "previous", "The value before", previous_value, WHEN_IDLE},
    {{K_RIGHT, 'l', K_TAB}, "next value", "The next value", next_value, WHEN_IDLE},
    {{'f'}, "fault", "Choose a fault for a simulated board", choose_fault, WHEN_IDLE},
    {.run = NULL},
};

const ViewType view_options = {
    .title = "Options",
    .about =
        "Set the board's straps and switches, and choose what is under test: nothing, or a simulated board that is "
        "healthy or has a fault.",
    .size = sizeof(Options),
    .keymaps = {{actions, 0}, {list_actions, offsetof(Options, list)}},
    .open = open_view,
    .draw = draw,
};
