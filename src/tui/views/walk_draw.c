#include "src/tui/views/walk.h"

#include "src/tui/building.h"
#include "src/tui/widgets/dip.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    WIDE = 114,
    TALL = 30,
    SIDE_WIDTH = DIP_PANEL_WIDTH + 4,
    TABLE_FRAME_ROWS = 2,
    TABLE_ROWS_LEAST = 3,
    STEPS_ROWS_LEAST = 5,
    DETAILS_INDENT = 13,
};

Subjects walk_subjects(const App *app) {
    return panel_subjects(&app->current, walk_sequence(app)->parsed, app->current.step, walk_run(app));
}

static Subject selected(const Walk *walk, const Subjects *subjects) {
    int index = int_min(walk->checks.selected, (int)subjects->count - 1);
    return index >= 0 ? subjects->items[index] : (Subject){.point = NONE};
}

Subject walk_subject(App *app, void *state) {
    Subjects subjects = walk_subjects(app);
    Subject subject = selected(state, &subjects);
    free(subjects.items);
    return subject;
}

static const Step *current_step(const App *app) {
    return &walk_sequence(app)->parsed->steps[app->current.step];
}

static void add_errata(Prose *prose, const Step *step) {
    for (size_t i = 0; i < step->erratum_count; i++) {
        const Erratum *erratum = &step->errata[i];
        char *text = mem_printf("The manual has \"%s\"%s%s%s: %s", erratum->printed, erratum->source[0] ? " (" : "",
                                erratum->source, erratum->source[0] ? ")" : "", erratum->reason);
        prose_labelled(prose, STYLE_WARN, "Erratum:", 0, text);
        free(text);
    }
}

/* After a failure, what to do about it comes before the instruction, which has been read by then. */
static void compose(const App *app, const Subject *subject, Prose *prose) {
    const Step *step = current_step(app);
    const StepResult *result = &walk_run(app)->result;
    prose_add(prose, STYLE_BOLD, "%s", step->title);
    prose_gap(prose);
    prose_add(prose, STYLE_WARN, "%s", result->remark);
    const char *needs = walk_sequence(app)->parsed->bench_needs;
    if (needs != NULL && app->current.step == 0 && result->verdict == VERDICT_NOT_RUN && app->work.run == NULL) {
        prose_labelled(prose, STYLE_ACCENT, "This sequence:", 0, needs);
    }
    if (subject->check != NULL && subject->check->verdict != VERDICT_SKIPPED &&
        strcmp(subject->check->remark, result->remark) != 0) {
        const VerdictLook *look = verdict_look(subject->check->verdict);
        prose_labelled(prose, look->style, look->sign, 0, subject->check->remark);
    }
    if (result->verdict == VERDICT_FAIL || result->verdict == VERDICT_INCONCLUSIVE) {
        prose_labelled(prose, STYLE_BAD, "Hint:", 0, step->hint);
    }
    prose_gap(prose);
    prose_add(prose, STYLE_PLAIN, "%s",
              building_has_told(app) ? "They are fitted already. Now test them, with the power on."
                                     : step->instruction);
    prose_gap(prose);
    add_errata(prose, step);
    prose_gap(prose);
    prose_add(prose, STYLE_DIM, "%s", step->source);
}

static void describe_check(const App *app, const Subject *subject, Prose *prose) {
    const CheckResult *check = subject->check;
    const VerdictLook *look = verdict_look(check != NULL ? check->verdict : VERDICT_NOT_RUN);
    prose_gap(prose);
    prose_labelled(prose, look->style, look->text, 0, subject->statement->text);
    prose_labelled(prose, STYLE_DIM, "  note", DETAILS_INDENT, subject->statement->note);
    const Limit *limit = &subject->statement->limit;
    char heading[CELL_TEXT_MAX];
    snprintf(heading, sizeof heading, "  %s", origin_heading(limit->origin));
    prose_labelled(prose, STYLE_DIM, heading, DETAILS_INDENT, limit->text);
    if (check != NULL) {
        prose_labelled(prose, STYLE_DIM, "  model", DETAILS_INDENT, check->model.shown);
        prose_labelled(prose, STYLE_DIM, "  board", DETAILS_INDENT, check->board.present ? check->board.shown : "");
        prose_labelled(prose, STYLE_DIM, "  remark", DETAILS_INDENT, check->remark);
    }
    panel_describe_point(prose, app->current.session.board->circuit, subject->point);
}

void walk_describe(const App *app, Prose *prose) {
    const Step *step = current_step(app);
    prose_add(prose, STYLE_BOLD, "%s", step->title);
    prose_add(prose, STYLE_DIM, "%s", step->source);
    prose_gap(prose);
    prose_add(prose, STYLE_WARN, "%s", walk_run(app)->result.remark);
    prose_add(prose, STYLE_PLAIN, "%s", step->instruction);
    prose_gap(prose);
    add_errata(prose, step);
    prose_labelled(prose, STYLE_ACCENT, "If it fails:", 0, step->hint);
    prose_gap(prose);
    prose_labelled(prose, STYLE_ACCENT, "The sequence:", 0, walk_sequence(app)->parsed->about);
    const char *needs = walk_sequence(app)->parsed->bench_needs;
    prose_labelled(prose, STYLE_ACCENT, "On your bench:", 0, needs != NULL ? needs : "");
    Subjects subjects = walk_subjects(app);
    for (size_t i = 0; i < subjects.count; i++) {
        describe_check(app, &subjects.items[i], prose);
    }
    free(subjects.items);
    prose_gap(prose);
    prose_add(prose, STYLE_ACCENT, "%s", step->statement_count > 0 ? "What the step does" : "");
    for (size_t i = 0; i < step->statement_count; i++) {
        prose_labelled(prose, STYLE_PLAIN, "", 2, step->statements[i].text);
    }
}

static void draw_progress(const App *app, Rect area) {
    const SequenceRun *sequence = walk_sequence(app);
    const StepRun *run = walk_run(app);
    const VerdictLook *look = verdict_look(run->result.verdict);
    Pen pen = pen_at(&app->canvas, area, 0);
    pen_printf(&pen, STYLE_PLAIN, "Step %zu of %zu  ", app->current.step + 1, sequence->step_count);
    if (app->work.run == run) {
        pen_put(&pen, STYLE_ACCENT, "running");
    } else {
        pen_put(&pen, look->style, look->text);
    }
    pen.x = int_max(pen.x + 2, pen.end - (int)sequence->step_count);
    panel_put_progress(&pen, sequence, app->current.step, pen.end - pen.x);
}

static void draw_checks(App *app, Walk *walk, const Subjects *subjects, Rect area) {
    if (subjects->count == 0) {
        return;
    }
    size_t failed = 0;
    for (size_t i = 0; i < subjects->count; i++) {
        failed += subjects->items[i].check != NULL && subjects->items[i].check->verdict == VERDICT_FAIL;
    }
    char title[64];
    snprintf(title, sizeof title, "Check %d of %zu", int_min(walk->checks.selected + 1, (int)subjects->count),
             subjects->count);
    Pen pen = canvas_rule(&app->canvas, &area, title);
    if (failed > 0) {
        pen_printf(&pen, STYLE_BAD, "(%zu failed) ", failed);
    }
    const bool answered = answers_has(app->current.session.answers, selected(walk, subjects).statement);
    pen_right(&pen, STYLE_DIM, answered ? " u undo  d details  p pins" : " d details  p pins");
    char note[CELL_TEXT_MAX]; /* The table may have no room for it. */
    panel_note_text(app->current.session.board->circuit, selected(walk, subjects).statement, note);
    pen_printf(&pen, STYLE_PLAIN, *note != '\0' ? "· %s " : "%s", note);
    panel_draw_checks(app, subjects, &walk->checks, area);
}

static void draw_scope(App *app, Walk *walk, const Subject *subject, Rect area) {
    ScopeLane lanes[2];
    int count = panel_lanes(subject, lanes);
    if (count == 0 || area.height <= count) {
        return;
    }
    if (area.height > 2 * count + 1) {
        char point[CELL_TEXT_MAX];
        panel_point_text(app->current.session.board->circuit, subject->statement, point);
        Pen pen = canvas_rule(&app->canvas, &area, "Waveform");
        pen_printf(&pen, STYLE_BOLD, "%s ", point);
        pen_right(&pen, STYLE_DIM, " + - zoom  [ ] pan  w large");
    }
    scope_draw(&walk->scope, &app->canvas, area, lanes, count);
}

static void guide(App *app) {
    const StepResult *result = &walk_run(app)->result;
    bool last = app->current.step + 1 == walk_sequence(app)->step_count;
    const char *next = last ? "ends the sequence" : "goes on to the next step";
    if (result->stopped) {
        app_guide(app, STYLE_WARN, "Stopped. Space runs the step again.");
    } else if (result->verdict == VERDICT_NOT_RUN && building_is_ahead(app)) {
        app_guide(app, STYLE_BOLD, "Space lists the parts to fit for this step.");
    } else if (result->verdict == VERDICT_NOT_RUN) {
        app_guide(app, STYLE_BOLD, "Space runs this step.");
    } else if (result->verdict == VERDICT_FAIL) {
        app_guide(app, STYLE_BAD, "Failed. %s, r tries again, Space %s.",
                  app->current.exercise != NULL ? "x has the tools" : "f finds the fault", next);
    } else if (result->verdict == VERDICT_PARTIAL) {
        app_guide(app, STYLE_BOLD, "Right, as far as it was tested. Space %s.", next);
    } else if (verdict_needs_attention(result->verdict)) {
        app_guide(app, STYLE_WARN, "Not proven. r tries again; Space %s.", next);
    } else {
        const char *word = result->verdict == VERDICT_PASS   ? "Passed"
                           : result->verdict == VERDICT_DONE ? "Done"
                                                             : "Skipped";
        app_guide(app, STYLE_BOLD, "%s. Space %s.", word, next);
    }
}

/* What the whole step needs, so that nothing moves when another check is selected or the step is run. */
typedef struct {
    int chip_rows;
    int lanes;
    bool has_waveform;
    const Subject *first_at_pin;
} Needs;

static Needs needs_of(const App *app, const Subjects *subjects) {
    Needs needs = {0};
    for (size_t i = 0; i < subjects->count; i++) {
        const Subject *subject = &subjects->items[i];
        needs.chip_rows = int_max(needs.chip_rows, dip_height(app->current.session.board->circuit, subject->point));
        if (needs.first_at_pin == NULL && needs.chip_rows > 0) {
            needs.first_at_pin = subject;
        }
        ScopeLane lanes[2];
        needs.has_waveform = needs.has_waveform || panel_lanes(subject, lanes) > 0;
        int expected =
            quantity_is_traced(subject->statement->request.quantity) ? 1 + (app->current.session.unit != NULL) : 0;
        needs.lanes = int_max(needs.lanes, int_max(expected, panel_lanes(subject, lanes)));
    }
    return needs;
}

/* The chip at its full height, and under it the sequence's steps. */
static void draw_side(App *app, const Subject *subject, int chip_rows, Rect area) {
    if (chip_rows > 0) {
        bool crowded = area.height - chip_rows < STEPS_ROWS_LEAST;
        int rows = chip_rows > area.height && area.height >= TALL ? area.height * 2 / 3
                   : crowded                                      ? area.height
                                                                  : chip_rows;
        panel_draw_chip(app, subject, rect_take_top(&area, rows), 0, false);
        rect_take_top(&area, 1);
    }
    canvas_rule(&app->canvas, &area, "Steps");
    panel_draw_steps(&app->canvas, walk_sequence(app), app->current.step, area);
}

void walk_draw(App *app, void *state, Rect area) {
    Walk *walk = state;
    const Canvas *canvas = &app->canvas;
    const StepRun *run = walk_run(app);
    if (app->work.run == run && walk->followed != run->result.check_count) {
        walk->followed = run->result.check_count;
        walk->checks.selected = (int)walk->followed;
    }
    Subjects subjects = walk_subjects(app);
    Subject subject = selected(walk, &subjects);
    Needs needs = needs_of(app, &subjects);
    const Subject *on_chip = subject.point != NONE || needs.first_at_pin == NULL ? &subject : needs.first_at_pin;
    Prose prose = {0};
    compose(app, &subject, &prose);
    app_heading(app, walk_sequence(app)->title);

    bool wide = area.width >= WIDE;
    bool tall = area.height >= TALL;
    rect_take_top(&area, tall);
    if (wide) {
        draw_side(app, on_chip, needs.chip_rows, rect_take_right(&area, SIDE_WIDTH));
        rect_take_right(&area, 2);
        needs.chip_rows = 0;
    }
    int chip_width = needs.chip_rows > 0 ? DIP_PANEL_WIDTH + 1 : 0;
    int table_rows = subjects.count > 0 ? TABLE_FRAME_ROWS + (int)subjects.count : 0;
    int scope_least = needs.lanes == 0 ? 0 : tall ? 3 * needs.lanes + 2 : needs.lanes + 1;
    int top_most = area.height - scope_least - int_min(table_rows, TABLE_FRAME_ROWS + TABLE_ROWS_LEAST * (1 + tall));
    int text_rows = 1 + tall + prose_height(&prose, canvas, area.width - chip_width) + 1;
    Rect top = rect_take_top(&area, int_min(top_most, int_max(text_rows, needs.chip_rows)));
    if (chip_width > 0) {
        panel_draw_chip(app, on_chip, rect_take_right(&top, DIP_PANEL_WIDTH), 0, false);
        rect_take_right(&top, 1);
    }
    draw_progress(app, rect_take_top(&top, 1 + tall));
    prose_draw_fitted(&prose, canvas, top, "… d shows the rest");
    int table_most = area.height - (needs.has_waveform ? scope_least : 0);
    draw_checks(app, walk, &subjects, rect_take_top(&area, int_min(table_rows + tall, table_most)));
    draw_scope(app, walk, &subject, rect_take_top(&area, 1 + scope_height(needs.lanes)));
    guide(app);
    prose_free(&prose);
    free(subjects.items);
}
