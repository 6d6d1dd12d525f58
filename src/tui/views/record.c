/* The record of this run: the unit's name, notes, parts replaced, the report, and a comparison with the run before. */
#include "src/board/names.h"
#include "src/record/compare.h"
#include "src/record/reference.h"
#include "src/report/markup.h"
#include "src/report/report.h"
#include "src/report/summary.h"
#include "src/text/save.h"
#include "src/tui/views/views.h"
#include "src/tui/widgets/dialog.h"
#include "src/tui/widgets/line_dialog.h"
#include "src/tui/widgets/list.h"

#include <stddef.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { LABEL_WIDTH = 8, TIME_WIDTH = 18 };

static void name_unit(App *app, void *state) {
    const char *name = line_dialog(app, "The unit's name, such as its serial number", app->record.name);
    if (name != NULL && *name != '\0' && strcmp(name, app->record.name) != 0) {
        tui_record_rename(app, name);
        tui_record_watch(app);
    }
    if (app->record.writer == NULL) {
        app_leave(app, state);
    }
}

static void keep_note(App *app, List *notes, const char *text, const char *part) {
    record_writer_note(app->record.writer, text, part);
    notes->selected = notes->count;
    app_notice(app,
               record_writer_path(app->record.writer) != NULL ? "Noted." : "Noted, but not saved: u names the unit.");
    tui_record_watch(app);
}

static void add_note(App *app, void *notes) {
    const char *text = line_dialog(app, "A note", "");
    if (text != NULL && *text != '\0') {
        keep_note(app, notes, text, NULL);
    }
}

static void replace_part(App *app, void *notes) {
    const Circuit *circuit = app->current.session.board->circuit;
    const char *ref = line_dialog(app, "Which part did you replace?", "");
    uint32_t part = NONE;
    Problem problem;
    if (ref != NULL && *ref != '\0' && !name_part(circuit, ref, &part, &problem)) {
        dialog_tell(app, "There is no such part", problem.text);
    } else if (part != NONE) {
        const char *text = line_dialog(app, "With what, or why? This may be left empty", "");
        if (text != NULL) {
            keep_note(app, notes, text, circuit->parts[part].ref);
        }
    }
}

static void write_report(App *app, void *state) {
    (void)state;
    const json_t *run = record_writer_run(app->record.writer);
    char *offered = mem_printf("%s-%s.html", record_text(run, "board"), record_text(run, "run"));
    const char *path = line_dialog(app, "Write the report to", offered);
    Problem problem;
    if (path != NULL && *path != '\0' &&
        (access(path, F_OK) != 0 || dialog_confirm(app, "Write over this file?", path))) {
        if (record_may_be_replaced(path, &problem) && save_file(path, html_write, run, &problem)) {
            app_notice(app, "Written to %s.", path);
        } else {
            dialog_tell(app, "The report cannot be written", problem.text);
        }
    }
    free(offered);
}

static void compare(App *app, void *state) {
    (void)state;
    json_t *earlier = tui_record_earlier_run(app);
    char *text = NULL;
    size_t length = 0;
    FILE *out = earlier != NULL ? open_memstream(&text, &length) : NULL;
    if (out == NULL) {
        app_notice(app, "This unit has no earlier run.");
    } else {
        const json_t *now = record_writer_run(app->record.writer);
        json_t *comparison = compare_runs(earlier, now, REFERENCE_TOLERANCE);
        summary_print_comparison(out, earlier, now, comparison);
        json_decref(comparison);
        fclose(out);
        Prose prose = {0};
        prose_add(&prose, STYLE_PLAIN, "%s", text);
        page_open(app, "The run before (A), and this one (B)", &prose);
    }
    free(text);
    json_decref(earlier);
}

static void draw_facts(App *app, Rect *area) {
    const RecordWriter *writer = app->record.writer;
    const json_t *run = record_writer_run(writer);
    const char *path = record_writer_path(writer);
    RunTally tally = run_tally(run);
    Problem line;
    Prose prose = {0};
    problem_set(&line, "%s, %s", record_text(run, "name"), run_unit_words(run));
    prose_labelled(&prose, STYLE_DIM, "Unit", LABEL_WIDTH, line.text);
    problem_set(&line, "%s; %zu of %zu steps run", report_verdict_words(tally.verdict),
                tally.steps - tally.with[VERDICT_NOT_RUN], tally.steps);
    prose_labelled(&prose, STYLE_DIM, "So far", LABEL_WIDTH, line.text);
    prose_labelled(&prose, STYLE_DIM, "File", LABEL_WIDTH,
                   path != NULL ? path : "None: a run of the model alone is saved only once it has a name.");
    if (record_writer_trouble(writer) != NULL) {
        prose_labelled(&prose, STYLE_BAD, "Unsaved", LABEL_WIDTH, record_writer_trouble(writer));
    }
    prose_draw(&prose, &app->canvas, rect_take_top(area, prose_height(&prose, &app->canvas, area->width) + 1), 0);
    prose_free(&prose);
}

static void draw(App *app, void *state, Rect area) {
    List *list = state;
    if (app->record.writer == NULL) { /* Under the dialog that says why. */
        return;
    }
    const json_t *notes = json_object_get(record_writer_run(app->record.writer), "notes");
    draw_facts(app, &area);
    canvas_rule(&app->canvas, &area, "Notes and parts replaced");
    list_fit(list, (int)json_array_size(notes), area.height);
    for (int i = list->top; i < list_end(list); i++) {
        const json_t *note = json_array_get(notes, (size_t)i);
        Pen pen = list_pen(list, &app->canvas, area, i);
        pen_printf(&pen, STYLE_DIM, "%-*.16s", TIME_WIDTH, record_local_time(note).text);
        if (*record_text(note, "replaced") != '\0') {
            pen_printf(&pen, STYLE_BOLD, "Replaced %s. ", record_text(note, "replaced"));
        }
        pen_put(&pen, STYLE_PLAIN, record_text(note, "text"));
    }
    app_guide(app, STYLE_BOLD, "Space adds a note.");
}

static bool available(const App *app) {
    return app->record.writer != NULL;
}

static const KeyAction actions[] = {
    {{' ', K_ENTER, 'n'}, "note", "Add a note", add_note, WHEN_IDLE},
    {{'p'}, "part replaced", "Note that a part was replaced", replace_part, WHEN_IDLE},
    {{'u'}, "name", "Name the unit", name_unit, WHEN_IDLE},
    {{'h'}, "report", "Write the report as a page of HTML", write_report, WHEN_IDLE},
    {{'c'}, "compare", "Compare with this unit's run before", compare, WHEN_IDLE},
    {.run = NULL},
};

const ViewType view_record = {
    .title = "Record and notes",
    .about = "Every reading of a unit is saved as it is made. Name the unit, add notes and the parts that you have "
             "replaced, compare with the run before, and write a printable report.",
    .size = sizeof(List),
    .keymaps = {{actions, 0}, {list_actions, 0}},
    .available = available,
    .draw = draw,
};
