/* Guided fault finding, from the steps that have been run. */
#include "src/diagnose/wording.h"
#include "src/report/findings.h"
#include "src/tui/panels.h"
#include "src/tui/views/views.h"
#include "src/tui/widgets/dialog.h"
#include "src/tui/widgets/dip.h"
#include "src/tui/work.h"

#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>

enum { SYMPTOM_ROWS_MAX = 3, LIST_ROWS_LEAST = 3, LIKELIHOOD_BAR = 5, INDENT = 4, TALL = 30 };

/* The diagnosis itself is the current board's, so that it is still there after a visit to the bench prompt. */
typedef struct {
    DiagnosisState state;
    bool thinking;
    List suspects;
    uint64_t finished; /* The work's count when this view last left the boards. */
} DiagnosisView;

/* A verdict that was taken up from a record has no readings to work from. */
static bool has_failed(const StepResult *result) {
    return result->verdict == VERDICT_FAIL && result->check_count > 0;
}

/* The step where the user stands if it has failed, or else the first that has. */
static const StepResult *find_lead(const CurrentBoard *current) {
    if (current->sequence < current->sequence_count &&
        has_failed(&current->sequences[current->sequence].runs[current->step].result)) {
        return &current->sequences[current->sequence].runs[current->step].result;
    }
    for (const SequenceRun *sequence = current->sequences; sequence < current->sequences + current->sequence_count;
         sequence++) {
        for (size_t step = 0; step < sequence->step_count; step++) {
            if (has_failed(&sequence->runs[step].result)) {
                return &sequence->runs[step].result;
            }
        }
    }
    return NULL;
}

static void begin(App *app, const StepResult *lead) {
    CurrentBoard *current = &app->current;
    const Session *session = &current->session;
    for (size_t i = 0; i < current->sequence_count && work_adapt(app, current->sequences[i].parsed); i++) {
    }
    diagnosis_free(current->diagnosis);
    current->diagnosis = diagnosis_new(&(DiagnosisConfig){session->board, &session->setup, &session->image,
                                                          &app->person, work_progress, session->runner, session->unit});
    current->diagnosed = lead;
    diagnosis_add(current->diagnosis, lead);
    for (const SequenceRun *sequence = current->sequences; sequence < current->sequences + current->sequence_count;
         sequence++) {
        for (size_t step = 0; step < sequence->step_count; step++) {
            if (&sequence->runs[step].result != lead) {
                diagnosis_add(current->diagnosis, &sequence->runs[step].result);
            }
        }
    }
}

static void think(App *app, DiagnosisView *view) {
    bool undisturbed = view->finished == app->work.finished;
    view->thinking = true;
    work_begin(app);
    view->state = diagnosis_think(app->current.diagnosis);
    work_end(app);
    tui_record_diagnosis(app, view->state);
    view->thinking = false;
    view->suspects = (List){0};
    view->finished = undisturbed ? app->work.finished : view->finished;
}

static void open_view(App *app, void *state) {
    DiagnosisView *view = state;
    const StepResult *lead = app->current.session.unit != NULL ? find_lead(&app->current) : NULL;
    view->state = DIAGNOSIS_HEALTHY;
    if (lead == NULL) {
        return;
    }
    if (lead != app->current.diagnosed) {
        begin(app, lead);
    }
    think(app, view);
}

static void take_reading(App *app, DiagnosisView *view) {
    Diagnosis *diagnosis = app->current.diagnosis;
    size_t index = diagnosis_probing_count(diagnosis);
    if (view->finished != app->work.finished) { /* Taking nothing back makes it set the board up afresh. */
        diagnosis_take_back(diagnosis, index);
    }
    Problem problem;
    work_begin(app);
    bool taken = diagnosis_take(diagnosis, &problem);
    bool stopped = app->work.stop;
    work_end(app);
    view->finished = app->work.finished;
    app->current.in_step = taken;
    if (taken && stopped && !diagnosis_probing(diagnosis, index)->made) { /* Esc at the question declines nothing. */
        diagnosis_take_back(diagnosis, index);
    } else if (taken) {
        think(app, view);
    } else if (!stopped) {
        dialog_tell(app, "The reading could not be taken", problem.text);
    }
}

static void do_next(App *app, void *state) {
    DiagnosisView *view = state;
    if (view->state == DIAGNOSIS_ADVISING) {
        take_reading(app, view);
    } else if (view->state == DIAGNOSIS_STOPPED) {
        think(app, view);
    } else {
        app_leave(app, view);
    }
}

static void decline(App *app, void *state) {
    DiagnosisView *view = state;
    if (view->state == DIAGNOSIS_ADVISING) {
        diagnosis_decline(app->current.diagnosis);
        think(app, view);
    }
}

static void take_back(App *app, void *state) {
    DiagnosisView *view = state;
    size_t count = view->state != DIAGNOSIS_HEALTHY ? diagnosis_probing_count(app->current.diagnosis) : 0;
    if (count == 0) {
        app_notice(app, "There is no reading to take back.");
        return;
    }
    diagnosis_take_back(app->current.diagnosis, count - 1);
    think(app, view);
    app_notice(app, "Reading %zu is taken back.", count);
}

static bool has_concluded(const DiagnosisView *view) {
    return view->state == DIAGNOSIS_FOUND || view->state == DIAGNOSIS_TRACED;
}

/* A failure that has gone ends this diagnosis. Running the steps again brings on the next fault, if there is one. */
static void mend(App *app, void *state) {
    DiagnosisView *view = state;
    CurrentBoard *current = &app->current;
    size_t count = 0;
    const Suspect *suspects = has_concluded(view) ? diagnosis_suspects(current->diagnosis, &count) : NULL;
    if (count == 0) {
        app_notice(app, "There is nothing to mend until the readings have led to a suspect.");
        return;
    }
    const Suspect suspect = suspects[0];
    Problem problem;
    work_begin(app);
    const MendResult result = diagnosis_mend(current->diagnosis, &problem);
    const bool stopped = app->work.stop;
    work_end(app);
    current->in_step = false;
    if (result == MEND_NOT_DONE) {
        if (!stopped) {
            dialog_tell(app, "Nothing has been mended", problem.text);
        }
        return;
    }
    if (app->record.writer != NULL) {
        findings_note_repair(app->record.writer, current->session.board->circuit, &suspect,
                             view->state == DIAGNOSIS_FOUND);
    }
    if (result == MEND_STILL_FAILS) {
        think(app, view);
        app_notice(app, "The check still fails, so that was not it.");
        return;
    }
    current->diagnosed = NULL;
    app_leave(app, view);
    app_notice(app, "Mended. Run the steps again, since there may be another fault.");
}

static bool is_advising(const DiagnosisView *view) {
    return view->state == DIAGNOSIS_ADVISING && !view->thinking;
}

static Subject subject_of(App *app, void *state) {
    return (Subject){.point = is_advising(state) ? diagnosis_advice(app->current.diagnosis)->points[0] : NONE};
}

static void show_chip(App *app, void *state) {
    if (is_advising(state)) {
        app_push(app, &view_chip);
    }
}

static void compose(const App *app, const DiagnosisView *view, Prose *prose) {
    const Diagnosis *diagnosis = app->current.diagnosis;
    if (view->thinking) {
        prose_add(prose, STYLE_DIM, "Making the failed check again, and simulating the faults that could do this.");
    } else if (view->state == DIAGNOSIS_ADVISING) {
        const Probing *advice = diagnosis_advice(diagnosis);
        prose_add(prose, STYLE_BOLD, "%zu. %s", diagnosis_probing_count(diagnosis) + 1, advice->action);
        prose_labelled(prose, STYLE_ACCENT, "When:", 0, advice->stimulus);
        prose_gap(prose);
        prose_labelled(prose, STYLE_ACCENT, "Why:", 0, advice->why);
        prose_add(prose, STYLE_WARN, "%s",
                  advice->inferred ? "? The manual does not state this connection: check your schematic." : "");
    } else {
        prose_labelled(prose, STYLE_GOOD, view->state == DIAGNOSIS_STOPPED ? "" : "Conclusion:", 0,
                       diagnosis_conclusion(diagnosis));
    }
}

static void show_details(App *app, void *state) {
    const DiagnosisView *view = state;
    const Diagnosis *diagnosis = app->current.diagnosis;
    if (view->state == DIAGNOSIS_HEALTHY) {
        return;
    }
    Prose prose = {0};
    prose_labelled(&prose, STYLE_BAD, "Symptom:", 0, diagnosis_symptom(diagnosis));
    for (size_t i = 0; diagnosis_probing(diagnosis, i) != NULL; i++) {
        const Probing *probing = diagnosis_probing(diagnosis, i);
        prose_gap(&prose);
        prose_add(&prose, STYLE_BOLD, "%zu. %s, %s.", i + 1, probing->action, probing->stimulus);
        prose_labelled(&prose, STYLE_DIM, "", INDENT, probing->why);
        prose_labelled(&prose, STYLE_DIM, "    model", 0, probing->model);
        prose_labelled(&prose, probing->abnormal ? STYLE_BAD : STYLE_DIM, "    board", 0, probing->board);
    }
    prose_gap(&prose);
    compose(app, view, &prose);
    prose_gap(&prose);
    size_t count = 0;
    const Suspect *suspects = diagnosis_suspects(diagnosis, &count);
    for (size_t i = 0; i < count; i++) {
        prose_add(
            &prose, STYLE_PLAIN, "%3.0f %%  %s", suspects[i].likelihood * 100,
            phrase_of_suspect(app->current.session.board->circuit, &suspects[i].fault, suspects[i].kind_known).text);
    }
    page_open(app, "The diagnosis in full", &prose);
}

static void draw_suspects(App *app, DiagnosisView *view, Rect area) {
    const Diagnosis *diagnosis = app->current.diagnosis;
    size_t count = 0;
    const Suspect *suspects = diagnosis_suspects(diagnosis, &count);
    Pen pen = canvas_rule(&app->canvas, &area, "Suspects");
    for (size_t i = 0; diagnosis_probing(diagnosis, i) != NULL; i++) {
        pen_printf(&pen, STYLE_DIM, "%zu → ", diagnosis_probing(diagnosis, i)->suspects_before);
    }
    pen_printf(&pen, STYLE_BOLD, view->thinking || view->state == DIAGNOSIS_STOPPED ? "… " : "%zu ", count);
    list_fit(&view->suspects, (int)count, area.height);
    for (int i = view->suspects.top; i < list_end(&view->suspects); i++) {
        pen = list_pen(&view->suspects, &app->canvas, area, i);
        double percent = suspects[i].likelihood * 100;
        pen_printf(&pen, STYLE_BOLD, percent < 1 ? " <1 %% " : "%3.0f %% ", percent);
        int filled = (int)(suspects[i].likelihood * LIKELIHOOD_BAR + 0.5);
        pen_repeat(&pen, STYLE_ACCENT, "█", filled);
        pen_repeat(&pen, STYLE_DIM, "·", LIKELIHOOD_BAR - filled);
        pen_printf(
            &pen, STYLE_PLAIN, " %s",
            phrase_of_suspect(app->current.session.board->circuit, &suspects[i].fault, suspects[i].kind_known).text);
    }
}

/* The last ones, if there is no room for all. */
static void draw_readings(App *app, size_t count, Rect area) {
    Pen pen = canvas_rule(&app->canvas, &area, "Readings");
    pen_right(&pen, STYLE_DIM, " d all of it");
    int first = int_max(0, (int)count - area.height);
    for (int i = first; i < (int)count; i++) {
        const Probing *probing = diagnosis_probing(app->current.diagnosis, (size_t)i);
        pen = pen_at(&app->canvas, area, i - first);
        char *reading = probing->made ? mem_printf(" model %s, board %s", probing->model, probing->board)
                                      : mem_string(" not measured");
        pen_right(&pen, probing->abnormal ? STYLE_BAD : STYLE_PLAIN, reading);
        free(reading);
        pen_put(&pen, STYLE_BAD, probing->abnormal ? "≠ " : "  ");
        pen_printf(&pen, STYLE_PLAIN, "%d. %s", i + 1, probing->action);
    }
}

static void draw_what_is_needed(App *app, Rect area) {
    Prose prose = {0};
    if (app->current.session.unit == NULL) {
        prose_add(&prose, STYLE_BOLD, "Diagnosis needs a board under test, and there is only the model.");
        prose_gap(&prose);
        prose_add(&prose, STYLE_PLAIN,
                  "For a real board, i attaches instruments; a logic probe and a meter in your own hands will do. To "
                  "try it out, o puts a fault in a simulated board. Then run the steps until one fails, and press f.");
    } else {
        prose_add(&prose, STYLE_BOLD, "No measurement has failed, so there is no suspect.");
        prose_gap(&prose);
        prose_add(&prose, STYLE_PLAIN,
                  "Diagnosis starts from a check that the model passes and the board fails. Run the steps until one "
                  "does (a runs them all), and press f.");
    }
    prose_draw(&prose, &app->canvas, rect_centre(area, 72, prose_height(&prose, &app->canvas, 72)), 0);
    prose_free(&prose);
    app_guide(app, STYLE_BOLD, "Space goes back.");
}

static void draw(App *app, void *state, Rect area) {
    DiagnosisView *view = state;
    const Canvas *canvas = &app->canvas;
    const Diagnosis *diagnosis = app->current.diagnosis;
    if (view->state == DIAGNOSIS_HEALTHY && !view->thinking) {
        draw_what_is_needed(app, area);
        return;
    }
    bool tall = area.height >= TALL;
    Prose prose = {0};
    prose_labelled(&prose, STYLE_BAD, "Symptom:", 0, diagnosis_symptom(diagnosis));
    int rows = int_min(prose_height(&prose, canvas, area.width), SYMPTOM_ROWS_MAX);
    prose_draw_fitted(&prose, canvas, rect_take_top(&area, rows), "… d shows the rest");
    prose_free(&prose);
    rect_take_top(&area, tall);

    size_t readings = diagnosis_probing_count(diagnosis);
    int reading_rows = readings > 0 ? 1 + int_min((int)readings, tall ? area.height / 4 : 2) : 0;
    Subject subject = subject_of(app, view);
    int chip_rows = dip_height(app->current.session.board->circuit, subject.point);
    int chip_width = chip_rows > 0 ? DIP_PANEL_WIDTH + 1 : 0;
    compose(app, view, &prose);
    rows = int_max(chip_rows, 1 + prose_height(&prose, canvas, area.width - chip_width) + 1);
    Rect top = rect_take_top(&area, int_min(rows, area.height - reading_rows - 1 - LIST_ROWS_LEAST));
    if (chip_rows > 0) {
        const Probing *advice = diagnosis_advice(diagnosis);
        /* The model is not yet in the state that the advice is for, so no level is shown. */
        Levels levels = levels_unknown(&app->current.session, subject.point);
        Dip dip = {.circuit = app->current.session.board->circuit,
                   .levels = &levels,
                   .points = advice->points,
                   .point_count = advice->point_count};
        dip_draw(&dip, canvas, rect_take_right(&top, DIP_PANEL_WIDTH));
        rect_take_right(&top, 1);
    }
    rect_take_top(&top, 1);
    prose_draw_fitted(&prose, canvas, top, "… d shows the rest");
    prose_free(&prose);
    if (readings > 0) {
        size_t suspects = 0;
        diagnosis_suspects(diagnosis, &suspects);
        reading_rows = int_clamp(area.height - 1 - (int)suspects, reading_rows, 1 + (int)readings);
        draw_readings(app, readings, rect_take_bottom(&area, reading_rows));
    }
    draw_suspects(app, view, area);
    app_guide(app, STYLE_BOLD, "%s",
              view->state == DIAGNOSIS_ADVISING  ? "Space sets the board up and takes this reading."
              : view->state == DIAGNOSIS_STOPPED ? "Stopped. Space goes on from there."
                                                 : "m has the first suspect mended, and tests again. Space goes back.");
}

static const KeyAction actions[] = {
    {{' ', K_ENTER}, NULL, "Set the board up and take the reading; at the end, go back", do_next, WHEN_IDLE},
    {{'s'}, "decline", "Decline this reading: another is advised", decline, WHEN_IDLE},
    {{'u', K_BACKSPACE}, "take back", "Take the last reading back", take_back, WHEN_IDLE},
    {{'m'}, "mend", "Mend the first suspect, and make the failed check again", mend, WHEN_IDLE},
    {{'d'}, "details", "Every reading with its reason, and every suspect", show_details, WHEN_IDLE},
    {{'p'}, "pins", "The whole chip, with its nets", show_chip, WHEN_IDLE},
    {.run = NULL},
};

const ViewType view_diagnosis = {
    .title = "Find the fault",
    .about = "From a failed step, it weighs every fault against the readings so far, and asks for the test that tells "
             "most for your effort. ≠ marks a reading that differs from the model's.",
    .size = sizeof(DiagnosisView),
    .keymaps = {{actions, 0}, {list_actions, offsetof(DiagnosisView, suspects)}},
    .open = open_view,
    .draw = draw,
    .subject = subject_of,
};
