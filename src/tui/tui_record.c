#include "src/tui/tui_record.h"

#include "src/record/resume.h"
#include "src/report/findings.h"
#include "src/run/assembly.h"
#include "src/tui/building.h"
#include "src/tui/widgets/dialog.h"

#include <stdlib.h>
#include <string.h>

void tui_record_close(App *app) {
    TuiRecord *record = &app->record;
    if (record->writer == NULL) {
        return;
    }
    record_writer_end(record->writer, false);
    if (record_writer_trouble(record->writer) != NULL) {
        problem_set(&record->unsaved, "A run is not saved in full: %s", record_writer_trouble(record->writer));
    }
    record_writer_free(record->writer);
    record->writer = NULL;
}

static RecordSpec record_spec(const App *app) {
    return (RecordSpec){
        .command = "tui", .path = app->options->record, .name = *app->record.name ? app->record.name : NULL};
}

void tui_record_start(App *app) {
    TuiRecord *record = &app->record;
    CurrentBoard *current = &app->current;
    tui_record_close(app);
    if (!current_is_open(current)) {
        return;
    }
    Problem problem;
    RecordSpec wanted = record_spec(app);
    record->warned = false;
    record->writer = record_writer_open(&wanted, &current->session, &current->spec, &problem);
    if (record->writer == NULL) {
        dialog_tell(app, "Nothing will be saved", problem.text);
        return;
    }
    for (size_t i = 0; i < current->sequence_count; i++) {
        if (current->sequences[i].parsed != NULL) {
            record_writer_plan(record->writer, current->sequences[i].parsed);
        }
    }
    if (current->spec.building) {
        building_note(app, false);
    }
}

void tui_record_watch(App *app) {
    TuiRecord *record = &app->record;
    const char *trouble = record->writer != NULL ? record_writer_trouble(record->writer) : NULL;
    bool news = trouble != NULL && !record->warned;
    record->warned = trouble != NULL;
    if (news) {
        char *text = mem_printf("Warning: %s.\n\nYou can go on. The readings are held in memory, and are saved at the "
                                "next step if there is room by then.",
                                trouble);
        app->work.stop = true;
        dialog_tell(app, "The record is not being saved", text);
        free(text);
    }
}

void tui_record_diagnosis(App *app, DiagnosisState state) {
    if (app->record.writer != NULL) {
        record_writer_diagnosis(app->record.writer,
                                findings_json(app->current.session.board, app->current.diagnosis, state));
    }
}

typedef enum { CARRY_TO_RECORD, CARRY_TO_DESK, CARRY_UNSKIPPED_TO_DESK } Resuming;

static void carry_over(App *app, const json_t *runs, Resuming carrying) {
    RecordWriter *writer = app->record.writer;
    CurrentBoard *current = &app->current;
    if (writer == NULL) {
        return;
    }
    for (size_t i = json_array_size(runs); i-- > 0;) {
        record_writer_carry_notes(writer, json_array_get(runs, i));
    }
    const json_t *newest = json_array_get(runs, 0);
    const Circuit *circuit = current->session.board->circuit;
    for (uint32_t part = 0; part < circuit->part_count; part++) {
        current->ticked[part] = resume_is_ticked(newest, circuit->parts[part].ref);
    }
    if (json_object_get(newest, "assembly") != NULL) {
        building_note(app, false);
    }
    for (size_t i = 0; i < current->sequence_count; i++) {
        SequenceRun *sequence = &current->sequences[i];
        for (size_t index = 0; index < sequence->step_count; index++) {
            const json_t *step = resume_saved_step(runs, sequence->parsed, index);
            if (step == NULL || (carrying == CARRY_UNSKIPPED_TO_DESK && record_verdict(step) == VERDICT_SKIPPED)) {
                continue;
            }
            resume_carry(writer, &current->session, sequence->parsed, index, step);
            if (carrying != CARRY_TO_RECORD) {
                sequence->runs[index].result = resume_result(sequence->parsed, index, step);
            }
        }
    }
}

static Strings strings_of(const json_t *run, const char *key, Pool *pool) {
    Strings strings = {0};
    const json_t *item;
    RECORD_EACH(item, run, key) {
        if (json_is_string(item)) {
            *APPEND(strings.items, strings.count) = json_string_value(item);
        }
    }
    if (strings.count > 0) {
        pool_keep(pool, strings.items);
    }
    return strings;
}

static SessionSpec spec_of(const CurrentBoard *current, const json_t *run, Pool *pool) {
    static const char *simulated = "sim";
    SessionSpec spec = current->spec;
    spec.sets = resume_options(run, current->session.board->circuit, pool);
    spec.building = spec.building || resume_was_building(run);
    if (current->session.unit == NULL) {
        spec.faults = strings_of(run, "faults", pool);
        spec.probes = record_is(run, "unit", "real") ? strings_of(run, "instruments", pool)
                                                     : (Strings){&simulated, record_is(run, "unit", "simulated")};
    }
    return spec_copy(&spec, pool);
}

/* Gives whether the board is now as it was in the run. It is open in any case, if it can be. */
static bool reopen_as(App *app, const json_t *run) {
    static const char *by_hand = "operator";
    const json_t *now = record_writer_run(app->record.writer);
    if (record_is(run, "unit", record_text(now, "unit")) && run_same_options(run, now) &&
        (app->current.spec.building || !resume_was_building(run))) {
        return true;
    }
    Pool pool = {0};
    SessionSpec before = spec_copy(&app->current.spec, &pool);
    SessionSpec wanted = spec_of(&app->current, run, &pool);
    Problem problem;
    Problem again;
    bool opened = app_open_board(app, &wanted, NULL, &problem);
    if (!opened && record_is(run, "unit", "real")) {
        wanted.probes = (Strings){&by_hand, 1};
        opened = app_open_board(app, &wanted, NULL, &again);
        problem_set(&problem, "%s%s", problem.text,
                    opened ? "\n\nThe board is opened with your own readings only; i connects an instrument." : "");
        dialog_tell(app, "The instruments cannot be connected", problem.text);
    } else if (!opened) {
        dialog_tell(app, "It cannot be resumed", problem.text);
    }
    if (!opened) {
        app_open_board(app, &before, NULL, &again);
    }
    pool_free(&pool);
    return opened;
}

static ResumePlace find_place(const CurrentBoard *current, const json_t *runs) {
    Sequence **parsed = current_parsed(current);
    const ResumePlace place = resume_place(runs, parsed, current->sequence_count);
    free(parsed);
    return place;
}

/* As find_place(), among the sequences as they will be listed once a build has been taken up. */
static ResumePlace foresee_place(const CurrentBoard *current, const json_t *runs, Problem *title) {
    if (current->spec.building || !resume_was_building(json_array_get(runs, 0))) {
        const ResumePlace place = find_place(current, runs);
        problem_set(title, "%s", current->sequence_count > 0 ? current->sequences[place.sequence].title : "");
        return place;
    }
    Sequence **parsed = current_parsed(current);
    const Assembly assembly = assembly_arrange(current->session.board, parsed, current->sequence_count, true);
    Sequence **arranged = mem_zeroed(assembly.count + 1, sizeof(Sequence *));
    for (size_t i = 0; i < assembly.count; i++) {
        arranged[i] = assembly.places[i].made != NULL ? assembly.places[i].made : parsed[assembly.places[i].index];
    }
    const ResumePlace place = resume_place(runs, arranged, assembly.count);
    problem_set(title, "%s", arranged[place.sequence] != NULL ? arranged[place.sequence]->title : "");
    for (size_t i = 0; i < assembly.count; i++) {
        sequence_free(assembly.places[i].made);
    }
    free(arranged);
    free(assembly.places);
    free(parsed);
    return place;
}

static bool offer(App *app, const json_t *runs) {
    const json_t *run = json_array_get(runs, 0);
    Problem title;
    const ResumePlace place = foresee_place(&app->current, runs, &title);
    if (place.saved == 0 && json_object_get(run, "assembly") == NULL) {
        return false;
    }
    Problem text;
    problem_set(&text,
                "\"%.60s\", %s, was last tested on %.16s: %zu of %zu steps run, %zu failed.\n\n"
                "Next is \"%.100s\", step %zu.",
                record_text(run, "name"), run_unit_words(run), record_local_time(run).text, place.saved, place.steps,
                place.failed, title.text, place.step + 1);
    const char *stage = record_text(json_object_get(run, "assembly"), "stage");
    if (*stage != '\0') {
        problem_set(&text, "%s The board is at stage %.60s.", text.text, stage);
    }
    const json_t *spec;
    RECORD_EACH(spec, run, "instruments") {
        if (app->current.session.unit == NULL && record_is(run, "unit", "real") && json_is_string(spec)) {
            problem_set(&text, "%s%s%s", text.text,
                        spec_index > 0 ? ", " : "\n\nThese will be connected: ", json_string_value(spec));
        }
    }
    return dialog_confirm(app, "Resume where you stopped?", text.text);
}

static void take_up(App *app, const json_t *runs) {
    CurrentBoard *current = &app->current;
    const json_t *newest = json_array_get(runs, 0);
    const bool resumed = reopen_as(app, newest);
    if (resumed && record_flag(newest, "named")) {
        snprintf(app->record.name, sizeof app->record.name, "%s", record_text(newest, "name"));
    }
    tui_record_start(app);
    if (!resumed) {
        return;
    }
    /* What was skipped before the stage was moved by hand may now apply. */
    const bool moved_by_hand =
        !resume_was_building(newest) && *record_text(json_object_get(newest, "assembly"), "stage");
    carry_over(app, runs, moved_by_hand ? CARRY_UNSKIPPED_TO_DESK : CARRY_TO_DESK);
    const ResumePlace place = find_place(current, runs);
    current->sequence = place.sequence;
    current->step = place.step;
    if (current->spec.building && current_is_real(current)) {
        bench_doubt_power(current->session.unit);
    }
    app_notice(app, "Resumed.");
}

void tui_record_resume(App *app) {
    TuiRecord *record = &app->record;
    CurrentBoard *current = &app->current;
    snprintf(record->name, sizeof record->name, "%s", app->options->unit != NULL ? app->options->unit : "");
    tui_record_start(app);
    if (current_is_open(current) && current->session.overlay.warning.text[0] != '\0') {
        dialog_tell(app, "Your overlay", current->session.overlay.warning.text);
    }
    if (record->writer != NULL && record_writer_warning(record->writer)[0] != '\0') {
        dialog_tell(app, "Your overlay", record_writer_warning(record->writer));
    }
    const RecordSpec wanted = record_spec(app);
    json_t *runs = record->writer != NULL ? resume_gather(&wanted, &current->session, &current->spec) : NULL;
    if (json_array_size(runs) > 0 && offer(app, runs)) {
        take_up(app, runs);
    } else if (current_is_open(current)) {
        building_offer(app);
    }
    json_decref(runs);
}

static json_t *so_far(const App *app) {
    return app->record.writer != NULL ? json_pack("[O]", record_writer_run(app->record.writer)) : json_array();
}

void tui_record_rename(App *app, const char *name) {
    TuiRecord *record = &app->record;
    json_t *runs = so_far(app);
    snprintf(record->name, sizeof record->name, "%s", name);
    tui_record_start(app);
    carry_over(app, runs, CARRY_TO_RECORD);
    json_decref(runs);
    if (record->writer != NULL) {
        record_writer_flush(record->writer);
    }
}

bool tui_record_reopen(App *app, const SessionSpec *spec, bool keep_results, Problem *problem) {
    Pool pool = {0};
    const SessionSpec before = spec_copy(&app->current.spec, &pool);
    const bool was_building = before.building;
    const size_t sequence = app->current.sequence;
    json_t *runs = keep_results ? so_far(app) : NULL;
    const bool opened = app_open_board(app, spec, NULL, problem);
    if (!opened) {
        app_open_board(app, &before, NULL, &(Problem){0});
    }
    tui_record_start(app);
    if (runs != NULL && app->record.writer != NULL) {
        carry_over(app, runs, CARRY_UNSKIPPED_TO_DESK);
        record_writer_flush(app->record.writer);
    }
    if (app->current.spec.building == was_building && sequence < app->current.sequence_count) {
        app->current.sequence = sequence;
    }
    json_decref(runs);
    pool_free(&pool);
    return opened;
}

json_t *tui_record_earlier_run(const App *app) {
    return resume_earlier_run(app->options->record, record_writer_run(app->record.writer));
}

json_t *tui_record_unit_runs(App *app) {
    record_writer_flush(app->record.writer);
    return resume_unit_heads(app->options->record, record_writer_run(app->record.writer));
}
