/* Running things on the trainee's board, and telling what came of them. */
#include "src/run/plan.h"
#include "src/text/units.h"
#include "src/train/state.h"

#include <stdio.h>
#include <string.h>

enum { WAVE_COLUMNS = 64, WAVE_EDGES = 9 };

void play_forget(Exercise *exercise) {
    step_result_free(&exercise->last);
    sequence_free(exercise->typed);
    exercise->typed = NULL;
}

static RunEnd run(Exercise *exercise, const Sequence *sequence, Exercise *watcher) {
    StepResult result;
    size_t check = 0;
    play_forget(exercise);
    const RunEnd end = run_to_failure(exercise->session->runner, sequence, watcher, &result, &check);
    if (end == RUN_FAILED) {
        exercise->last = result;
        exercise->last_check = check;
    } else {
        step_result_free(&result);
    }
    say(exercise, TONE_WARN, "", "%s", end == RUN_STOPPED ? "Stopped." : "");
    return end;
}

/* The step has gone on past its failure, and the trainee wants to probe the failure. */
static bool go_back_to(const Exercise *exercise, const Sequence *sequence, const Statement *check) {
    const Session *session = exercise->session;
    Plan *plan = plan_new(sequence, &session->setup, &session->image);
    size_t move = 0;
    while (move < plan->move_count && plan->moves[move].statement != check) {
        move++;
    }
    plan_free(plan);
    return runner_reach(session->runner, sequence, move + 1, NULL);
}

RunEnd play_sequence(Exercise *exercise, const Sequence *sequence, Exercise *watcher) {
    const RunEnd end = run(exercise, sequence, watcher);
    if (end != RUN_FAILED) {
        return end;
    }
    const CheckResult *check = exercise_last_check(exercise);
    const Statement *statement = check->statement;
    const Step *step = exercise->last.step;
    say(exercise, TONE_BAD, "FAIL", "%s (%s): %s", sequence->title, sequence->name, step->title);
    say(exercise, TONE_PLAIN, "    ", "%s", step->instruction);
    say(exercise, TONE_BAD, "    ", "%s %s%s%s%s should be %s, and is %s.%s%s", statement->label,
        request_noun(&statement->request), *statement->note ? " (" : "", statement->note, *statement->note ? ")" : "",
        statement->limit.text, check->board.shown, *check->remark ? " " : "", check->remark);
    say(exercise, TONE_PLAIN, "    ", "%s", step->hint);
    if (go_back_to(exercise, sequence, statement)) {
        say(exercise, TONE_PLAIN, "    ", "The board is left as it was at that check.");
    }
    return end;
}

RunEnd play_use(Exercise *exercise) {
    const RunEnd end = exercise->use ? run(exercise, exercise->use, NULL) : RUN_PASSED;
    if (end != RUN_FAILED) {
        return end;
    }
    const CheckResult *check = exercise_last_check(exercise);
    const Step *step = exercise->last.step;
    const char *what = *check->statement->note ? check->statement->note : check->statement->label;
    const bool silent = check->statement->request.quantity == QUANTITY_CONSOLE && !check->board.reading.length;
    say(exercise, TONE_BAD, "", "%s%s%s", *step->instruction ? step->instruction : step->title, *step->hint ? " " : "",
        step->hint);
    say(exercise, TONE_PLAIN, "  Now:   ", "%s: %s", what, silent ? "nothing at all" : check->board.shown);
    say(exercise, TONE_PLAIN, "  Before:", "%s: %s", what, check->model.shown);
    play_forget(exercise);
    return end;
}

/* The time that a few cycles take. */
static Time wave_span(const Trace *trace) {
    return trace->count > WAVE_EDGES ? trace->edges[WAVE_EDGES].time - trace_start(trace)
           : trace->count            ? trace->end - trace_start(trace)
                                     : 0;
}

static void draw_wave(Exercise *exercise, const char *label, const Trace *trace, Time span) {
    static const char signs[] = {
        [LEVEL_LOW] = '_', [LEVEL_HIGH] = '-', [LEVEL_FLOATING] = 'z', [LEVEL_CONTENDED] = 'X'};
    char row[WAVE_COLUMNS + 1] = "";
    for (int column = 0; trace->count && column < WAVE_COLUMNS; column++) {
        const Time from = trace_start(trace) + span / WAVE_COLUMNS * column;
        const size_t first = trace_index(trace, from);
        const size_t edges = trace_index(trace, from + span / WAVE_COLUMNS) - first;
        row[column] = (char)(from > trace->end ? '\0'
                             : edges > 2       ? '#'
                             : edges           ? '|'
                                               : signs[trace->edges[first].level]);
    }
    say(exercise, TONE_DRAWING, label, "%s", row);
}

static void draw_waves(Exercise *exercise, const CheckResult *check) {
    const Trace *model = &check->model.reading.trace;
    const Trace *board = &check->board.reading.trace;
    const Time span = wave_span(model->count > 1 || !board->count ? model : board);
    char time[UNITS_TEXT_MAX];
    units_format(time_to_seconds(span), "s", time);
    draw_wave(exercise, "  model", model, span);
    draw_wave(exercise, "  board", board, span);
    say(exercise, TONE_DRAWING, "       ", "%s across; - high, _ low, | an edge, # many, z floating, X contended",
        time);
}

void play_statement(Exercise *exercise, const char *text, bool draw) {
    Problem problem;
    play_forget(exercise);
    exercise->typed = sequence_parse(exercise->session->board, "typed", text, &problem);
    if (!exercise->typed) {
        say(exercise, TONE_WARN, "", "%s", problem.text + (problem_line_in(&problem, "typed") ? problem.cause_at : 0));
        return;
    }
    StepResult result = {0};
    if (exercise->typed->step_count) {
        exercise->by_hand = true;
        runner_aside(exercise->session->runner, exercise->typed, 0, &result);
        exercise->by_hand = false;
    }
    for (const CheckResult *check = result.checks; check && check < result.checks + result.check_count; check++) {
        const bool differs = strcmp(check->board.shown, check->model.shown) != 0;
        say(exercise, differs ? TONE_BAD : TONE_PLAIN, "", "%s %s: board %s, model %s%s%s", check->statement->label,
            quantity_name(check->statement->request.quantity), check->board.shown, check->model.shown,
            *check->remark ? ". " : "", check->remark);
        if (draw) {
            draw_waves(exercise, check);
        }
    }
    say(exercise, *result.remark ? TONE_WARN : TONE_PLAIN, "", "%s",
        *result.remark || result.check_count ? result.remark : "Done.");
    exercise->last = result;
    exercise->last_check = result.check_count - 1;
}
