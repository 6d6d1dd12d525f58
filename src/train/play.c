/* Running things on the trainee's board, and telling what came of them. */
#include "src/text/units.h"
#include "src/train/state.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

enum { WAVE_COLUMNS = 64, WAVE_EDGES = 9, FLAKY_TIMES = 24, FLAKY_USES = 3 };

void play_forget(Exercise *exercise) {
    step_result_free(&exercise->last);
    sequence_free(exercise->typed);
    exercise->typed = NULL;
}

uint32_t play_times(const Exercise *exercise) {
    return exercise_is_flaky(exercise) ? FLAKY_TIMES : 1;
}

static RunEnd run(Exercise *exercise, const Sequence *sequence, Exercise *watcher, uint32_t times) {
    StepResult result = {0};
    size_t check = 0;
    RunEnd end = RUN_PASSED;
    play_forget(exercise);
    for (uint32_t i = 0; i < times && end == RUN_PASSED; i++) {
        step_result_free(&result);
        exercise->left_out = 0;
        end = run_to_failure(exercise, exercise->session->runner, sequence, sequence->steps, watcher, &result, &check);
    }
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
static void go_back_to(Exercise *exercise, Failure *failure) {
    const Session *session = exercise->session;
    Request loop;
    if (!failure_return_to(failure, session->runner, &session->setup, &session->image)) {
        return;
    }
    if (failure->cycle_count > 1) {
        say(exercise, TONE_PLAIN, "    ", "The shortest way to see it is %s.", failure_cycles_text(failure).text);
    }
    if (failure_loop(failure, &loop)) {
        say(exercise, TONE_PLAIN, "    ", "The board is left as it was at that check, %s $%04X over and over.",
            loop.action == ACTION_LOOP_READ ? "reading" : "writing to", loop.address);
    } else {
        say(exercise, TONE_PLAIN, "    ", "The board is left as it was at that check.");
    }
}

static const char *subject_of(const Statement *statement) {
    return statement->request.quantity == QUANTITY_CONSOLE ? "the terminal" : statement->label;
}

static void say_sights(Exercise *exercise, const CheckResult *check) {
    const Statement *statement = check->statement;
    say_sight(exercise, "     Board:", subject_of(statement), &statement->request, &check->board);
    say_sight(exercise, "     Model:", subject_of(statement), &statement->request, &check->model);
}

RunEnd play_sequence(Exercise *exercise, const Sequence *sequence, Exercise *watcher, uint32_t times) {
    const RunEnd end = run(exercise, sequence, watcher, times);
    if (end == RUN_PASSED && exercise->left_out) {
        say(exercise, TONE_WARN, "part", "%s: nothing failed, but your instruments leave out %u of its checks",
            sequence->title, exercise->left_out);
    } else if (end == RUN_PASSED) {
        say(exercise, TONE_GOOD, "pass", "%s", sequence->title);
    }
    if (end != RUN_FAILED) {
        return end;
    }
    const CheckResult *check = exercise_last_check(exercise);
    const Step *step = exercise->last.step;
    /* The others repeat what is said already, or blame a memory chip for any fault on its bus. */
    const char *remark = check->board.reading.status == READ_UNABLE ? check->remark : "";
    Phrase what = phrase_of_failure(check);
    what.text[0] = (char)toupper((unsigned char)what.text[0]);
    say(exercise, TONE_BAD, "FAIL", "%s (%s): %s", sequence->title, sequence->name, step->title);
    say(exercise, TONE_PLAIN, "    ", "%s", step->instruction);
    say(exercise, TONE_BAD, "    ", "%s%s%s", what.text, *remark ? " " : "", remark);
    if (reading_is_seen(&check->statement->request, &check->board.reading)) {
        say_sights(exercise, check);
    }
    /* It was written for any failure of the step, and may name parts that are good. */
    say(exercise, TONE_PLAIN, "    ", "%s%s", *step->hint ? "The test's general advice: " : "", step->hint);
    const Failure failure = failure_of(sequence, &exercise->last, exercise->last_check);
    stop_add(exercise, &failure);
    go_back_to(exercise, stop_latest(exercise));
    return end;
}

RunEnd play_use(Exercise *exercise, uint32_t times) {
    exercise->in_use = true;
    const RunEnd end =
        exercise->use ? run(exercise, exercise->use, NULL, times < FLAKY_USES ? times : FLAKY_USES) : RUN_PASSED;
    exercise->in_use = false;
    if (end != RUN_FAILED) {
        return end;
    }
    const CheckResult *check = exercise_last_check(exercise);
    const Statement *statement = check->statement;
    const Step *step = exercise->last.step;
    const char *what = *statement->note ? statement->note : statement->label;
    say(exercise, TONE_BAD, "", "%s%s%s", *step->instruction ? step->instruction : step->title, *step->hint ? " " : "",
        step->hint);
    say_sight(exercise, "  Now:   ", what, &statement->request, &check->board);
    say_sight(exercise, "  Before:", what, &statement->request, &check->model);
    if (!exercise->complaint.sequence && !exercise->action_count) {
        exercise->complaint = failure_of(exercise->use, &exercise->last, exercise->last_check);
    }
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
    say(exercise, TONE_WAVE, label, "%s", row);
}

static void draw_waves(Exercise *exercise, const CheckResult *check) {
    const Trace *model = &check->model.reading.trace;
    const Trace *board = &check->board.reading.trace;
    const Time span = wave_span(model->count > 1 || !board->count ? model : board);
    char time[UNITS_TEXT_MAX];
    units_format(time_to_seconds(span), "s", time);
    draw_wave(exercise, "  model", model, span);
    draw_wave(exercise, "  board", board, span);
    say(exercise, TONE_WAVE, "       ", "%s across; - high, _ low, | an edge, # many, z floating, X contended", time);
}

static bool has_instruments(const Exercise *exercise, const Request *request, Problem *problem) {
    const Kit lacking = kit_lacks(exercise, request, true);
    const bool volts = kit_has(exercise, KIT_METER) && request->quantity == QUANTITY_LEVEL;
    return !lacking || problem_set(problem, "That needs %s, and you have %s.%s", kit_describe(lacking).text,
                                   phrase_of_kit(exercise, false).text, volts ? " `meter` shows the volts." : "");
}

/* The model's column is what the same instrument would show. */
static void limit_model(const Exercise *exercise, CheckResult *check) {
    const Request *request = &check->statement->request;
    if (request->quantity == QUANTITY_VOLTAGE) {
        check->model.reading.value =
            meter_rounded(mean_volts(runner_model(exercise->session->runner), request->points[0]));
    }
    kit_limit(exercise, request, true, &check->model.reading);
    reading_show(request, &check->model.reading, check->model.shown);
}

/* Two counts of one clock differ in their last digits. */
static bool readings_differ(const CheckResult *check) {
    static const double APART = 0.005;
    const Reading *board = &check->board.reading;
    const Reading *model = &check->model.reading;
    if (board->status == READ_OK && model->status == READ_OK && quantity_unit(check->statement->request.quantity) &&
        isfinite(board->value) && isfinite(model->value)) {
        return fabs(board->value - model->value) > fabs(model->value) * APART;
    }
    return strcmp(check->board.shown, check->model.shown) != 0;
}

static void say_reading(Exercise *exercise, const CheckResult *check) {
    const Request *request = &check->statement->request;
    const bool two_points = request->quantity == QUANTITY_RESISTANCE;
    if (reading_is_seen(request, &check->board.reading) || reading_is_seen(request, &check->model.reading)) {
        say_sights(exercise, check);
        return;
    }
    say(exercise, readings_differ(check) ? TONE_BAD : TONE_PLAIN, "", "%s %s: board %s, model %s%s%s%s%s",
        check->statement->label, quantity_name(request->quantity), check->board.shown, check->model.shown,
        two_points ? ", to " : "", two_points ? circuit_point_label(exercise->circuit, request->points[1]) : "",
        *check->remark ? ". " : "", check->remark);
}

bool play_joint(Exercise *exercise, uint32_t pin, Problem *problem) {
    const Request request = {.quantity = QUANTITY_RESISTANCE};
    if (!has_instruments(exercise, &request, problem)) {
        return false;
    }
    const bool open = sim_joint_is_open(exercise->faulty, pin);
    const char *label = exercise->circuit->pins[pin].label;
    action_add(exercise, TRAINEE_PROBING, 0, "%s to its pad: %s", label, open ? "open" : "0 ohm");
    say(exercise, open ? TONE_BAD : TONE_PLAIN, "", "%s resistance: board %s, model 0 ohm, to its pad", label,
        open ? "open" : "0 ohm");
    return true;
}

bool play_watch(Exercise *exercise, Point point, Problem *problem) {
    const Session *session = exercise->session;
    const uint32_t pin = circuit_point_pin(exercise->circuit, point);
    Failure *failure = stop_latest(exercise);
    if (!has_instruments(exercise, &(Request){.quantity = QUANTITY_DELAY}, problem)) {
        return false;
    }
    if (!failure || pin == NONE) {
        return problem_set(problem, "%s",
                           failure ? "that net has no pin" : "there is no failed check to watch: `run` finds one");
    }
    if (!exercise->replay) {
        Fault faults[SIM_FAULTS_MAX];
        const size_t count = sim_faults(exercise->faulty, faults);
        if (!failure->visited) {
            go_back_to(exercise, failure);
        }
        exercise->replay = replay_new(session, exercise->person, failure, faults, count, false);
    }
    if (!exercise->replay) {
        return problem_set(problem, "Stopped.");
    }
    const Difference *in_check = &replay_check(exercise->replay)->differences[pin];
    const Difference *in_all = &replay_whole(exercise->replay)->differences[pin];
    const char *label = exercise->circuit->pins[pin].label;
    action_add(exercise, TRAINEE_PROBING, 0, "%s watched: %s", label, phrase_of_difference(in_check, false).text);
    say(exercise, in_check->since == TIME_NEVER ? TONE_PLAIN : TONE_BAD, "", "%s: %s", label,
        phrase_of_difference(in_check, false).text);
    say(exercise, in_all->since == TIME_NEVER ? TONE_PLAIN : TONE_BAD, " ", "In the whole sequence: %s",
        phrase_of_difference(in_all, true).text);
    return true;
}

void play_statement(Exercise *exercise, const char *text, bool draw) {
    Problem problem;
    play_forget(exercise);
    exercise->typed = sequence_parse(exercise->session->board, "typed", text, &problem);
    if (!exercise->typed) {
        say(exercise, TONE_WARN, "", "%s", problem.text + (problem_line_in(&problem, "typed") ? problem.cause_at : 0));
        return;
    }
    const Step *step = exercise->typed->steps;
    for (size_t i = 0; exercise->typed->step_count && i < step->statement_count; i++) {
        const Statement *statement = &step->statements[i];
        if ((statement->kind == STATEMENT_REQUEST || statement_is_check(statement)) &&
            !has_instruments(exercise, &statement->request, &problem)) {
            say(exercise, TONE_WARN, "", "%s", problem.text);
            return;
        }
    }
    StepResult result = {0};
    if (exercise->typed->step_count) {
        exercise->by_hand = exercise->averaging = true;
        runner_aside(exercise->session->runner, exercise->typed, 0, &result);
        exercise->by_hand = exercise->averaging = false;
    }
    for (CheckResult *check = result.checks; check && check < result.checks + result.check_count; check++) {
        limit_model(exercise, check);
        say_reading(exercise, check);
        if (draw) {
            draw_waves(exercise, check);
        }
    }
    say(exercise, *result.remark ? TONE_WARN : TONE_PLAIN, "", "%s",
        *result.remark || result.check_count ? result.remark : "Done.");
    exercise->last = result;
    exercise->last_check = result.check_count - 1;
}
