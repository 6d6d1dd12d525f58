#include "src/tui/views/walk.h"

#include "src/tui/building.h"
#include "src/tui/views/views.h"
#include "src/tui/work.h"

#include <stddef.h>
#include <stdio.h>

static void stand_at(App *app, Walk *walk, size_t step) {
    app->current.step = step;
    *walk = (Walk){0};
    work_adapt(app, walk_sequence(app)->parsed);
    const StepResult *result = &walk_run(app)->result;
    for (size_t i = result->check_count; verdict_needs_attention(result->verdict) && i-- > 0;) {
        if (result->checks[i].verdict == result->verdict) {
            walk->checks.selected = (int)i;
        }
    }
}

static bool is_last_step(const App *app) {
    return app->current.step + 1 == walk_sequence(app)->step_count;
}

static bool run_here(App *app, Walk *walk) {
    StepRun *run = walk_run(app);
    int selected = walk->checks.selected;
    if (!work_adapt(app, walk_sequence(app)->parsed)) {
        return false;
    }
    work_step(app, walk_sequence(app)->parsed, app->current.step, run);
    stand_at(app, walk, app->current.step);
    if (!verdict_needs_attention(run->result.verdict)) {
        walk->checks.selected = selected;
    }
    return run->result.verdict != VERDICT_FAIL && !run->result.stopped && !app->work.stop;
}

/* Gives whether a run of several steps should go on. While a board is being built, the rails may have to be measured
 * first; the walk stays with them unless that goes well. */
static bool run_step(App *app, Walk *walk) {
    CurrentBoard *current = &app->current;
    size_t first = SIZE_MAX;
    if (current->spec.building && !building_prepare(app, &first)) {
        return false;
    }
    if (first != SIZE_MAX) {
        const size_t sequence = current->sequence;
        const size_t step = current->step;
        current->sequence = first;
        stand_at(app, walk, 0);
        if (!run_here(app, walk)) {
            return false;
        }
        current->sequence = sequence;
        stand_at(app, walk, step);
    }
    return run_here(app, walk);
}

/* Back to the sequences, with the next one selected. */
static void finish_sequence(App *app, Walk *walk) {
    Tally tally = tally_sequences(walk_sequence(app), 1);
    char words[TALLY_TEXT_MAX];
    tally_describe(&tally, words);
    bool more = app->current.sequence + 1 < app->current.sequence_count;
    app_notice(app, "%s%s%s.", more ? "End of sequence" : "End of the last sequence", *words ? ": " : "", words);
    app->current.sequence += more;
    app->current.step = 0;
    app_leave(app, walk);
}

static void go_on(App *app, void *walk) {
    if (is_last_step(app)) {
        finish_sequence(app, walk);
    } else {
        stand_at(app, walk, app->current.step + 1);
    }
}

static void go_back(App *app, void *walk) {
    if (app->current.step > 0) {
        stand_at(app, walk, app->current.step - 1);
    } else {
        app_notice(app, "This is the first step.");
    }
}

static void repeat(App *app, void *walk) {
    run_step(app, walk);
}

static void do_next(App *app, void *walk) {
    const StepResult *result = &walk_run(app)->result;
    if (result->verdict == VERDICT_NOT_RUN || result->stopped) {
        run_step(app, walk);
    } else {
        go_on(app, walk);
    }
}

static void skip(App *app, void *walk) {
    StepResult *result = &walk_run(app)->result;
    if (result->verdict == VERDICT_NOT_RUN) {
        result->sequence = walk_sequence(app)->parsed;
        result->step = &result->sequence->steps[app->current.step];
        result->verdict = VERDICT_SKIPPED;
        snprintf(result->remark, sizeof result->remark, "You skipped this step.");
    }
    go_on(app, walk);
}

/* Moves to the step that a run comes to next. A sequence that cannot be read is passed over, and counts as a gap. */
static bool advance(App *app, Walk *walk, bool all) {
    CurrentBoard *current = &app->current;
    if (!is_last_step(app)) {
        stand_at(app, walk, current->step + 1);
        return true;
    }
    for (size_t next = current->sequence + 1; all && next < current->sequence_count; next++) {
        if (current->sequences[next].mistake == NULL) {
            current->sequence = next;
            stand_at(app, walk, 0);
            return true;
        }
        app_count(app, VERDICT_INCOMPLETE);
    }
    return false;
}

static void run_from_here(App *app, Walk *walk, bool all) {
    work_begin(app);
    app->work.unattended = true;
    bool ended = false;
    while (!ended && run_step(app, walk) && work_goes_on(app)) {
        ended = !advance(app, walk, all);
    }
    work_end(app);
    if (ended && all && app->views.items[app->views.count - 1].state == walk) {
        Tally tally = tally_sequences(app->current.sequences, app->current.sequence_count);
        char words[TALLY_TEXT_MAX];
        tally_describe(&tally, words);
        app_notice(app, "Finished: %s.", words);
        app_leave(app, walk);
    }
}

/* A step that has its result is not run again, so that a run can be taken up after a failure. */
static void run_on(App *app, Walk *walk, bool all) {
    const StepResult *result = &walk_run(app)->result;
    if (result->verdict != VERDICT_NOT_RUN && !result->stopped && !advance(app, walk, all)) {
        stand_at(app, walk, 0);
    }
    run_from_here(app, walk, all);
}

static void run_sequence(App *app, void *walk) {
    run_on(app, walk, false);
}

static void run_all(App *app, void *walk) {
    run_on(app, walk, true);
}

static void take_back(App *app, void *walk) {
    const Subject subject = walk_subject(app, walk);
    Answers *answers = app->current.session.answers;
    if (subject.check == NULL || !answers_has(answers, subject.statement)) {
        app_notice(app, "You have not answered this check since the board was opened.");
        return;
    }
    work_begin(app);
    answers_take_back(answers, subject.statement);
    tui_record_watch(app);
    work_end(app);
}

static void show_details(App *app, void *walk) {
    (void)walk;
    Prose prose = {0};
    walk_describe(app, &prose);
    page_open(app, "The step in full", &prose);
}

static void show_chip(App *app, void *walk) {
    (void)walk;
    app_push(app, &view_chip);
}

static void show_waveform(App *app, void *walk) {
    (void)walk;
    app_push(app, &view_waveform);
}

static const KeyAction actions[] = {
    {{' ', K_ENTER}, NULL, "Run the step; once it has run, go on to the next", do_next, WHEN_IDLE},
    {{'r'}, "repeat", "Run the step again", repeat, WHEN_IDLE},
    {{'s'}, "skip", "Skip the step", skip, WHEN_IDLE},
    {{'b', K_LEFT, K_BACKSPACE}, "before", "Go back a step", go_back, WHEN_IDLE},
    {{'n', K_RIGHT}, NULL, "Go on a step without running this one", go_on, WHEN_IDLE},
    {{'c'}, "sequence", "Run the rest of the sequence, up to the first failure", run_sequence, WHEN_IDLE},
    {{'a'}, "all", "Run the rest of the manual, up to the first failure", run_all, WHEN_IDLE},
    {{'u'}, NULL, "Take back your answer to the selected check, and give another", take_back, WHEN_IDLE},
    {{'d'}, NULL, "The step in full: text, errata, hint, readings and statements", show_details, ANY_TIME},
    {{'p'}, NULL, "The whole chip, with its nets", show_chip, ANY_TIME},
    {{'w'}, NULL, "The waveform, large", show_waveform, ANY_TIME},
    {.run = NULL},
};

static const ViewType view_walk = {
    .title = "The walk",
    .about = "Each check has three columns: what is expected, by the manual, a data sheet, arithmetic or our own "
             "design; what a simulated healthy board does (the model); and "
             "what the board under test does. A ? after a pin means that the manual does not state its connection. On "
             "the chip, ▶ marks the pin to touch; levels are 0, 1, z (floating), X (contended) and ~ (pulsing), as "
             "model/board, with ≠ where they differ and · where the board's is not known.",
    .size = sizeof(Walk),
    .lists_tools = true,
    .keymaps = {{actions, 0}, {list_actions, offsetof(Walk, checks)}, {scope_actions, offsetof(Walk, scope)}},
    .draw = walk_draw,
    .subject = walk_subject,
};

void walk_open(App *app, WalkMode mode) {
    Walk *walk = app_push(app, &view_walk);
    stand_at(app, walk, app->current.step);
    if (mode != WALK_LOOK) {
        run_from_here(app, walk, mode == WALK_RUN_ALL);
    }
}
