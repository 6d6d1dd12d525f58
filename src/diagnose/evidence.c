/* Plays a sequence on faulty copies, and holds what they read against what the unit did. */
#include "probes/simulated/simulated.h"
#include "src/diagnose/misses.h"
#include "src/run/check_pins.h"

#include <math.h>
#include <stdlib.h>

/* A copy that takes so many times a healthy one's events is oscillating, or waiting in vain. */
enum { SLOW_FACTOR = 4, SLOW_ALLOWANCE = 200000, REFITS = 2 };
/* A part at ten times its value must still be timed. */
enum { PATIENCE_FOR_A_WRONG_TIME = 12 };
#define SETTLING US(50)

const Setup *evidence_setup(const Evidence *evidence, size_t move) {
    while (!evidence->plan->moves[move].request.setup) {
        move--;
    }
    return evidence->plan->moves[move].request.setup;
}

size_t lead_act(const Diagnosis *diagnosis) {
    size_t act = 0;
    while (diagnosis->lead->acts[act].move != diagnosis->lead_move) {
        act++;
    }
    return act;
}

static bool perform_on_copy(void *copy, const Request *request, Reading *reading) {
    probe_perform(copy, request, reading);
    return reading->status != READ_STOPPED && reading->status != READ_FAILED;
}

/* Hands and power-ups make no events, but cost about as much as this many. */
static double rewiring_work(const Diagnosis *diagnosis, Action action) {
    const double pins = diagnosis->circuit->pin_count;
    return action == ACTION_RESTART ? 12 * pins : action == ACTION_ARRANGE || action == ACTION_RESET ? 3 * pins : 40;
}

static void add_act(const Diagnosis *diagnosis, Evidence *evidence, size_t index) {
    const Move *move = &evidence->plan->moves[index];
    const Observation *seen = evidence->seen[index];
    const bool is_lead = evidence == diagnosis->lead && index == diagnosis->lead_move;
    const bool as_ranges = move->request.quantity == QUANTITY_DECODE && seen && seen->reading.status == READ_OK;
    const bool shortened = pattern_suits(&move->request) && seen && (!seen->failed || as_ranges);
    if (!move_is_request(move) || (move_is_long_check(move) && !shortened && !is_lead)) {
        return;
    }
    Act *act = APPEND(evidence->acts, evidence->act_count);
    *act = (Act){.move = index, .seen = seen};
    if (is_lead && diagnosis->pattern) {
        act->pattern = mem_copy(diagnosis->pattern, sizeof *act->pattern);
        act->seen_pattern = diagnosis->seen_pattern;
    } else if (shortened) {
        const Request *check = &move->request;
        const uint32_t address =
            as_ranges ? ranges_first_difference(check, check->awaited, seen->failed ? seen->reading.text : "")
                      : check->address;
        act->pattern = pattern_new(diagnosis->config.board, evidence_setup(evidence, index), check, address, true);
        act->seen_pattern = pattern_from_ranges(act->pattern, seen->reading.text);
    }
}

static bool play_healthy(const Diagnosis *diagnosis, const Evidence *evidence, Act *act, Probe *copy) {
    const Request *request = &evidence->plan->moves[act->move].request;
    const Sim *sim = simulated_sim(copy);
    const uint64_t events = sim_events(sim);
    const Time began = sim_now(sim);
    Reading reading = {0};
    if (act->pattern ? !pattern_play(act->pattern, perform_on_copy, copy, &act->healthy_pattern)
                     : !perform_on_copy(copy, request, &reading)) {
        return false;
    }
    /* A check may have rested on what a long one left in memory. */
    if (act->seen && !act->pattern && judge(evidence->plan->moves[act->move].statement, &reading) != VERDICT_PASS) {
        act->seen = NULL;
    }
    if (act->pattern && act->seen && !act->seen->failed) {
        act->seen_pattern = act->healthy_pattern;
    }
    act->healthy_value = reading.value;
    act->took = sim_now(sim) - began;
    act->work = (act > evidence->acts ? act[-1].work : 0) + (double)(sim_events(sim) - events) +
                rewiring_work(diagnosis, request->action) * (act->pattern ? (double)act->pattern->count : 1);
    return true;
}

/* From the checks among these moves. */
static void trace_checks(const Diagnosis *diagnosis, const Evidence *evidence, size_t first, size_t end,
                         const Paths *paths, Reach *reach) {
    Point *roots = NULL;
    size_t count = 0;
    for (const Act *act = evidence->acts; act < evidence->acts + evidence->act_count; act++) {
        Point own[CHECK_ROOTS_MAX];
        const bool is_lead = evidence == diagnosis->lead && act->move == diagnosis->lead_move;
        const bool counts = act->move >= first && act->move < end && (is_lead || (act->seen && !act->seen->failed));
        for (size_t i = counts ? check_roots(diagnosis->config.board, evidence_setup(evidence, act->move),
                                             &evidence->plan->moves[act->move].request, own)
                               : 0;
             i-- > 0;) {
            *APPEND(roots, count) = own[i];
        }
    }
    reach_trace(reach, paths, roots, count, NULL);
    free(roots);
}

/* The move of the last check that passed before the failed one, or SIZE_MAX. */
static size_t last_early_pass(const Diagnosis *diagnosis, const Evidence *evidence) {
    size_t move = evidence == diagnosis->lead ? diagnosis->lead_move : 0;
    while (move-- > 0 && (!evidence->seen[move] || evidence->seen[move]->failed)) {
    }
    return move;
}

/* A copy can take over wherever nothing outside the Sim is under way: no recording, and no tape. */
static size_t choose_resume(const Evidence *evidence, size_t lead) {
    size_t resume = 0;
    bool under_way = false;
    for (size_t i = 1;
         i <= lead && evidence->acts[lead].work - (resume ? evidence->acts[resume - 1].work : 0) > WORK_A_COPY; i++) {
        const Action before = evidence->plan->moves[evidence->acts[i - 1].move].request.action;
        under_way = before == ACTION_ARM || before == ACTION_PLAY || (under_way && before != ACTION_END_STEP);
        resume = under_way ? resume : i;
    }
    /* If the check itself is what costs, a late start saves little and loses much. */
    return resume && evidence->acts[resume - 1].work > WORK_A_COPY / 2 ? resume : 0;
}

/* The checks after the failed one tell more, for as long as they are cheap. */
static bool is_enough(const Diagnosis *diagnosis, const Evidence *evidence, const Act *act) {
    return evidence == diagnosis->lead && act->move >= diagnosis->lead_move &&
           (act->work - evidence->acts[lead_act(diagnosis)].work > WORK_A_COPY / 2 || diagnosis->pattern);
}

void evidence_prepare(const Diagnosis *diagnosis, Evidence *evidence, Probe *copy) {
    Sim *sim = simulated_sim(copy);
    sim_set_faults(sim, NULL, 0);
    simulated_load_by_cycles(copy, false);
    Influence *influence = NULL;
    const size_t early_pass = last_early_pass(diagnosis, evidence);
    bool going = true;
    for (size_t move = 0; going && move < evidence->end; move++) {
        const size_t before = evidence->act_count;
        add_act(diagnosis, evidence, move);
        if (evidence->act_count == before) {
            continue;
        }
        going = play_healthy(diagnosis, evidence, &evidence->acts[before], copy);
        influence = influence ? influence : influence_start(sim); /* A power-up's glitches would open every gate. */
        if (going && move == early_pass) {
            evidence->early_paths = paths_new(diagnosis->circuit, influence);
            trace_checks(diagnosis, evidence, 0, move + 1, evidence->early_paths, &evidence->early_reach);
        }
        if (going && is_enough(diagnosis, evidence, &evidence->acts[before])) {
            break;
        }
    }
    evidence->paths = paths_new(diagnosis->circuit, influence);
    influence_free(influence);
    const bool leads = evidence == diagnosis->lead;
    if (going && leads) {
        const size_t resume = choose_resume(evidence, lead_act(diagnosis));
        going = !resume || evidence_reach(diagnosis, evidence, resume, NULL, copy);
        evidence->snapshot = going && resume ? sim_clone(sim) : NULL;
        evidence->resume = resume;
    }
    if (!going) {
        evidence_unprepare(evidence);
        return;
    }
    trace_checks(diagnosis, evidence, leads ? diagnosis->lead_move : 0,
                 leads ? diagnosis->lead_move + 1 : evidence->end, evidence->paths, &evidence->reach);
    evidence->prepared = true;
}

void evidence_unprepare(Evidence *evidence) {
    for (size_t i = 0; i < evidence->act_count; i++) {
        free(evidence->acts[i].pattern);
    }
    free(evidence->acts);
    free(evidence->fits);
    paths_free(evidence->paths);
    reach_free(&evidence->reach);
    paths_free(evidence->early_paths);
    reach_free(&evidence->early_reach);
    sim_free(evidence->snapshot);
    *evidence =
        (Evidence){evidence->plan, evidence->seen, evidence->end, evidence->rough_work, .examined = evidence->examined};
}

static size_t first_act(const Evidence *evidence, size_t acts) {
    return acts >= evidence->resume ? evidence->resume : 0;
}

bool evidence_starts_late(const Evidence *evidence, size_t acts) {
    const size_t first = first_act(evidence, acts);
    return first && evidence->plan->moves[evidence->acts[first].move].request.action != ACTION_RESTART;
}

double evidence_work(const Diagnosis *diagnosis, const Evidence *evidence, size_t acts) {
    const size_t first = first_act(evidence, acts);
    return evidence->acts[acts - 1].work +
           (first ? rewiring_work(diagnosis, ACTION_RESTART) - evidence->acts[first - 1].work : 0);
}

static bool is_figure(const Request *check, const Reading *reading) {
    return quantity_unit(check->quantity) && reading->status == READ_OK && isfinite(reading->value);
}

/* A copy waits for a signal only a little longer than a healthy board did. */
static Request with_patience(const Evidence *evidence, const Act *act) {
    const Move *move = &evidence->plan->moves[act->move];
    Request request = move->request;
    const bool waits = move_is_check(move) && move->statement->limit.kind != LIMIT_STEADY &&
                       request.quantity != QUANTITY_LEVEL &&
                       (quantity_is_traced(request.quantity) || move->statement->limit.kind == LIMIT_CONTAINS);
    const bool mistimed = act->seen && act->seen->failed && is_figure(&request, &act->seen->reading);
    const Time patience = (mistimed ? act->took * PATIENCE_FOR_A_WRONG_TIME : act->took * 3 / 2) + US(100);
    if (waits && !request.longest_cycle && (!request.window || patience < request.window)) {
        request.window = patience;
    }
    return request;
}

static void begin(const Diagnosis *diagnosis, const Evidence *evidence, size_t acts, const Fault *fault, Probe *copy) {
    Sim *sim = simulated_sim(copy);
    Reading reading;
    simulated_load_by_cycles(copy, fault && diagnosis->is_real);
    if (first_act(evidence, acts)) {
        probe_perform(copy, &(Request){.action = ACTION_RELEASE}, &reading);
        probe_perform(copy, &(Request){.action = ACTION_END_STEP}, &reading);
        sim_copy(sim, evidence->snapshot);
        if (fault && sim_inject(sim, fault)) {
            sim_run(sim, SETTLING);
        }
    } else {
        sim_set_faults(sim, fault, fault ? 1 : 0);
    }
    simulated_limit_work(
        copy, fault ? (uint64_t)(SLOW_FACTOR * evidence_work(diagnosis, evidence, acts)) + SLOW_ALLOWANCE : 0);
}

bool evidence_reach(const Diagnosis *diagnosis, const Evidence *evidence, size_t acts, const Fault *fault,
                    Probe *copy) {
    begin(diagnosis, evidence, acts, fault, copy);
    bool going = true;
    for (size_t i = first_act(evidence, acts); going && i < acts; i++) {
        const Act *act = &evidence->acts[i];
        const Request request = with_patience(evidence, act);
        Reading reading;
        going = move_is_long_check(&evidence->plan->moves[act->move]) || perform_on_copy(copy, &request, &reading);
    }
    simulated_limit_work(copy, 0);
    return going;
}

static bool count_misses(const Diagnosis *diagnosis, const Evidence *evidence, const Fault *fault, Probe *copy,
                         Misses *misses, Reading *at_lead) {
    const bool leads = evidence == diagnosis->lead;
    const bool by_program = diagnosis->scenes[0].pins && diagnosis->scenes[0].running != NONE;
    const size_t manner = leads && lead_comes_and_goes(diagnosis) ? FLAKY : STEADY;
    begin(diagnosis, evidence, evidence->act_count, fault, copy);
    *misses = (Misses){0};
    bool going = true;
    size_t i = evidence->resume;
    for (; going && i < evidence->act_count &&
           misses->at_failed_check + misses->by_manner[manner] < (leads ? MISSES_ENOUGH : 1);
         i++) {
        const Act *act = &evidence->acts[i];
        const bool is_lead = leads && act->move == diagnosis->lead_move;
        const Request request = with_patience(evidence, act);
        PatternReading pattern;
        Reading reading = {0};
        going = act->pattern ? pattern_play(act->pattern, perform_on_copy, copy, &pattern)
                             : perform_on_copy(copy, &request, &reading);
        if (going && act->seen) {
            misses_add(misses, act->seen,
                       is_lead ? ROLE_FAILED_CHECK
                       : leads ? ROLE_FAILED_SEQUENCE
                               : ROLE_OTHER_SEQUENCE,
                       act->pattern
                           ? misses_of_pattern(diagnosis, act, &pattern)
                           : misses_of_check(&evidence->plan->moves[act->move], act->seen, &reading, by_program));
        }
        *at_lead = is_lead ? reading : *at_lead;
    }
    /* The rest was not played, since the steady fault is refuted. The flaky one has yet to explain it. */
    if (leads && i < evidence->act_count) {
        misses->by_manner[FLAKY] += 1 + MISS_UNLIKE;
    }
    simulated_limit_work(copy, 0);
    return going;
}

/* Times go with R and C in a straight line. False if the value has no bearing on the reading. */
static bool refit(const Diagnosis *diagnosis, Fault *fault, const Reading *reading) {
    const Request *check = &lead_check(diagnosis)->request;
    const Circuit *circuit = diagnosis->circuit;
    const Setup *setup = evidence_setup(diagnosis->lead, diagnosis->lead_move);
    if ((fault->kind != FAULT_VALUE && fault->kind != FAULT_SETTING && fault->kind != FAULT_RAIL) ||
        !is_figure(check, reading) || !is_figure(check, lead_reading(diagnosis))) {
        return false;
    }
    double figures[] = {diagnosis->lead->acts[lead_act(diagnosis)].healthy_value, reading->value,
                        lead_reading(diagnosis)->value};
    for (size_t i = 0; check->quantity == QUANTITY_FREQUENCY && i < COUNT(figures); i++) {
        figures[i] = 1 / figures[i];
    }
    const double right = fault->kind == FAULT_RAIL
                             ? circuit->nets[point_index(fault->a)].volts
                             : (fault->kind == FAULT_SETTING ? setup_position : setup_value)(setup, circuit, fault->a);
    const double value = right + (fault->value - right) * (figures[2] - figures[0]) / (figures[1] - figures[0]);
    const bool possible =
        isfinite(value) &&
        (fault->kind == FAULT_SETTING ? value >= 0 && value <= 1 : value / right > 1e-3 && value / right < 1e3);
    if (possible) {
        const double digit = fault->kind == FAULT_SETTING ? 0.001 : pow(10, floor(log10(fabs(value))) - 2);
        fault->value = round(value / digit) * digit;
    }
    return possible;
}

Fit evidence_fit(const Diagnosis *diagnosis, const Evidence *evidence, Fault *fault, Probe *copy) {
    Misses misses;
    Reading at_lead = {.status = READ_UNABLE};
    bool done = count_misses(diagnosis, evidence, fault, copy, &misses, &at_lead);
    for (int i = 0; done && i < REFITS && evidence == diagnosis->lead && refit(diagnosis, fault, &at_lead); i++) {
        done = count_misses(diagnosis, evidence, fault, copy, &misses, &at_lead);
    }
    Fit fit = {.differs_in_doubt = done && misses.differs_in_doubt};
    for (size_t manner = 0; manner < MANNERS; manner++) {
        fit.by_manner[manner] = done                        ? (float)misses_fit(&misses, manner)
                                : person_poll(copy->person) ? FIT_TOO_SLOW
                                                            : FIT_UNTRIED;
    }
    return fit;
}
