#include "src/tui/tui_record.h"

#include "src/record/entries.h"
#include "src/record/saved_runs.h"
#include "src/report/findings.h"
#include "src/report/markup.h"
#include "src/run/plan.h"
#include "src/tui/widgets/dialog.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { RUNS_GATHERED_MAX = 40 };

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

void tui_record_start(App *app) {
    TuiRecord *record = &app->record;
    CurrentBoard *current = &app->current;
    tui_record_close(app);
    if (!current_is_open(current)) {
        return;
    }
    Problem problem;
    RecordSpec wanted = {.command = "tui", .path = app->options->record, .name = *record->name ? record->name : NULL};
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

static json_t *list_heads(const App *app) {
    const char *path = app->options->record;
    return path != NULL ? saved_runs_of_file(path, NULL) : saved_runs_heads();
}

static bool same_member(const json_t *a, const json_t *b, const char *key) {
    return json_equal(json_object_get(a, key), json_object_get(b, key));
}

static bool same_unit(const json_t *a, const json_t *b) {
    return same_member(a, b, "board") && same_member(a, b, "unit") &&
           strcasecmp(record_text(a, "name"), record_text(b, "name")) == 0;
}

/* What the user has asked for must be as it was then; what they have left unsaid is taken from the record. */
static bool may_be_resumed(const App *app, const json_t *head) {
    const json_t *now = record_writer_run(app->record.writer);
    const CurrentBoard *current = &app->current;
    bool named = *app->record.name != '\0';
    if (!run_has_sequences(head) || !same_member(head, now, "board") ||
        (named && strcasecmp(record_text(head, "name"), app->record.name) != 0) ||
        (current->spec.sets.count > 0 && !run_same_options(head, now))) {
        return false;
    }
    if (current->session.unit != NULL) {
        return same_member(head, now, "unit") && same_member(head, now, "faults");
    }
    return named || app->options->record != NULL || record_is(head, "unit", "real");
}

/* The newest first. A run of the TUI has taken up all that came before it, or has declined to. */
static json_t *gather_runs(const App *app) {
    json_t *heads = list_heads(app);
    json_t *runs = json_array();
    for (size_t i = json_array_size(heads); i-- > 0 && json_array_size(runs) < RUNS_GATHERED_MAX;) {
        const json_t *head = json_array_get(heads, i);
        const json_t *newest = json_array_get(runs, 0);
        bool wanted = newest == NULL ? may_be_resumed(app, head)
                                     : run_has_sequences(head) && same_unit(head, newest) &&
                                           same_member(head, newest, "faults") && run_same_options(head, newest);
        json_t *run = wanted ? saved_runs_load(head, RECORD_WHOLE, NULL) : NULL;
        if (run != NULL && json_array_append_new(runs, run) == 0 && record_is(run, "command", "tui")) {
            break;
        }
    }
    json_decref(heads);
    return runs;
}

static const json_t *saved_step(const json_t *runs, const SequenceRun *sequence, size_t index) {
    const json_t *step = NULL;
    for (size_t i = 0; step == NULL && i < json_array_size(runs); i++) {
        step = run_find_step(json_array_get(runs, i), sequence->parsed, &sequence->parsed->steps[index]);
    }
    return step;
}

typedef struct {
    size_t steps, saved, failed;
    size_t sequence, step; /* Where to go on. */
} Progress;

static Progress find_progress(const CurrentBoard *current, const json_t *runs) {
    Progress progress = {0};
    const char *latest = "";
    for (size_t i = 0; i < current->sequence_count; i++) {
        const SequenceRun *sequence = &current->sequences[i];
        for (size_t index = 0; index < sequence->step_count; index++) {
            const json_t *step = saved_step(runs, sequence, index);
            progress.steps++;
            progress.saved += step != NULL;
            progress.failed += record_verdict(step) == VERDICT_FAIL;
            if (step == NULL || strcmp(record_text(step, "time"), latest) < 0) {
                continue;
            }
            latest = record_text(step, "time");
            bool over = record_verdict(step) != VERDICT_FAIL && !record_flag(step, "stopped");
            bool next_sequence = over && index + 1 == sequence->step_count && i + 1 < current->sequence_count;
            progress.sequence = i + next_sequence;
            progress.step = next_sequence ? 0 : index + (over && index + 1 < sequence->step_count);
        }
    }
    return progress;
}

/* Only the verdict comes back to the current board. A failure is left open, so that Space runs it again. */
static void restore_step(StepResult *result, const SequenceRun *sequence, size_t index, const json_t *step) {
    Verdict verdict = record_verdict(step);
    *result = (StepResult){.sequence = sequence->parsed,
                           .step = &sequence->parsed->steps[index],
                           .verdict = verdict,
                           .stopped = verdict == VERDICT_FAIL || record_flag(step, "stopped")};
    char *reading = NULL;
    const json_t *check;
    RECORD_EACH(check, step, "checks") {
        reading = reading == NULL && record_verdict(check) == verdict ? check_sentence(check) : reading;
    }
    snprintf(result->remark, sizeof result->remark, "From the record of %.16s: %s. %s", record_local_time(step).text,
             verdict_name(verdict), reading != NULL ? reading : record_text(step, "remark"));
    free(reading);
}

/* A rail that was shorted yesterday is taken to be shorted still. */
static void recall_resistances(const Session *session, const Step *step, const json_t *saved) {
    const json_t *check;
    RECORD_EACH(check, saved, "checks") {
        const json_t *ohms = json_object_get(check, "board");
        for (size_t i = 0; json_is_number(ohms) && i < step->statement_count; i++) {
            const Statement *statement = &step->statements[i];
            if (statement->request.quantity == QUANTITY_RESISTANCE && record_is(check, "statement", statement->text) &&
                record_is(check, "point", statement->label)) {
                const Request request = plan_request(statement);
                const Reading reading = {.value = json_number_value(ohms),
                                         .uncertainty = json_number_value(json_object_get(check, "uncertainty"))};
                bench_note_ohms(session->unit, &request, runner_model(session->runner), &reading);
            }
        }
    }
}

typedef enum { CARRY_TO_RECORD, CARRY_TO_DESK, CARRY_UNSKIPPED_TO_DESK } Resuming;

static void carry_over(App *app, const json_t *runs, Resuming carrying) {
    RecordWriter *writer = app->record.writer;
    for (size_t i = json_array_size(runs); writer != NULL && i-- > 0;) {
        record_writer_carry_notes(writer, json_array_get(runs, i));
    }
    for (size_t i = 0; writer != NULL && i < app->current.sequence_count; i++) {
        SequenceRun *sequence = &app->current.sequences[i];
        for (size_t index = 0; index < sequence->step_count; index++) {
            const json_t *step = saved_step(runs, sequence, index);
            if (step == NULL || (carrying == CARRY_UNSKIPPED_TO_DESK && record_verdict(step) == VERDICT_SKIPPED)) {
                continue;
            }
            record_writer_carry(writer, sequence->parsed, index, step);
            if (current_is_real(&app->current)) {
                recall_resistances(&app->current.session, &sequence->parsed->steps[index], step);
            }
            if (carrying != CARRY_TO_RECORD) {
                restore_step(&sequence->runs[index].result, sequence, index, step);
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
    json_t *options = json_object_get(run, "options");
    spec.sets = (Strings){pool_keep(pool, mem_zeroed(json_object_size(options) + 1, sizeof(char *))), 0};
    for (void *at = json_object_iter(options); at != NULL; at = json_object_iter_next(options, at)) {
        const char *name = json_object_iter_key(at);
        if (circuit_find_option(current->session.board->circuit, name) != NONE) {
            spec.sets.items[spec.sets.count++] = pool_keep(pool, mem_printf("%s=%s", name, record_text(options, name)));
        }
    }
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
    if (same_member(run, now, "unit") && run_same_options(run, now)) {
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

static bool offer(App *app, const json_t *run, const Progress *progress) {
    Problem text;
    problem_set(&text,
                "\"%.60s\", %s, was last tested on %.16s: %zu of %zu steps run, %zu failed.\n\n"
                "Next is \"%.100s\", step %zu.",
                record_text(run, "name"), run_unit_words(run), record_local_time(run).text, progress->saved,
                progress->steps, progress->failed, app->current.sequences[progress->sequence].title,
                progress->step + 1);
    const json_t *spec;
    RECORD_EACH(spec, run, "instruments") {
        if (app->current.session.unit == NULL && record_is(run, "unit", "real") && json_is_string(spec)) {
            problem_set(&text, "%s%s%s", text.text,
                        spec_index > 0 ? ", " : "\n\nThese will be connected: ", json_string_value(spec));
        }
    }
    return dialog_confirm(app, "Resume where you stopped?", text.text);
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
    json_t *runs = record->writer != NULL ? gather_runs(app) : NULL;
    const json_t *newest = json_array_get(runs, 0);
    Progress progress = newest != NULL ? find_progress(current, runs) : (Progress){0};
    if (progress.saved > 0 && offer(app, newest, &progress)) {
        bool resumed = reopen_as(app, newest);
        if (resumed && record_flag(newest, "named")) {
            snprintf(record->name, sizeof record->name, "%s", record_text(newest, "name"));
        }
        tui_record_start(app);
        if (resumed) {
            carry_over(app, runs, CARRY_TO_DESK);
            current->sequence = progress.sequence < current->sequence_count ? progress.sequence : 0;
            current->step = progress.sequence < current->sequence_count ? progress.step : 0;
            app_notice(app, "Resumed.");
        }
    }
    json_decref(runs);
}

void tui_record_rename(App *app, const char *name) {
    TuiRecord *record = &app->record;
    json_t *runs = tui_record_so_far(app);
    snprintf(record->name, sizeof record->name, "%s", name);
    tui_record_start(app);
    carry_over(app, runs, CARRY_TO_RECORD);
    json_decref(runs);
    if (record->writer != NULL) {
        record_writer_flush(record->writer);
    }
}

json_t *tui_record_so_far(const App *app) {
    return app->record.writer != NULL ? json_pack("[O]", record_writer_run(app->record.writer)) : json_array();
}

void tui_record_go_on(App *app, const json_t *so_far) {
    carry_over(app, so_far, CARRY_UNSKIPPED_TO_DESK);
    if (app->record.writer != NULL) {
        record_writer_flush(app->record.writer);
    }
}

json_t *tui_record_earlier_run(const App *app) {
    const json_t *now = record_writer_run(app->record.writer);
    json_t *heads = list_heads(app);
    json_t *run = NULL;
    for (size_t i = json_array_size(heads); run == NULL && i-- > 0;) {
        const json_t *head = json_array_get(heads, i);
        if (run_has_sequences(head) && same_unit(head, now) && !same_member(head, now, "run")) {
            run = saved_runs_load(head, RECORD_WHOLE, NULL);
        }
    }
    json_decref(heads);
    return run;
}

json_t *tui_record_unit_runs(App *app) {
    record_writer_flush(app->record.writer);
    const json_t *now = record_writer_run(app->record.writer);
    json_t *heads = list_heads(app);
    for (size_t i = json_array_size(heads); i-- > 0;) {
        if (!same_unit(json_array_get(heads, i), now)) {
            json_array_remove(heads, i);
        }
    }
    return heads;
}
