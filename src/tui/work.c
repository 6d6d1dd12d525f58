#include "src/tui/work.h"

#include "probes/prompt/log.h"
#include "src/adapt/adapt.h"
#include "src/tui/building.h"
#include "src/tui/panels.h"
#include "src/tui/tty.h"
#include "src/tui/views/views.h"
#include "src/tui/widgets/dialog.h"

#include <stdio.h>
#include <stdlib.h>

/* Work that is over within the first of these never flickers on the screen. */
enum { SHOW_AFTER_MS = 100, SHOW_EVERY_MS = 50 };

void work_begin(App *app) {
    Work *work = &app->work;
    if (work->nesting == 0) {
        *work = (Work){.depth = app->views.count, .began_ms = tty_clock_ms(), .finished = work->finished};
    }
    work->nesting++;
}

void work_end(App *app) {
    app->work.nesting--;
    app->work.finished++;
    app->work.statement = NULL;
}

bool work_goes_on(App *app) {
    Work *work = &app->work;
    int64_t now = tty_clock_ms();
    if (now - work->began_ms >= SHOW_AFTER_MS && now - work->shown_ms >= SHOW_EVERY_MS) {
        while (!work->stop && app->waiting_count < WAITING_KEYS_MAX) {
            Key key = tty_key(0);
            if (key == K_NONE) {
                break;
            }
            app_take_key(app, key);
        }
        app_draw(app);
        work->shown_ms = tty_clock_ms();
    }
    return !work->stop && !app_is_ending(app);
}

void work_progress(void *context, const char *what, size_t done, size_t total) {
    Work *work = &((App *)context)->work;
    snprintf(work->task, sizeof work->task, "%s", what != NULL ? what : "");
    work->done = done;
    work->total = total;
}

static bool on_poll(void *context) {
    return work_goes_on(context);
}

static bool on_question(void *context, const Question *question, char *answer, size_t capacity) {
    App *app = context;
    app->work.read_by_hand = app->work.read_by_hand || question->kind == QUESTION_READING;
    /* Even a step that has been stopped may need its wires taken off. */
    if (app->work.stop && question->kind != QUESTION_DONE) {
        return false;
    }
    Problem problem;
    if (!prompt_log_question(question, &problem)) {
        dialog_tell(app, "Prompts are not being logged", problem.text);
    }
    return (building_has_list(question) ? building_ask : dialog_ask)(app, question, answer, capacity);
}

static void on_statement(void *context, const Statement *statement) {
    App *app = context;
    app->work.statement = statement;
    app->work.task[0] = '\0';
    app->work.read_by_hand = false;
    app->current.read.count = statement_is_check(statement) ? app->current.read.count : 0;
}

/* Keeps a copy without the waveforms, which are the runner's until the step is over. */
static void on_check(void *context, const CheckResult *check) {
    App *app = context;
    StepRun *run = app->work.run;
    if (run == NULL) {
        return;
    }
    CheckResult *copy = APPEND(run->result.checks, run->result.check_count);
    *copy = *check;
    copy->model.reading.trace = copy->board.reading.trace = (Trace){0};

    Levels *levels = APPEND(run->levels, run->level_count);
    *levels = levels_at_check(&app->current.session, check);
    read_levels_add(&app->current.read, app->work.finished, app->current.session.board->circuit, check);
}

static StepRun *run_of(const App *app, const Sequence *sequence, size_t step) {
    for (size_t i = 0; i < app->current.sequence_count; i++) {
        if (app->current.sequences[i].parsed == sequence) {
            return &app->current.sequences[i].runs[step];
        }
    }
    return NULL;
}

static StepResult *result_of(void *context, const Sequence *sequence, size_t step) {
    StepRun *run = run_of(context, sequence, step);
    return run != NULL ? &run->result : NULL;
}

static void on_amend(void *context, const StepResult *result, size_t index) {
    App *app = context;
    const CheckResult *check = &result->checks[index];
    StepRun *run = run_of(app, result->sequence, (size_t)(result->step - result->sequence->steps));
    if (run == NULL || &run->result != result) { /* It is running, and what is shown is a copy. */
        run = app->work.run;
        if (run != NULL && index < run->result.check_count) {
            run->result.checks[index] = *check;
            run->result.checks[index].model.reading.trace = (Trace){0};
        }
    }
    if (run != NULL && index < run->level_count) {
        levels_amend(&run->levels[index], app->current.session.board->circuit, check);
    }
    app->current.read.count = 0;
    app->current.diagnosed = NULL;
    app_notice(app, "%s now: %s.", check->statement->request.point_count > 0 ? check->statement->label : "That is",
               verdict_look(check->verdict)->text);
}

RunnerConfig work_callbacks(App *app) {
    app->person = (Person){app, on_poll, on_question};
    return (RunnerConfig){.person = &app->person,
                          .on_statement = on_statement,
                          .on_check = on_check,
                          .on_adjust = meter_on_adjust,
                          .result_of = result_of,
                          .on_amend = on_amend};
}

static void perform(App *app, void (*how)(Runner *, const Sequence *, size_t, StepResult *), const Sequence *sequence,
                    size_t index, StepRun *run) {
    step_run_free(run);
    work_begin(app);
    app->work.run = run;
    StepResult result = {0};
    how(app->current.session.runner, sequence, index, &result);
    app->work.run = NULL;
    app->current.in_step = true;
    app_leave(app, app->work.meter);
    app->work.meter = NULL;
    free(run->result.checks);
    run->result = result;
    tui_record_watch(app);
    work_end(app);
}

bool work_adapt(App *app, Sequence *sequence) {
    work_begin(app);
    const bool adapted = sequence == NULL || adapt_sequence(&app->current.session, sequence, &app->person);
    work_end(app);
    return adapted;
}

void work_step(App *app, const Sequence *sequence, size_t index, StepRun *run) {
    app->current.diagnosed = NULL;
    app->current.read.count = 0;
    perform(app, runner_step, sequence, index, run);
    if (app->current.exercise != NULL) {
        exercise_note_step(app->current.exercise, &run->result);
    }
}

void work_aside(App *app, const Sequence *sequence, size_t index, StepRun *run) {
    exercise_by_hand(app->current.exercise, true);
    perform(app, runner_aside, sequence, index, run);
    exercise_by_hand(app->current.exercise, false);
}

void work_request(App *app, const Request *request, Reading *reading) {
    work_begin(app);
    runner_request(app->current.session.runner, request, reading);
    trace_free(&reading->trace);
    app->current.in_step = false;
    work_end(app);
}
