/* Finding, connecting and testing instruments, and saving them in a bench file. */
#include "src/run/instruments/instruments.h"
#include "probes/common/leads.h"
#include "src/run/instruments/attached.h"
#include "src/run/instruments/bench_file.h"
#include "src/tui/building.h"
#include "src/tui/owned.h"
#include "src/tui/views/views.h"
#include "src/tui/views/wiring.h"
#include "src/tui/widgets/dialog.h"
#include "src/tui/widgets/editor.h"
#include "src/tui/widgets/list.h"
#include "src/tui/work.h"

#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { DETAIL_ROWS = 9, STATE_WIDTH = 13, SPEC_WIDTH = 30 };

typedef struct {
    char spec[EDITOR_MAX];
    const char *about;
    size_t index; /* On the bench, or SIZE_MAX if it is not connected. */
} Row;

typedef struct {
    List list;
    AttachedInstrument *found;
    size_t found_count;
    bool has_saved;
    Row *rows;
    size_t row_count;
} Instruments;

static Bench *real_bench(const App *app) {
    return current_is_real(&app->current) ? app->current.session.unit : NULL;
}

static const Driver *driver_of(const char *spec) {
    const Driver *driver;
    for (size_t i = 0; (driver = instruments_driver(i)); i++) {
        if (strcspn(spec, ":") == strlen(driver->name) && strncmp(spec, driver->name, strlen(driver->name)) == 0) {
            break;
        }
    }
    return driver;
}

/* A device that is connected already, perhaps with settings after its name, is not offered again. */
static void add_row(Instruments *view, const char *spec, const char *about, size_t index) {
    for (size_t i = 0; index == SIZE_MAX && i < view->row_count; i++) {
        const char *known = view->rows[i].spec;
        if (strncmp(known, spec, strlen(spec)) == 0 && strchr(",:", known[strlen(spec)])) {
            return;
        }
    }
    Row *row = APPEND(view->rows, view->row_count);
    snprintf(row->spec, sizeof row->spec, "%s", spec);
    row->about = about;
    row->index = index;
}

static void list_rows(const App *app, Instruments *view) {
    view->row_count = 0;
    const Bench *bench = real_bench(app);
    const Instrument *instrument;
    for (size_t i = 0; bench && (instrument = bench_instrument(bench, i)); i++) {
        const Driver *driver = driver_of(instrument->name);
        add_row(view, instrument->spec ? instrument->spec : instrument->name, driver ? driver->summary : "", i);
    }
    if (view->has_saved && !bench) {
        add_row(view, "bench", "the bench file that you saved for this board", SIZE_MAX);
    }
    for (size_t i = 0; i < view->found_count; i++) {
        add_row(view, view->found[i].spec, view->found[i].description, SIZE_MAX);
    }
    add_row(view, "operator", driver_of("operator")->summary, SIZE_MAX);
}

static void find(App *app, void *state) {
    Instruments *view = state;
    free(view->found);
    view->found = attached_instruments(&view->found_count);
    char *path = bench_file_default_path(app->current.session.board);
    view->has_saved = access(path, F_OK) == 0;
    free(path);
    list_rows(app, view);
}

static void find_again(App *app, void *state) {
    find(app, state);
    app_notice(app, "Found %zu.", ((Instruments *)state)->found_count);
}

static void release(void *state) {
    Instruments *view = state;
    free(view->found);
    free(view->rows);
}

/* The first instrument makes the board a real one, which opens it afresh; and so closes this view. */
static void open_as_real(App *app, const char *probe) {
    if (tally_sequences(app->current.sequences, app->current.sequence_count).run > 0 &&
        !dialog_confirm(app, "Start afresh?", "The results so far are not a real board's, and will be forgotten.")) {
        return;
    }
    SessionSpec wanted = app->current.spec;
    wanted.faults = (Strings){0};
    wanted.probes = (Strings){&probe, 1};
    Problem problem;
    const bool opened = tui_record_reopen(app, &wanted, false, &problem);
    if (opened) {
        building_offer(app);
    }
    if (current_is_open(&app->current)) {
        app_push(app, &view_instruments);
    }
    if (opened) {
        app_notice(app, "Connected.");
    } else {
        dialog_tell(app, "It cannot be connected", problem.text);
    }
}

static void connect_spec(App *app, const char *spec) {
    Session *session = &app->current.session;
    if (!real_bench(app)) {
        open_as_real(app, spec);
        return;
    }
    Problem problem;
    work_begin(app);
    const bool connected =
        instruments_attach(session->unit, session->board, &session->setup, &app->person, spec, NULL, &problem);
    work_end(app);
    wiring_keep_in_spec(&app->current);
    if (connected) {
        owned_apply(app);
        app_notice(app, "Connected.");
    } else {
        dialog_tell(app, "It cannot be connected", problem.text);
    }
}

/* A copy, since the rows are listed again whenever the screen is drawn. */
static Row selected(App *app, Instruments *view) {
    list_rows(app, view);
    return view->rows[int_clamp(view->list.selected, 0, (int)view->row_count - 1)];
}

static void connect_row(App *app, void *state) {
    const Row row = selected(app, state);
    if (row.index == SIZE_MAX) {
        connect_spec(app, row.spec);
        return;
    }
    if (strcmp(bench_instrument(real_bench(app), row.index)->name, "operator") == 0) {
        if (owned_change(app) && current_is_open(&app->current)) {
            app_push(app, &view_instruments);
            app_notice(app, "Remembered.");
        }
        return;
    }
    Problem problem;
    work_begin(app);
    const bool connected = bench_reconnect(real_bench(app), row.index, &problem);
    work_end(app);
    if (connected) {
        app_notice(app, "Reconnected. The results so far are kept.");
    } else {
        dialog_tell(app, "It cannot be reconnected", problem.text);
    }
}

static void disconnect(App *app, void *state) {
    const Row row = selected(app, state);
    if (row.index == SIZE_MAX) {
        app_notice(app, "That is not connected.");
    } else if (strcmp(bench_instrument(real_bench(app), row.index)->name, "operator") == 0) {
        app_notice(app, "You are the last resort, and stay.");
    } else {
        bench_disconnect(real_bench(app), row.index);
        wiring_keep_in_spec(&app->current);
        app_notice(app, "Disconnected; its outputs float.");
    }
}

static void self_test(App *app, void *state) {
    const Row row = selected(app, state);
    if (row.index == SIZE_MAX) {
        app_notice(app, "Connect it first.");
        return;
    }
    Problem report;
    work_begin(app);
    const SelfTest outcome = bench_self_test(real_bench(app), row.index, &report);
    work_end(app);
    static const char *const titles[] = {[SELF_TEST_ABSENT] = "No self-test",
                                         [SELF_TEST_PASSED] = "The self-test passed",
                                         [SELF_TEST_FAILED] = "The self-test failed"};
    dialog_tell(app, titles[outcome], report.text);
}

static void save(App *app, void *state) {
    if (!real_bench(app)) {
        app_notice(app, "Connect an instrument first.");
        return;
    }
    char *path = bench_file_default_path(app->current.session.board);
    Problem problem;
    if (bench_file_save(real_bench(app), path, &problem)) {
        ((Instruments *)state)->has_saved = true;
        problem_set(&problem, "It is in %s. Next time, choose it on this screen or start with --probe bench.", path);
        dialog_tell(app, "The bench file is saved", problem.text);
    } else {
        dialog_tell(app, "The bench file was not saved", problem.text);
    }
    free(path);
}

static void confirm_wiring(App *app, void *state) {
    (void)state;
    if (real_bench(app)) {
        app_push(app, &view_wiring);
    } else {
        app_notice(app, "Connect an instrument first.");
    }
}

typedef struct {
    Editor editor;
    bool entered;
} Typing;

static void finish_typing(App *app, void *state) {
    Typing *typing = state;
    typing->entered = typing->editor.text[0] != '\0';
    app_leave(app, typing);
}

static bool type(App *app, void *state, Key key) {
    (void)app;
    return editor_type(&((Typing *)state)->editor, key);
}

static void draw_typing(App *app, void *state, Rect area) {
    Pen pen = pen_at(&app->canvas, rect_take_top(&area, 3), 1);
    pen_put(&pen, STYLE_ACCENT, "--probe ");
    editor_draw(&((Typing *)state)->editor, pen);
    canvas_rule(&app->canvas, &area, "Drivers");
    Prose prose = {0};
    const Driver *driver;
    for (size_t i = 0; (driver = instruments_driver(i)); i++) {
        prose_labelled(&prose, STYLE_BOLD, driver->usage, 18, driver->summary);
    }
    prose_labelled(&prose, STYLE_BOLD, "bench:FILE", 18, "a bench file");
    prose_draw_fitted(&prose, &app->canvas, area, "…");
    prose_free(&prose);
    app_guide(app, STYLE_BOLD, "Type the instrument as on the command line. Enter connects it.");
}

static const KeyAction typing_actions[] = {
    {{K_ENTER}, "connect", "Connect the instrument", finish_typing, false},
    {{0}, NULL, NULL, NULL, false},
};

static const ViewType view_typing = {
    .title = "Add an instrument",
    .about = "Connects an instrument that was not found, or one that needs settings.",
    .size = sizeof(Typing),
    .keymaps = {{typing_actions, 0}, {editor_actions, offsetof(Typing, editor)}},
    .type = type,
    .draw = draw_typing,
};

static void add(App *app, void *state) {
    (void)state;
    Typing *typing = app_push(app, &view_typing);
    app_wait_for(app, typing);
    if (typing->entered) {
        char *spec = mem_string(typing->editor.text);
        connect_spec(app, spec);
        free(spec);
    }
}

static void describe_clips(Prose *prose, const Circuit *circuit, const Leads *leads) {
    Problem clips = {0};
    for (uint32_t i = 0; leads && i < leads->count; i++) {
        if (leads->items[i].place != NONE) {
            problem_set(&clips, "%s%s%s on %s", clips.text, clips.text[0] ? ", " : "", leads->items[i].name,
                        circuit_point_label(circuit, leads->items[i].place));
        }
    }
    prose_labelled(prose, STYLE_ACCENT, "Clips:", 9, clips.text);
}

static void draw_detail(App *app, const Row *row, const Instrument *instrument, Rect area) {
    canvas_rule(&app->canvas, &area, row->spec);
    Prose prose = {0};
    const Driver *driver = driver_of(instrument ? instrument->name : row->spec);
    if (instrument && instrument->failed) {
        prose_add(&prose, STYLE_BAD, "%s", instrument->failure.text);
    } else if (instrument) {
        describe_clips(&prose, app->current.session.board->circuit, instrument->probe->leads);
    }
    if (driver) {
        prose_labelled(&prose, STYLE_ACCENT, "Does:", 9, driver->quantities);
        prose_labelled(&prose, STYLE_ACCENT, "Stands:", 9, driver->voltage);
        prose_labelled(&prose, STYLE_ACCENT, "Reaches:", 9, driver->reach);
    } else {
        prose_add(&prose, STYLE_PLAIN, "Its instruments, where their clips go, and the pins that you have confirmed.");
    }
    prose_draw_fitted(&prose, &app->canvas, area, "…");
    prose_free(&prose);
}

static const Instrument *instrument_of(const App *app, const Row *row) {
    return row->index == SIZE_MAX ? NULL : bench_instrument(real_bench(app), row->index);
}

static void draw(App *app, void *state, Rect area) {
    Instruments *view = state;
    list_rows(app, view);
    canvas_rule(&app->canvas, &area, real_bench(app) ? "On the bench" : "Connect one to test a real board");
    const Rect rows = rect_take_top(&area, int_max(1, int_min((int)view->row_count + 1, area.height - DETAIL_ROWS)));
    list_fit(&view->list, (int)view->row_count, rows.height);
    for (int i = view->list.top; i < list_end(&view->list); i++) {
        const Instrument *instrument = instrument_of(app, &view->rows[i]);
        Pen pen = list_pen(&view->list, &app->canvas, rows, i);
        if (instrument) {
            pen_field(&pen, instrument->failed ? STYLE_BAD : STYLE_GOOD, STATE_WIDTH,
                      instrument->failed ? "FAILED" : "connected");
        } else {
            pen_field(&pen, STYLE_DIM, STATE_WIDTH, "available");
        }
        pen_field(&pen, STYLE_BOLD, SPEC_WIDTH, view->rows[i].spec);
        pen_printf(&pen, STYLE_DIM, " %s", view->rows[i].about);
    }
    const Row *row = &view->rows[view->list.selected];
    const Instrument *instrument = instrument_of(app, row);
    draw_detail(app, row, instrument, area);
    app_guide(app, STYLE_BOLD, "%s",
              !instrument                                 ? "Space connects it."
              : instrument->failed                        ? "Mend the connection; then Space reconnects it."
              : strcmp(instrument->name, "operator") == 0 ? "Space changes what you own. Esc goes back to the board."
                                                          : "Esc goes back to the board.");
}

static const KeyAction actions[] = {
    {{' ', K_ENTER},
     "connect",
     "Connect the instrument, or reconnect it; on the operator, say what you own",
     connect_row,
     false},
    {{'s'}, "self-test", "Test the instrument itself", self_test, false},
    {{'a'}, "add", "Type an instrument that is not listed", add, false},
    {{'c'}, "wiring", "Confirm that your board is wired as the netlist says", confirm_wiring, false},
    {{'w'}, "save", "Save the instruments in a bench file for this board", save, false},
    {{'f'}, "find", "Look for instruments again", find_again, false},
    {{'x'}, NULL, "Disconnect the instrument", disconnect, false},
    {{0}, NULL, NULL, NULL, false},
};

const ViewType view_instruments = {
    .title = "Instruments",
    .about = "Find, connect and test the instruments for a real board, and save them in a bench file.",
    .size = sizeof(Instruments),
    .keymaps = {{actions, 0}, {list_actions, offsetof(Instruments, list)}},
    .open = find,
    .release = release,
    .draw = draw,
};
