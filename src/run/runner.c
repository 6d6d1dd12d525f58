#include "src/run/runner.h"

#include "probes/operator/operator.h"
#include "probes/simulated/simulated.h"
#include "src/run/amendment.h"
#include "src/run/check.h"
#include "src/run/doubt/doubt.h"
#include "src/run/grouping.h"
#include "src/run/plan.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct Runner {
    RunnerConfig config;
    Setup user_setup;
    Probe *model;
    const Sequence *sequence; /* Whose steps before `next_step` have run; NULL if the boards are in no such state. */
    size_t next_step;
    Grouping grouping;
    Doubts *doubts; /* NULL with no unit. */
    RunObserver observer;
    struct Running {
        StepResult *result; /* NULL between steps. */
        const Plan *plan;
        size_t next; /* The first move whose check is yet to be made. */
    } running;
    uint64_t checked_at; /* The model's count of events, at the last check. */
    bool unit_powered;
    bool unit_loaded; /* A real unit has had the user's image since its last restart. */
};

static void *context_of(const Runner *runner) {
    return runner->config.person ? runner->config.person->context : NULL;
}

static bool unit_is_real(const Runner *runner) {
    return runner->config.unit && !bench_is_simulated(runner->config.unit);
}

static Request power_up(const Runner *runner) {
    return (Request){.action = ACTION_RESTART, .setup = runner_setup(runner), .image = runner->config.image};
}

static Setup setup_when_asked(const Runner *runner, const Asked *asked) {
    Setup setup = runner->user_setup;
    memcpy(setup.options, asked->options, sizeof setup.options);
    return setup;
}

static void amend_check(Runner *runner, const Asked *asked, const char *refusal, StepResult *result, size_t index) {
    const bool ended = result != runner->running.result;
    const Plan *plan = runner->running.plan;
    const Setup setup = !ended && plan->running_setup ? *plan->running_setup : setup_when_asked(runner, asked);
    Plan *own = ended ? plan_new(asked->sequence, &setup, runner->config.image) : NULL;
    const Column was = result->checks[index].board;
    amendment_judge(&runner->config, own ? own : plan, &setup, runner_model(runner), refusal, result, index);
    plan_free(own);
    if (was.verdict == VERDICT_PASS) {
        doubts_forget_passes(runner->doubts);
    }
    if (runner->observer.amend) {
        runner->observer.amend(runner->observer.context, result, index, was.shown, ended);
    }
    step_result_conclude(result);
    if (runner->config.on_amend) {
        runner->config.on_amend(context_of(runner), result, index);
    }
}

static Amended amend(void *context, const Asked *asked, const Reading *as_answered, const Reading *reading) {
    Runner *runner = context;
    StepResult *result = runner->running.result;
    if (!result || result->step != &asked->sequence->steps[asked->step]) {
        result = runner->config.result_of(context_of(runner), asked->sequence, asked->step);
    }
    for (size_t i = 0; result && i < result->check_count; i++) {
        if (result->checks[i].statement == asked->statement) {
            Reading before = result->checks[i].board.reading;
            trace_free(&before.trace);
            result->checks[i].board.reading = *reading;
            amend_check(runner, asked,
                        before.status == READ_UNABLE && as_answered->status != READ_UNABLE ? before.why : NULL, result,
                        i);
        }
    }
    const Request request = plan_request(asked->statement);
    const int shorts = request.quantity == QUANTITY_RESISTANCE
                           ? bench_amend_ohms(runner->config.unit, &request, runner_model(runner), as_answered, reading)
                           : 0;
    return shorts > 0 ? AMENDED_TO_SHORT : shorts < 0 ? AMENDED_FROM_SHORT : AMENDED_READING;
}

Runner *runner_new(const RunnerConfig *config, Problem *problem) {
    Runner *runner = mem_zeroed(1, sizeof *runner);
    runner->config = *config;
    runner->model = simulated_open(config->board, config->setup, NULL, 0, config->person);
    runner->user_setup = *runner_setup(runner);
    runner->doubts = config->unit ? doubts_new(config->unit, &runner->user_setup, config->person) : NULL;
    answers_serve(config->answers, config->unit, amend, runner);
    Request request = power_up(runner);
    request.setup = &runner->user_setup;
    Reading reading;
    probe_perform(runner->model, &request, &reading);
    if (reading.status != READ_OK) {
        problem_set(problem, "%s", reading.why);
        runner_free(runner);
        return NULL;
    }
    return runner;
}

void runner_free(Runner *runner) {
    if (runner) {
        doubts_free(runner->doubts);
        probe_close(runner->model);
        free(runner);
    }
}

const Sim *runner_model(const Runner *runner) {
    return simulated_sim(runner->model);
}

const Setup *runner_setup(const Runner *runner) {
    return sim_setup(runner_model(runner));
}

void runner_record(Runner *runner, SimObserver recorder, void *context) {
    sim_record(simulated_sim(runner->model), recorder, context);
}

void runner_observe(Runner *runner, RunObserver observer) {
    runner->observer = observer;
}

/* A real board's ROMs are taken to hold the user's image already. Its RAM is loaded when it is first needed. */
static void load_real_unit(Runner *runner, Reading *reading) {
    const Image *image = runner->config.image;
    Image in_ram = {0};
    for (size_t i = 0; image && i < image->count; i++) {
        const struct ImageBlock *block = &image->blocks[i];
        for (uint32_t offset = 0; offset < block->length; offset++) {
            image_add(&in_ram, block->address + offset, block->bytes + offset,
                      board_region_at(runner->config.board, &runner->user_setup, REGION_RAM, block->address + offset) !=
                          NULL);
        }
    }
    if (in_ram.count) {
        bench_perform(runner->config.unit, &(Request){.action = ACTION_LOAD, .image = &in_ram}, runner_model(runner),
                      reading);
    }
    image_free(&in_ram);
    runner->unit_loaded = true;
}

static void perform_on_unit(Runner *runner, const Request *request, Reading *reading) {
    memset(reading, 0, sizeof *reading);
    const Action action = request->action;
    if (!runner->unit_powered && action != ACTION_RESTART) {
        const Request restart = power_up(runner);
        bench_perform(runner->config.unit, &restart, runner_model(runner), reading);
    }
    runner->unit_powered = true;
    runner->unit_loaded &= action != ACTION_RESTART;
    if (unit_is_real(runner) && !runner->unit_loaded &&
        (action == ACTION_LOAD || action == ACTION_WRITE || action == ACTION_RESET)) {
        load_real_unit(runner, reading);
    }
    if (reading->status == READ_OK) {
        doubts_follow(runner->doubts, request);
        bench_perform(runner->config.unit, request, runner_model(runner), reading);
    }
    const bool changes_board = action != ACTION_MEASURE && action != ACTION_ARM && action != ACTION_WAIT &&
                               action != ACTION_END_STEP && action != ACTION_RESTART;
    if (runner->config.answers && changes_board &&
        bench_fit(runner->config.unit, request, runner_model(runner)) >= FIT_MOVE_CLIP) {
        answers_note_stimulus(runner->config.answers);
    }
}

/* What the operator says of it can be taken back. */
static void read_unit(void *context, const Move *move, Reading *reading) {
    Runner *runner = context;
    const StepResult *result = runner->running.result;
    Asked asked = {result->sequence, (size_t)(result->step - result->sequence->steps), move->statement, {0}};
    memcpy(asked.options, runner->user_setup.options, sizeof asked.options);
    answers_are_for(runner->config.answers, &asked);
    perform_on_unit(runner, &move->request, reading);
    answers_are_for(runner->config.answers, NULL);
}

static void note_check(StepResult *result, Verdict verdict, const char *remark) {
    if (remark[0] && (!result->remark[0] || result->stopped ||
                      (verdict_needs_attention(verdict) && !verdict_needs_attention(result->verdict)))) {
        snprintf(result->remark, sizeof result->remark, "%s", remark);
    }
    result->verdict = verdict_worse(verdict, result->verdict);
}

static void note(StepResult *result, Verdict verdict, const char *remark) {
    note_check(result, verdict, remark);
    result->besides_checks = verdict_worse(verdict, result->besides_checks);
}

static bool ends_the_step(const Reading *reading) {
    return reading->status == READ_FAILED || reading->status == READ_STOPPED;
}

/* A board that does not respond to a stimulus is left for the checks to find. */
static void note_stimulus(StepResult *result, const Move *move, const Reading *reading) {
    if (reading->status == READ_OK && move->request.action == ACTION_LOAD) {
        note(result, VERDICT_DONE, reading->why); /* The bytes that I/O hides. */
    } else if (reading->status == READ_UNABLE || ends_the_step(reading)) {
        Problem remark;
        problem_set(&remark, "%s%s%s", move->statement ? move->statement->text : "", move->statement ? ": " : "",
                    reading->why);
        result->stopped |= ends_the_step(reading);
        note(result, VERDICT_INCOMPLETE, remark.text);
    }
}

/* A check that is being caught up with still takes its time on a simulation. On a real board nobody is asked to make
 * it, but an instrument still reads a byte, which takes the bus and may clear a flag. */
static bool is_made_in_passing(const Runner *runner, const Request *check) {
    return !unit_is_real(runner) || (check->quantity == QUANTITY_BYTE &&
                                     bench_fit(runner->config.unit, check, runner_model(runner)) >= FIT_MOVE_CLIP);
}

static void stimulate(Runner *runner, const Move *move, StepResult *result) {
    Reading reading;
    probe_perform(runner->model, &move->request, &reading);
    trace_free(&reading.trace);
    const bool check = move_is_check(move);
    if (!check || ends_the_step(&reading)) {
        note_stimulus(result, move, &reading);
    }
    if (runner->config.unit && !result->stopped && (!check || is_made_in_passing(runner, &move->request))) {
        perform_on_unit(runner, &move->request, &reading);
        trace_free(&reading.trace);
        if (!check || ends_the_step(&reading)) {
            note_stimulus(result, move, &reading);
        }
    }
}

static void ask_to_do(const Runner *runner, const Statement *statement, StepResult *result) {
    if (unit_is_real(runner) && !bench_do(runner->config.unit, statement->instruction, runner_model(runner))) {
        Problem remark;
        problem_set(&remark, "not done: %s", statement->instruction);
        note(result, VERDICT_INCOMPLETE, remark.text);
    }
}

/* 1 if turning the pot clockwise raises the reading, -1 if it lowers it, and 0 if the model cannot tell. */
static int pot_slope(const Runner *runner, const Move *move) {
    double values[2] = {0, 0};
    Probe *trial = simulated_open(runner->config.board, NULL, NULL, 0, NULL);
    simulated_keep_traces(trial, false);
    for (size_t i = 0; i < COUNT(values); i++) {
        Reading reading;
        sim_copy(simulated_sim(trial), runner_model(runner));
        sim_nudge(simulated_sim(trial), move->statement->a, i ? 0.02 : -0.02);
        for (int repeat = 0; repeat < 2; repeat++) { /* The first may hold a pulse begun before the turn. */
            probe_perform(trial, &move->request, &reading);
        }
        values[i] = reading.value;
    }
    probe_close(trial);
    return (values[1] > values[0]) - (values[1] < values[0]);
}

/* Which way a real trimpot is wired is learned from the first turn, which is asked for clockwise. */
typedef struct {
    int slope; /* As pot_slope() gives it. */
    bool started;
    double value, uncertainty; /* The first reading. */
} FirstTurn;

static void learn_slope(FirstTurn *turn, const Reading *reading) {
    if (reading->status != READ_OK || turn->slope != 0) {
        return;
    }
    if (!turn->started) {
        *turn = (FirstTurn){.started = true, .value = reading->value, .uncertainty = reading->uncertainty};
    } else if (fabs(reading->value - turn->value) > reading->uncertainty + turn->uncertainty) {
        turn->slope = reading->value > turn->value ? 1 : -1;
    }
}

static void adjust(Runner *runner, const Move *move, CheckResult *check) {
    const Limit *limit = &move->statement->limit;
    Column *turned = check->board.present ? &check->board : &check->model;
    FirstTurn turn = {.slope = unit_is_real(runner) ? 0 : pot_slope(runner, move)};
    while (!ends_the_step(&turned->reading)) {
        const Reading *reading = &turned->reading;
        const int wanted =
            reading->status != READ_OK ? 0 : (reading->value < limit->low) - (reading->value > limit->high);
        if (unit_is_real(runner)) {
            learn_slope(&turn, reading);
        }
        const Adjustment adjustment = {check, move->statement->a, wanted * turn.slope, !unit_is_real(runner),
                                       .first_turn = turn.started && turn.slope == 0};
        Request nudge = {.action = ACTION_NUDGE, .part = move->statement->a};
        if (!runner->config.on_adjust(context_of(runner), &adjustment, &nudge.travel)) {
            break;
        }
        const Request *const requests[] = {&nudge, &move->request};
        for (size_t i = adjustment.simulated && nudge.travel != 0 ? 0 : 1; i < COUNT(requests); i++) {
            trace_free(&turned->reading.trace);
            if (unit_is_real(runner)) {
                read_unit(runner, move, &turned->reading);
            } else if (check->board.present) {
                perform_on_unit(runner, requests[i], &turned->reading);
            } else {
                probe_perform(runner->model, requests[i], &turned->reading);
            }
        }
        check_conclude(check, runner_model(runner));
    }
}

/* With no live meter, the owner may still trim a pot that the bench had them move, before it is judged. */
static void retrim(Runner *runner, const Move *move, CheckResult *check) {
    const bool missed = check->board.verdict == VERDICT_FAIL || check->board.verdict == VERDICT_INCONCLUSIVE;
    if (missed && bench_retrim(runner->config.unit, move->statement->a, &move->request)) {
        trace_free(&check->board.reading.trace);
        read_unit(runner, move, &check->board.reading);
        check_conclude(check, runner_model(runner));
    }
}

static void make_check(Runner *runner, const Plan *plan, const Move *move, StepResult *result) {
    CheckResult *check = APPEND(result->checks, result->check_count);
    check->statement = move->statement;
    check->model.present = true;
    check->board.present = runner->config.unit != NULL;
    probe_perform(runner->model, &move->request, &check->model.reading);
    check->work = sim_events(runner_model(runner)) - runner->checked_at;
    runner->checked_at += check->work;
    if (check->board.present && ends_the_step(&check->model.reading)) {
        reading_refuse(&check->board.reading, READ_STOPPED, "stopped");
    } else if (check->board.present && !grouping_take(&runner->grouping, move, &check->board.reading)) {
        read_unit(runner, move, &check->board.reading);
    }
    check_conclude(check, runner_model(runner));
    if (move->statement->kind == STATEMENT_ADJUST && runner->config.on_adjust) {
        adjust(runner, move, check);
    } else if (move->statement->kind == STATEMENT_ADJUST && unit_is_real(runner)) {
        retrim(runner, move, check);
    }
    Reading amended;
    if (answers_conclude(runner->config.answers, move->statement, &amended) && !ends_the_step(&check->board.reading)) {
        amendment_refuse_if_late(&runner->config, plan, &runner->user_setup, runner_model(runner), move->statement,
                                 &amended);
        trace_free(&check->board.reading.trace);
        check->board.reading = amended;
        check_conclude(check, runner_model(runner));
    }
    runner->running.next = (size_t)(move - plan->moves) + 1;
    const bool has_image = runner->config.image && runner->config.image->count;
    if (has_image && check->model.verdict == VERDICT_FAIL && limit_is_our_design(&move->statement->limit) &&
        !ends_the_step(&check->board.reading)) {
        check->verdict = check->board.verdict = VERDICT_SKIPPED;
        snprintf(check->remark, sizeof check->remark,
                 "a figure of our own, which does not hold with what --load put in");
        note(result, VERDICT_SKIPPED, check->remark);
    } else if (unit_is_real(runner)) {
        doubts_weigh(runner->doubts, plan, (size_t)(move - plan->moves), runner_setup(runner), check);
    }
    if (runner->observer.check) {
        runner->observer.check(runner->observer.context, check);
    }
    result->stopped = ends_the_step(&check->model.reading) || ends_the_step(&check->board.reading);
    note_check(result, check->verdict, result->stopped ? check->remark : "");
    if (runner->config.on_check) {
        runner->config.on_check(context_of(runner), check);
    }
}

static void play(Runner *runner, const Plan *plan, const PlannedStep *planned, bool catching_up, StepResult *result) {
    if (planned->overflowed) {
        note(result, VERDICT_INCOMPLETE, "too many wires, parts or trimpots are changed at once");
    }
    for (size_t i = planned->first; i < planned->end && !result->stopped; i++) {
        const Move *move = &plan->moves[i];
        if (!catching_up && move->statement && runner->config.on_statement) {
            runner->config.on_statement(context_of(runner), move->statement);
        }
        if (!person_poll(runner->config.person)) {
            result->stopped = true;
            note(result, VERDICT_INCOMPLETE, "stopped");
        } else if (move_is_check(move) && !catching_up) {
            if (unit_is_real(runner) && runner->unit_powered) {
                grouping_read_ahead(&runner->grouping, runner->config.unit, runner_model(runner), move,
                                    &plan->moves[planned->end], read_unit, runner);
            }
            make_check(runner, plan, move, result);
        } else if (move_is_request(move)) {
            stimulate(runner, move, result);
        } else if (!catching_up) {
            ask_to_do(runner, move->statement, result);
        }
    }
    grouping_free(&runner->grouping);
}

static void run_planned(Runner *runner, const Plan *plan, size_t index, StepResult *result) {
    const PlannedStep *planned = &plan->steps[index];
    if (planned->skipped) {
        note(result, VERDICT_SKIPPED,
             plan_why_skipped(runner->config.board->circuit, &runner->user_setup, planned).text);
        return;
    }
    play(runner, plan, planned, false, result);
    if (result->step->left_out) {
        note(result, result->check_count ? VERDICT_PARTIAL : VERDICT_INCOMPLETE, result->step->left_out);
    } else if (!result->check_count) {
        note(result, VERDICT_DONE, "");
    }
    if (result->stopped && runner->config.unit) {
        Reading reading;
        bench_perform(runner->config.unit, &(Request){.action = ACTION_END_STEP}, runner_model(runner), &reading);
        bench_perform(runner->config.unit, &(Request){.action = ACTION_RELEASE}, runner_model(runner), &reading);
    }
}

static void run_observed(Runner *runner, const Plan *plan, size_t index, bool aside, StepResult *result) {
    if (runner->observer.begin) {
        runner->observer.begin(runner->observer.context, result, aside);
    }
    run_planned(runner, plan, index, result);
    if (runner->observer.end) {
        runner->observer.end(runner->observer.context, result);
    }
}

static void begin_step(Runner *runner, const Plan *plan, size_t index, StepResult *result) {
    runner->running = (struct Running){result, plan, plan->steps[index].first};
    answers_forget_step(runner->config.answers, plan->sequence, index);
    answers_allow(runner->config.answers, true);
}

/* Unless its result is `kept`, there is nothing left to amend. */
static void end_step(Runner *runner, Plan *plan, size_t index, bool kept) {
    runner->running = (struct Running){0};
    answers_allow(runner->config.answers, false);
    if (kept) {
        answers_end_step(runner->config.answers);
    } else {
        answers_forget_step(runner->config.answers, plan->sequence, index);
    }
    plan_free(plan);
}

void runner_step(Runner *runner, const Sequence *sequence, size_t index, StepResult *result) {
    *result = (StepResult){.sequence = sequence, .step = &sequence->steps[index]};
    Plan *plan = plan_new(sequence, &runner->user_setup, runner->config.image);
    begin_step(runner, plan, index, result);
    if (!plan->steps[index].skipped) {
        const size_t first = runner->sequence == sequence && runner->next_step <= index ? runner->next_step : 0;
        for (size_t i = first; i < index; i++) {
            play(runner, plan, &plan->steps[i], true, result);
        }
        runner->sequence = sequence;
        runner->next_step = index + 1;
    } else if (index == 0) {
        runner->sequence = NULL;
    }
    run_observed(runner, plan, index, false, result);
    runner->sequence = result->stopped ? NULL : runner->sequence;
    end_step(runner, plan, index, runner->config.result_of != NULL);
}

void runner_aside(Runner *runner, const Sequence *sequence, size_t index, StepResult *result) {
    *result = (StepResult){.sequence = sequence, .step = &sequence->steps[index]};
    Plan *plan = plan_aside(sequence, index, runner_setup(runner), runner->config.image);
    for (size_t i = 0; i < plan->move_count; i++) {
        const Request *request = &plan->moves[i].request;
        const bool only_looks =
            request->action == ACTION_ARM ||
            (request->action == ACTION_MEASURE && request->point_count && request->quantity != QUANTITY_DECODE);
        runner->sequence = only_looks ? runner->sequence : NULL;
    }
    begin_step(runner, plan, index, result);
    run_observed(runner, plan, index, true, result);
    end_step(runner, plan, index, false);
}

size_t runner_questions_left(const Runner *runner) {
    const Plan *plan = runner->running.plan;
    size_t left = 0;
    for (size_t i = runner->running.next; plan && unit_is_real(runner) && i < plan->move_count; i++) {
        const Move *move = &plan->moves[i];
        const uint32_t fit =
            move_is_check(move) ? bench_fit(runner->config.unit, &move->request, runner_model(runner)) : FIT_NOT;
        if (fit != FIT_NOT && fit <= OPERATOR_FIT_IN_PLACE) {
            const size_t questions = move->request.quantity == QUANTITY_BITS ? move->request.point_count : 1;
            const size_t given = answers_given_so_far(runner->config.answers, move->statement);
            left += given < questions ? questions - given : i == runner->running.next;
        }
    }
    return left;
}

static void restart_both(Runner *runner, const Setup *setup) {
    const Request restart = {
        .action = ACTION_RESTART, .setup = setup, .image = runner->config.image, .forget_loads = true};
    Reading reading;
    probe_perform(runner->model, &restart, &reading);
    if (runner->config.unit) {
        perform_on_unit(runner, &restart, &reading);
    }
}

bool runner_rebuild(Runner *runner, const Setup *setup) {
    runner->sequence = NULL;
    restart_both(runner, setup);
    answers_allow(runner->config.answers, true);
    const bool done = !unit_is_real(runner) || bench_rebuild(runner->config.unit, runner_model(runner));
    answers_allow(runner->config.answers, false);
    if (!done) {
        restart_both(runner, &runner->user_setup);
        return false;
    }
    runner->user_setup = *setup;
    if (runner->doubts) {
        doubts_free(runner->doubts);
        runner->doubts = doubts_new(runner->config.unit, setup, runner->config.person);
    }
    return true;
}

void runner_request(Runner *runner, const Request *request, Reading *reading) {
    runner->sequence = NULL;
    if (runner->config.unit) {
        perform_on_unit(runner, request, reading);
    } else {
        probe_perform(runner->model, request, reading);
    }
}

bool runner_reach(Runner *runner, const Sequence *sequence, size_t moves, Problem *problem) {
    Plan *plan = plan_new(sequence, &runner->user_setup, runner->config.image);
    StepResult result = {0};
    runner->sequence = NULL;
    for (size_t i = 0; i < moves && i < plan->move_count; i++) {
        play(runner, plan, &(PlannedStep){.first = i, .end = i + !move_is_long_check(&plan->moves[i])}, true, &result);
    }
    plan_free(plan);
    return result.verdict != VERDICT_INCOMPLETE || problem_set(problem, "%s", result.remark);
}

void runner_both(Runner *runner, const Request *request, Reading *model, Reading *unit) {
    runner->sequence = NULL;
    probe_perform(runner->model, request, model);
    perform_on_unit(runner, request, unit);
}

void runner_let_go(Runner *runner) {
    const Request requests[] = {{.action = ACTION_END_STEP}, {.action = ACTION_RELEASE}};
    runner->sequence = NULL;
    for (size_t i = 0; i < COUNT(requests); i++) {
        Reading reading;
        probe_perform(runner->model, &requests[i], &reading);
        if (runner->config.unit && runner->unit_powered) {
            bench_perform(runner->config.unit, &requests[i], runner_model(runner), &reading);
        }
    }
}
