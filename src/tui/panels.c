#include "src/tui/panels.h"

#include "src/tui/widgets/dip.h"

#include <stdio.h>
#include <string.h>

const VerdictLook *verdict_look(Verdict verdict) {
    static const VerdictLook looks[] = {
        [VERDICT_NOT_RUN] = {"·", "· not run", STYLE_DIM},
        [VERDICT_SKIPPED] = {"-", "- skipped", STYLE_DIM},
        [VERDICT_DONE] = {"•", "• done", STYLE_PLAIN},
        [VERDICT_PASS] = {"✓", "✓ pass", STYLE_GOOD},
        [VERDICT_PARTIAL] = {"~", "~ partial", STYLE_ACCENT},
        [VERDICT_INCONCLUSIVE] = {"?", "? inconclusive", STYLE_WARN},
        [VERDICT_INCOMPLETE] = {"!", "! incomplete", STYLE_WARN},
        [VERDICT_FAIL] = {"✗", "✗ FAIL", STYLE_BAD},
    };
    return &looks[verdict];
}

void panel_put_progress(Pen *pen, const SequenceRun *sequence, size_t current, int width) {
    size_t cells = (size_t)int_clamp(width, 0, (int)sequence->step_count);
    for (size_t cell = 0; cell < cells; cell++) {
        size_t first = cell * sequence->step_count / cells;
        size_t end = (cell + 1) * sequence->step_count / cells;
        Tally tally = tally_sequences(&(SequenceRun){.runs = sequence->runs + first, .step_count = end - first}, 1);
        const VerdictLook *look = verdict_look(
            tally.run < tally.steps && !verdict_needs_attention(tally.worst) ? VERDICT_NOT_RUN : tally.worst);
        bool reversed = pen->reversed;
        pen->reversed = reversed || (current >= first && current < end);
        pen_put(pen, look->style, look->sign);
        pen->reversed = reversed;
    }
}

void panel_draw_steps(const Canvas *canvas, const SequenceRun *sequence, size_t current, Rect area) {
    int count = (int)sequence->step_count;
    int first = current == SIZE_MAX ? 0 : int_clamp((int)current - area.height / 2, 0, count - area.height);
    for (int i = first; i < int_min(count, first + area.height); i++) {
        const VerdictLook *look = verdict_look(sequence->runs[i].result.verdict);
        Pen pen = pen_at(canvas, area, i - first);
        pen_put(&pen, STYLE_ACCENT, (size_t)i == current ? "▸" : " ");
        pen_put(&pen, look->style, look->sign);
        pen_printf(&pen, STYLE_DIM, " %2d ", i + 1);
        pen_put(&pen, (size_t)i == current ? STYLE_BOLD : STYLE_PLAIN, sequence->parsed->steps[i].title);
    }
}

static Subject planned(const Statement *statement) {
    return (Subject){statement->request.point_count > 0 ? statement->request.points[0] : NONE, statement, NULL, NULL};
}

Subject panel_subject(const StepRun *run, size_t index) {
    Subject subject = planned(run->result.checks[index].statement);
    subject.check = &run->result.checks[index];
    subject.levels = index < run->level_count ? &run->levels[index] : NULL;
    return subject;
}

/* Follows the options through a statement. Gives whether it would be run. */
static bool pass_over(const Statement *statement, uint8_t options[OPTIONS_MAX]) {
    bool applies = condition_holds(&statement->when, options);
    if (applies && statement->kind == STATEMENT_SET) {
        options[statement->a] = (uint8_t)statement->b;
    }
    return applies;
}

static void options_at_step(const CurrentBoard *current, const Sequence *sequence, size_t index,
                            uint8_t options[OPTIONS_MAX]) {
    memcpy(options, current->session.setup.options, OPTIONS_MAX);
    for (size_t i = 0; i < sequence->opening_count; i++) {
        pass_over(&sequence->opening[i], options);
    }
    for (const Step *step = sequence->steps; step < sequence->steps + index; step++) {
        bool applies = condition_holds(&step->needs, options);
        for (size_t i = 0; applies && i < step->statement_count; i++) {
            pass_over(&step->statements[i], options);
        }
    }
}

Subjects panel_subjects(const CurrentBoard *current, const Sequence *sequence, size_t index, const StepRun *run) {
    const Step *step = &sequence->steps[index];
    size_t made = run->result.check_count;
    Subjects subjects = {mem_zeroed(made + step->statement_count + 1, sizeof(Subject)), 0};
    for (size_t i = 0; i < made; i++) {
        subjects.items[subjects.count++] = panel_subject(run, i);
    }
    uint8_t options[OPTIONS_MAX];
    options_at_step(current, sequence, index, options);
    bool to_come = made == 0;
    for (const Statement *next = step->statements; next < step->statements + step->statement_count; next++) {
        if (pass_over(next, options) && to_come && statement_is_check(next)) {
            subjects.items[subjects.count++] = planned(next);
        }
        to_come = to_come || next == run->result.checks[made - 1].statement;
    }
    return subjects;
}

void panel_point_text(const Circuit *circuit, const Statement *statement, char text[CELL_TEXT_MAX]) {
    bool inferred = false;
    for (uint32_t i = 0; i < statement->request.point_count; i++) {
        inferred = inferred || circuit_point_inferred(circuit, statement->request.points[i]);
    }
    snprintf(text, CELL_TEXT_MAX, "%s%s", statement->label, inferred ? "?" : "");
}

void panel_quantity_text(const Statement *statement, char text[CELL_TEXT_MAX]) {
    const Request *request = &statement->request;
    const char *detail = request->quantity != QUANTITY_WIDTH ? "" : request->pulse_high ? " high" : " low";
    snprintf(text, CELL_TEXT_MAX, "%s%s", quantity_name(request->quantity), detail);
}

void panel_note_text(const Circuit *circuit, const Statement *statement, char text[CELL_TEXT_MAX]) {
    const Request *request = &statement->request;
    const char *note = statement->note;
    if (request->point_count == 2 && request->quantity != QUANTITY_BITS) {
        snprintf(text, CELL_TEXT_MAX, "%s %s%s%s%s", request->quantity == QUANTITY_COUNT ? "per" : "to",
                 circuit_point_label(circuit, request->points[1]),
                 circuit_point_inferred(circuit, request->points[1]) ? "?" : "", *note ? "; " : "", note);
    } else {
        snprintf(text, CELL_TEXT_MAX, "%s", request->quantity == QUANTITY_ANSWER && !*note ? request->question : note);
    }
}

enum { FIGURE_WIDTH = 13, NOTE_WIDTH_MIN = 4 }; /* A figure is "-1.23456 kohm" at most. */
enum {
    AT_POINT,
    AT_QUANTITY,
    AT_NOTE,
    AT_EXPECTED,
    AT_ORIGIN,
    AT_MODEL,
    AT_BOARD,
    AT_VERDICT,
    COLUMNS,
    COLUMN_GAP = 2
};
typedef char Cells[COLUMNS][CELL_TEXT_MAX];

/* The origin that all the expected values share, which is then their heading; or NULL. */
static const char *shared_origin(const Subjects *subjects) {
    const char *shared = NULL;
    for (size_t i = 0; i < subjects->count; i++) {
        const Limit *limit = &subjects->items[i].statement->limit;
        if (limit->kind != LIMIT_NONE && shared != NULL && shared != origin_heading(limit->origin)) {
            return NULL;
        }
        shared = limit->kind != LIMIT_NONE ? origin_heading(limit->origin) : shared;
    }
    return shared != NULL ? shared : "expected";
}

static void fill_cells(const App *app, const Subject *subject, bool with_origin, Cells cells) {
    static const char *const origins[] = {[ORIGIN_MANUAL] = "manual",
                                          [ORIGIN_DATASHEET] = "sheet",
                                          [ORIGIN_ARITHMETIC] = "arith.",
                                          [ORIGIN_DESIGN] = "ours",
                                          [ORIGIN_USER] = "you"};
    const Statement *statement = subject->statement;
    const CheckResult *check = subject->check;
    panel_point_text(app->current.session.board->circuit, statement, cells[AT_POINT]);
    panel_quantity_text(statement, cells[AT_QUANTITY]);
    panel_note_text(app->current.session.board->circuit, statement, cells[AT_NOTE]);
    snprintf(cells[AT_EXPECTED], CELL_TEXT_MAX, "%s", statement->limit.text);
    snprintf(cells[AT_ORIGIN], CELL_TEXT_MAX, "%s",
             with_origin && statement->limit.kind != LIMIT_NONE ? origins[statement->limit.origin] : "");
    snprintf(cells[AT_MODEL], CELL_TEXT_MAX, "%s", check != NULL ? check->model.shown : "");
    const char *board = check != NULL && check->board.present ? check->board.shown : "";
    snprintf(cells[AT_BOARD], CELL_TEXT_MAX, "%s", app->current.session.unit == NULL ? "-" : board);
    snprintf(cells[AT_VERDICT], CELL_TEXT_MAX, "%s", verdict_look(check ? check->verdict : VERDICT_NOT_RUN)->text);
}

/* It is the first thing to go when there is no room. */
static void drop_uncertainty(char *reading) {
    char *uncertainty = strstr(reading, " +/- ");
    if (uncertainty != NULL) {
        *uncertainty = '\0';
    }
}

/* The note of a check of two points starts with the second, without which the row could be any of several. */
static int second_points_width(const App *app, const Subjects *subjects) {
    int width = 0;
    for (size_t i = 0; i < subjects->count; i++) {
        Statement bare = *subjects->items[i].statement;
        const bool has_more = *bare.note != '\0';
        bare.note = "";
        char text[CELL_TEXT_MAX];
        panel_note_text(app->current.session.board->circuit, &bare, text);
        if (bare.request.point_count == 2 && *text != '\0') {
            width = int_max(width, canvas_width(&app->canvas, text) + has_more);
        }
    }
    return width;
}

/* Each column gets what its cells need; then the widest gives way, a note before a figure, until they fit. */
static void size_columns(const App *app, const Subjects *subjects, int room, int widths[COLUMNS]) {
    /* A reading is given its room before it comes, so that the table stands still when the step is run. */
    const char *origin = shared_origin(subjects);
    const int heading = origin != NULL ? (int)strlen(origin) : (int)strlen("expected");
    const int least[COLUMNS] = {8, 9, 0, int_max(heading, 8), 0, 11, app->current.session.unit != NULL ? 11 : 5, 9};
    memcpy(widths, least, sizeof least);
    for (size_t i = 0; i < subjects->count; i++) {
        Cells cells;
        fill_cells(app, &subjects->items[i], origin == NULL, cells);
        for (int column = 0; column < COLUMNS; column++) {
            widths[column] = int_max(widths[column], canvas_width(&app->canvas, cells[column]));
        }
    }
    for (int column = 0; column < COLUMNS; column++) {
        room -= widths[column] + (widths[column] > 0 && column != AT_VERDICT ? COLUMN_GAP : 0);
    }
    int needs[COLUMNS] = {5, 5, 4, heading, 0, 5, 5, 0};
    for (size_t i = 0; room < 0 && i < subjects->count; i++) {
        Cells cells;
        fill_cells(app, &subjects->items[i], origin == NULL, cells);
        drop_uncertainty(cells[AT_BOARD]);
        for (int column = 0; column < COLUMNS; column++) {
            needs[column] = int_max(needs[column], canvas_width(&app->canvas, cells[column]));
        }
    }
    const int note_kept = second_points_width(app, subjects);
    for (; room < 0; room++) {
        int widest = AT_POINT;
        int most = 0;
        for (int column = 0; column < AT_VERDICT; column++) {
            int claim = widths[column];
            if (widths[column] > needs[column]) {
                claim = 2 * CELL_TEXT_MAX + widths[column] - needs[column];
            } else if (column == AT_NOTE) {
                claim = widths[column] > note_kept ? int_max(claim * 3 / 2, FIGURE_WIDTH + 1) : 0;
            }
            if (claim > most) {
                most = claim;
                widest = column;
            }
        }
        widths[widest]--;
        if (widest == AT_NOTE && widths[AT_NOTE] < NOTE_WIDTH_MIN) {
            room += widths[AT_NOTE] + COLUMN_GAP;
            widths[AT_NOTE] = 0;
        }
    }
}

static Style column_style(const Column *column) {
    return verdict_needs_attention(column->verdict) ? verdict_look(column->verdict)->style : STYLE_PLAIN;
}

static void put_cells(Pen *pen, const int widths[COLUMNS], Cells cells, const Style styles[COLUMNS]) {
    for (int column = 0; column < COLUMNS; column++) {
        size_t length = strlen(cells[column]);
        if (column == AT_BOARD && length > (size_t)widths[column]) {
            drop_uncertainty(cells[column]);
        }
        /* A point that is cut keeps its mark of an inferred connection. */
        bool marked = column == AT_POINT && length > (size_t)widths[column] && cells[column][length - 1] == '?';
        pen_field(pen, styles[column], widths[column] - marked, cells[column]);
        pen_put(pen, styles[column], marked ? "?" : "");
        pen->x += widths[column] > 0 ? COLUMN_GAP : 0;
    }
}

void panel_draw_checks(const App *app, const Subjects *subjects, List *list, Rect area) {
    int widths[COLUMNS];
    size_columns(app, subjects, area.width - 4, widths);
    const char *origin = shared_origin(subjects);
    Cells cells = {"point", "check", "note", "", "from", "model", "board", "verdict"};
    snprintf(cells[AT_EXPECTED], CELL_TEXT_MAX, "%s", origin != NULL ? origin : "expected");
    Style styles[COLUMNS] = {STYLE_DIM, STYLE_DIM, STYLE_DIM, STYLE_DIM, STYLE_DIM, STYLE_DIM, STYLE_DIM, STYLE_DIM};
    Pen pen = pen_at(&app->canvas, rect_take_top(&area, 1), 0);
    pen.x += 2;
    put_cells(&pen, widths, cells, styles);
    list_fit(list, (int)subjects->count, area.height);
    for (int i = list->top; i < list_end(list); i++) {
        const CheckResult *check = subjects->items[i].check;
        fill_cells(app, &subjects->items[i], origin == NULL, cells);
        styles[AT_POINT] = STYLE_BOLD;
        styles[AT_QUANTITY] = styles[AT_EXPECTED] = STYLE_PLAIN;
        styles[AT_MODEL] = check != NULL ? column_style(&check->model) : STYLE_DIM;
        styles[AT_BOARD] = check != NULL && check->board.present ? column_style(&check->board) : STYLE_DIM;
        styles[AT_VERDICT] = verdict_look(check != NULL ? check->verdict : VERDICT_NOT_RUN)->style;
        pen = list_pen(list, &app->canvas, area, i);
        put_cells(&pen, widths, cells, styles);
    }
}

int panel_draw_chip(App *app, const Subject *subject, Rect area, int scroll, bool bare) {
    Dip dip = {.circuit = app->current.session.board->circuit,
               .levels = subject->levels != NULL ? subject->levels : app_levels(app, subject->point),
               .points = subject->statement != NULL ? subject->statement->request.points : &subject->point,
               .point_count = subject->statement != NULL ? subject->statement->request.point_count : 1,
               .moment = subject->levels != NULL ? "at check" : "now",
               .scroll = scroll,
               .bare = bare};
    return dip_draw(&dip, &app->canvas, area);
}

int panel_lanes(const Subject *subject, ScopeLane lanes[2]) {
    const CheckResult *check = subject->check;
    int count = 0;
    if (check != NULL && check->model.reading.trace.count > 0) {
        lanes[count++] = (ScopeLane){"model", &check->model.reading.trace};
    }
    if (check != NULL && check->board.present && check->board.reading.trace.count > 0) {
        lanes[count++] = (ScopeLane){"board", &check->board.reading.trace};
    }
    return count;
}

void panel_describe_point(Prose *prose, const Circuit *circuit, Point point) {
    uint32_t index = levels_pin(circuit, point);
    if (index == NONE) {
        return;
    }
    const Pin *pin = &circuit->pins[index];
    const Part *part = &circuit->parts[pin->part];
    prose_add(prose, STYLE_DIM, "%s%s is %s%s on the %s%s%s%s; %s%s.", pin->label, pin->inferred ? "?" : "",
              part->type->kind == PART_CHIP || part->type->kind == PART_CPU ? "" : "pin ", pin->name, part->marking,
              *part->note ? " (" : "", part->note, *part->note ? ")" : "", pin->net != NONE ? "net " : "on no net",
              pin->net != NONE ? circuit->nets[pin->net].name : "");
    if (pin->owner != OWNER_SILENT) {
        prose_add(prose, STYLE_DIM, "? The manual does not state this connection: the owner has %s it.",
                  owner_mark_name(pin->owner));
    } else if (pin->inferred) {
        prose_add(prose, STYLE_WARN, "? The manual does not state this connection: check it against your schematic.");
    }
}
