/* The record of this run: the unit's name, notes, parts replaced, the report, a comparison with the run before, and the
 * proof of a repair. */
#include "src/board/names.h"
#include "src/record/compare.h"
#include "src/record/reference.h"
#include "src/record/repair_proof.h"
#include "src/report/markup.h"
#include "src/report/proof_page.h"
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

static void show_new_note(App *app, List *notes) {
    notes->selected = notes->count;
    app_notice(app,
               record_writer_path(app->record.writer) != NULL ? "Noted." : "Noted, but not saved: u names the unit.");
    tui_record_watch(app);
}

static void add_note(App *app, void *notes) {
    const char *text = line_dialog(app, "A note", "");
    if (text != NULL && *text != '\0') {
        record_writer_note(app->record.writer, text, NULL);
        show_new_note(app, notes);
    }
}

static void add_repair(App *app, void *notes) {
    const char *text = line_dialog(app, "What did you mend?", "");
    if (text != NULL && *text != '\0') {
        record_writer_repair(app->record.writer, text);
        show_new_note(app, notes);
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
            record_writer_note(app->record.writer, text, circuit->parts[part].ref);
            show_new_note(app, notes);
        }
    }
}

static void write_page(App *app, const char *title, const char *suffix, void (*write)(FILE *out, const void *context),
                       const void *context) {
    const json_t *run = record_writer_run(app->record.writer);
    char *offered = mem_printf("%s-%s%s.html", record_text(run, "board"), record_text(run, "run"), suffix);
    const char *path = line_dialog(app, title, offered);
    Problem problem;
    if (path != NULL && *path != '\0' &&
        (access(path, F_OK) != 0 || dialog_confirm(app, "Write over this file?", path))) {
        if (record_may_be_replaced(path, &problem) && save_file(path, write, context, &problem)) {
            app_notice(app, "Written to %s.", path);
        } else {
            dialog_tell(app, "The report cannot be written", problem.text);
        }
    }
    free(offered);
}

static void write_report(App *app, void *state) {
    (void)state;
    write_page(app, "Write the report to", "", html_write, record_writer_run(app->record.writer));
}

/* It is made from the files, so it would lack whatever could not be saved. */
static bool make_proof(App *app, ProofPage *page) {
    Problem problem = {.text = "There is no unit under test, only the model."};
    json_t *heads = app->current.session.unit != NULL ? tui_record_unit_runs(app) : NULL;
    const char *trouble = record_writer_trouble(app->record.writer);
    json_t *proof = heads != NULL && trouble == NULL ? repair_proof(heads, NULL, &problem) : NULL;
    const bool made = proof != NULL;
    if (made) {
        *page = proof_page(proof);
    } else {
        dialog_tell(app, "No proof can be made", trouble != NULL ? trouble : problem.text);
    }
    json_decref(proof);
    json_decref(heads);
    return made;
}

static void show_proof(App *app, void *state) {
    static const Style styles[] = {
        [PROOF_PLAIN] = STYLE_DIM, [PROOF_GOOD] = STYLE_GOOD, [PROOF_WARNING] = STYLE_WARN, [PROOF_BAD] = STYLE_BAD};
    (void)state;
    ProofPage page;
    if (!make_proof(app, &page)) {
        return;
    }
    Prose prose = {0};
    prose_add(&prose, styles[page.verdict.tone], "%s", page.verdict.label);
    prose_add(&prose, STYLE_PLAIN, "%s %s", page.verdict.text, page.verdict.detail);
    for (const ProofRow *row = page.rows; row < page.rows + page.count; row++) {
        if (row->heading != NULL) {
            prose_gap(&prose);
            prose_add(&prose, STYLE_BOLD, "%s", row->heading);
        }
        prose_labelled(&prose, styles[row->tone], row->label, PROOF_LABEL_WIDTH + 1, row->text);
        prose_labelled(&prose, STYLE_PLAIN, "", PROOF_LABEL_WIDTH + 1, row->detail);
    }
    proof_page_free(&page);
    page_open(app, "Proof of repair", &prose);
}

static void write_proof(App *app, void *state) {
    (void)state;
    ProofPage page;
    if (make_proof(app, &page)) {
        write_page(app, "Write the proof to", "-proof", proof_page_write_html, &page);
        proof_page_free(&page);
    }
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
        } else if (note_is_repair(note)) {
            pen_put(&pen, STYLE_BOLD, "Repair: ");
        }
        pen_put(&pen, STYLE_PLAIN, record_text(note, "text"));
    }
    app_guide(app, STYLE_BOLD, "Space adds a note. After a repair, p or m notes it, and y shows the proof.");
}

static bool available(const App *app) {
    return app->record.writer != NULL;
}

static const KeyAction actions[] = {
    {{' ', K_ENTER, 'n'}, "note", "Add a note", add_note, WHEN_IDLE},
    {{'p'}, "part replaced", "Note that a part was replaced", replace_part, WHEN_IDLE},
    {{'m'}, "mended", "Note a repair that replaced no part", add_repair, WHEN_IDLE},
    {{'y'}, "proof", "Show whether the unit's runs prove its repair", show_proof, WHEN_IDLE},
    {{'Y'}, "write proof", "Write that proof as a sheet of HTML", write_proof, WHEN_IDLE},
    {{'u'}, "name", "Name the unit", name_unit, WHEN_IDLE},
    {{'h'}, "report", "Write the report as a page of HTML", write_report, WHEN_IDLE},
    {{'c'}, "compare", "Compare with this unit's run before", compare, WHEN_IDLE},
    {.run = NULL},
};

const ViewType view_record = {
    .title = "Record and notes",
    .about = "Every reading of a unit is saved as it is made. Name the unit, add notes and the parts that you have "
             "replaced, compare with the run before, and write a printable report or the proof of a repair.",
    .size = sizeof(List),
    .keymaps = {{actions, 0}, {list_actions, 0}},
    .available = available,
    .draw = draw,
};
