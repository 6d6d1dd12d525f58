/* A diagnosis from its first reading to its repair. */
#include "src/diagnose/state.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

/* Whoever has made this many tests deserves an answer, sure or not, unless only its proof is left to get. */
enum { PROBINGS_MAX = 40, RUNS_AFTER_A_FLAKY_REPAIR = 8 };
/* A proven track is measured further only while that says much about where it is broken. */
enum { LOCATING_PROBINGS_MAX = 4 };

Diagnosis *diagnosis_new(const DiagnosisConfig *config) {
    Diagnosis *diagnosis = mem_zeroed(1, sizeof *diagnosis);
    diagnosis->config = *config;
    diagnosis->circuit = config->board->circuit;
    diagnosis->workers = workers_new(config->board, config->setup, config->person, config->progress, 0);
    diagnosis->is_real = !bench_is_simulated(config->unit);
    diagnosis->standing_in = SIZE_MAX;
    return diagnosis;
}

static void forget_observation(Evidence *evidence, size_t move) {
    if (evidence->seen[move]) {
        free(evidence->seen[move]->symptom);
        free(evidence->seen[move]);
        evidence->seen[move] = NULL;
    }
}

static void forget_observations(Evidence *evidence) {
    for (size_t move = 0; move < evidence->end; move++) {
        forget_observation(evidence, move);
    }
    evidence->end = 0;
    evidence->rough_work = 0;
    evidence_unprepare(evidence);
}

/* What was worked out from the failure. The sequences that passed stay known. */
static void forget_thoughts(Diagnosis *diagnosis) {
    background_end(diagnosis);
    hypotheses_free(diagnosis);
    scenes_free(diagnosis);
    if (diagnosis->lead) {
        evidence_unprepare(diagnosis->lead);
    }
    free(diagnosis->pattern);
    diagnosis->pattern = NULL;
    diagnosis->probing_count = diagnosis->suspect_count = 0;
    diagnosis->repeated = diagnosis->thought = diagnosis->proven = false;
    diagnosis->standing_in = SIZE_MAX;
}

void diagnosis_free(Diagnosis *diagnosis) {
    if (!diagnosis) {
        return;
    }
    forget_thoughts(diagnosis);
    for (size_t i = 0; i < diagnosis->evidence_count; i++) {
        forget_observations(diagnosis->evidence[i]);
        free(diagnosis->evidence[i]->seen);
        plan_free(diagnosis->evidence[i]->plan);
        free(diagnosis->evidence[i]);
    }
    workers_free(diagnosis->workers);
    free(diagnosis->evidence);
    free(diagnosis->repairs);
    free(diagnosis->probings);
    free(diagnosis->suspects);
    free(diagnosis);
}

static Evidence *evidence_for(Diagnosis *diagnosis, const Sequence *sequence) {
    for (size_t i = 0; i < diagnosis->evidence_count; i++) {
        if (diagnosis->evidence[i]->plan->sequence == sequence) {
            return diagnosis->evidence[i];
        }
    }
    Evidence *evidence = mem_zeroed(1, sizeof *evidence);
    evidence->plan = plan_new(sequence, diagnosis->config.setup, diagnosis->config.image);
    evidence->seen = mem_zeroed(evidence->plan->move_count, sizeof(Observation *));
    diagnosis->evidence = mem_grow(diagnosis->evidence, diagnosis->evidence_count, sizeof(Evidence *));
    diagnosis->evidence[diagnosis->evidence_count++] = evidence;
    return evidence;
}

static void add_check(Diagnosis *diagnosis, const StepResult *result, const CheckResult *check, size_t move) {
    Evidence *evidence = evidence_for(diagnosis, result->sequence);
    const bool doubted = check->doubt.kind != DOUBT_NONE;
    const bool failed =
        check->board.verdict == VERDICT_FAIL || (check->board.verdict == VERDICT_INCONCLUSIVE && doubted);
    if (evidence->seen[move] || (!failed && check->board.verdict != VERDICT_PASS)) {
        return;
    }
    evidence_unprepare(evidence);
    evidence->seen[move] = mem_copy(
        &(Observation){.failed = failed, .doubted = doubted, .reading = check->board.reading}, sizeof(Observation));
    evidence->seen[move]->reading.trace = (Trace){0};
    evidence->end = move < evidence->end ? evidence->end : move + 1;
    evidence->rough_work += move_is_long_check(&evidence->plan->moves[move]) ? 0 : (double)check->work;
    const Statement *statement = check->statement;
    if (check->board.verdict == VERDICT_FAIL) {
        evidence->seen[move]->symptom =
            mem_printf("In %s, \"%s\": %s%s %s should be %s, and is %s.", result->sequence->name, result->step->title,
                       statement->label, check->inferred ? " (inferred)" : "", request_noun(&statement->request),
                       statement->limit.text, check->board.shown);
    }
    if (check->board.verdict == VERDICT_FAIL && !diagnosis->lead) {
        diagnosis->lead = evidence;
        diagnosis->lead_move = move;
    }
}

void diagnosis_add(Diagnosis *diagnosis, const StepResult *result) {
    background_end(diagnosis);
    for (const CheckResult *check = result->checks; check && check < result->checks + result->check_count; check++) {
        const Plan *plan = evidence_for(diagnosis, result->sequence)->plan;
        const PlannedStep *planned = &plan->steps[result->step - result->sequence->steps];
        for (size_t move = planned->first; move < planned->end && check->model.verdict == VERDICT_PASS; move++) {
            if (plan->moves[move].statement == check->statement) {
                add_check(diagnosis, result, check, move);
            }
        }
    }
}

/* After a slip, the step's next failure, if it has one, takes its place. */
static bool confirm_failure(Diagnosis *diagnosis, Problem *slip, Problem *problem) {
    while (diagnosis->lead && !diagnosis->repeated) {
        if (!repeat_first(diagnosis, problem)) {
            return false;
        }
        if (!repeat_shows_a_slip(diagnosis)) {
            break;
        }
        problem_set(slip, "%s It then passed %u times, so that was a slip, or a fault that seldom comes.",
                    diagnosis_symptom(diagnosis), diagnosis->repeats.runs - diagnosis->repeats.failures);
        Evidence *evidence = diagnosis->lead;
        forget_observation(evidence, diagnosis->lead_move);
        forget_thoughts(diagnosis);
        diagnosis->lead = NULL;
        for (size_t move = diagnosis->lead_move; move < evidence->end && !diagnosis->lead; move++) {
            if (evidence->seen[move] && evidence->seen[move]->symptom) {
                diagnosis->lead = evidence;
                diagnosis->lead_move = move;
            }
        }
    }
    return true;
}

static Verdict examine_step(Diagnosis *diagnosis, const Sequence *sequence, size_t step, bool *stopped, Problem *why) {
    StepResult result;
    runner_step(diagnosis->config.runner, sequence, step, &result);
    diagnosis_add(diagnosis, &result);
    Verdict verdict = result.verdict;
    *stopped = result.stopped;
    problem_set(why, "%s, \"%s\": %s%s%s", sequence->name, result.step->title, verdict_name(verdict),
                result.remark[0] ? ": " : "", result.remark);
    for (const CheckResult *check = result.checks;
         verdict == VERDICT_INCONCLUSIVE && check < result.checks + result.check_count; check++) {
        if (check->verdict == VERDICT_INCONCLUSIVE && check->doubt.kind != DOUBT_NONE) {
            problem_set(why, "%s. Your board may be wired differently here: %s", why->text, check->remark);
            break;
        }
    }
    step_result_free(&result);
    if (diagnosis->lead && !*stopped) {
        *stopped = !confirm_failure(diagnosis, why, why);
        verdict = diagnosis->lead ? verdict : VERDICT_INCONCLUSIVE;
    }
    return verdict;
}

Verdict diagnosis_examine(Diagnosis *diagnosis, const Sequences *sequences, Problem *problem) {
    background_end(diagnosis);
    Verdict worst = diagnosis->worst;
    *problem = diagnosis->worst_why;
    bool stopped = false;
    for (size_t i = 0; !stopped && !diagnosis->lead && i < sequences->count; i++) {
        const Sequence *sequence = sequences->items[i];
        Evidence *evidence = evidence_for(diagnosis, sequence);
        for (size_t step = 0; !evidence->examined && !stopped && !diagnosis->lead && step < sequence->step_count;
             step++) {
            Problem why;
            const Verdict verdict = examine_step(diagnosis, sequence, step, &stopped, &why);
            *problem = verdict_outweighs(verdict, worst) || stopped ? why : *problem;
            worst = verdict_worse(verdict, worst);
        }
        if (!stopped && !diagnosis->lead) {
            evidence->examined = true;
            diagnosis->worst = worst;
            diagnosis->worst_why = *problem;
        }
    }
    return worst;
}

static void prepare_lead(void *context, size_t index, Probe *copy) {
    Diagnosis *diagnosis = context;
    (void)index;
    evidence_prepare(diagnosis, diagnosis->lead, copy);
}

static void prepare_scene(void *context, size_t index, Probe *copy) {
    Diagnosis *diagnosis = context;
    if (!diagnosis->scenes[index].pins) {
        scene_prepare(diagnosis, &diagnosis->scenes[index], copy);
    }
}

static bool prepare(Diagnosis *diagnosis) {
    const char *what = "Running the healthy model";
    if (diagnosis->hypotheses) {
        return true;
    }
    scenes_free(diagnosis);
    evidence_unprepare(diagnosis->lead);
    if (!workers_run(diagnosis->workers, what, 1, prepare_lead, diagnosis) || !diagnosis->lead->prepared) {
        return false;
    }
    scenes_plan(diagnosis);
    if (!workers_run(diagnosis->workers, what, diagnosis->scene_count, prepare_scene, diagnosis)) {
        return false;
    }
    scenes_plan_for_program(diagnosis);
    if (!workers_run(diagnosis->workers, what, diagnosis->scene_count, prepare_scene, diagnosis)) {
        return false;
    }
    hypotheses_list(diagnosis);
    return true;
}

/* Memory chips often fail several at once. If no one fault has been found to spoil just these bits, one of them is
 * worked from, and the others are left for after its repair. */
static void narrow_to_one_bit(Diagnosis *diagnosis) {
    const uint8_t others = diagnosis->bits & (uint8_t)(diagnosis->bits - 1);
    bool explained = !diagnosis->pattern || !others || diagnosis->bits == UINT8_MAX || diagnosis->probing_count == 0;
    for (size_t i = 0; !explained && i < diagnosis->hypothesis_count; i++) {
        explained = diagnosis->hypotheses[i].fit.by_manner[FLAKY] > odds_of_misses(MISS_UNLIKE);
    }
    if (!explained) {
        diagnosis->pattern->ignored = diagnosis->lead->acts[lead_act(diagnosis)].pattern->ignored = others;
        diagnosis->bits &= (uint8_t)~others;
        hypotheses_free(diagnosis);
        hypotheses_list(diagnosis);
    }
}

/* The healthy runs come out of the first advice's time. That of the failed sequence keeps only one core busy. */
static double budget_for_advice(const Diagnosis *diagnosis) {
    double left = WORK_FIRST_ADVICE - 3 * diagnosis->lead->acts[diagnosis->lead->act_count - 1].work;
    for (size_t i = 0; i < diagnosis->scene_count; i++) {
        left -= diagnosis->scenes[i].preparing;
    }
    return diagnosis->thought ? WORK_LATER_ADVICE : fmax(left, WORK_FIRST_ADVICE / 2);
}

static size_t count_since_proof(const Diagnosis *diagnosis) {
    size_t count = 0;
    while (count < diagnosis->probing_count && diagnosis->probings[diagnosis->probing_count - 1 - count].after_proof) {
        count++;
    }
    return count;
}

/* Finding the chip that does a job may take a test on each of many. */
static bool has_had_enough(const Diagnosis *diagnosis) {
    size_t count = 0;
    for (size_t i = 0; i < diagnosis->probing_count; i++) {
        count += !diagnosis->probings[i].seeks_job;
    }
    return count >= PROBINGS_MAX;
}

static bool advise(Diagnosis *diagnosis, const Test *test) {
    diagnosis->advice = words_for_test(diagnosis, test);
    return true;
}

static bool choose_advice(Diagnosis *diagnosis, const Proof *proof) {
    const Probing *last = diagnosis->probing_count ? &diagnosis->probings[diagnosis->probing_count - 1] : NULL;
    if (diagnosis->proven) {
        const bool vague =
            diagnosis->best->fault.kind == FAULT_CUT && hypothesis_probability(diagnosis->best) < ODDS_SEEK_PROOF;
        return vague && count_since_proof(diagnosis) < LOCATING_PROBINGS_MAX &&
               advice_choose(diagnosis, &diagnosis->advice, true);
    }
    const bool enough = has_had_enough(diagnosis);
    if (last && last->surprising && !enough) {
        return advise(diagnosis, &last->test);
    }
    if (proof->has_next && diagnosis->best_likelihood >= ODDS_SEEK_PROOF) {
        return advise(diagnosis, &proof->next);
    }
    if (enough) {
        return false;
    }
    return advice_choose(diagnosis, &diagnosis->advice, false) ||
           (proof->has_next && diagnosis->best_likelihood >= 1 - ODDS_SEEK_PROOF && advise(diagnosis, &proof->next));
}

DiagnosisState diagnosis_think(Diagnosis *diagnosis) {
    background_end(diagnosis);
    Problem slip = {.text = "No measurement has failed, so there is no suspect."};
    Problem problem = {.text = "Stopped before the end."};
    const bool confirmed = confirm_failure(diagnosis, &slip, &problem);
    if (confirmed && !diagnosis->lead) {
        snprintf(diagnosis->conclusion, sizeof diagnosis->conclusion, "%s", slip.text);
        return DIAGNOSIS_HEALTHY;
    }
    snprintf(diagnosis->conclusion, sizeof diagnosis->conclusion, "%s",
             confirmed ? "Stopped before the end." : problem.text);
    if (!confirmed || !prepare(diagnosis)) {
        return DIAGNOSIS_STOPPED;
    }
    repeat_note_probings(diagnosis);
    narrow_to_one_bit(diagnosis);
    if (!simulation_refine(diagnosis, budget_for_advice(diagnosis))) {
        return DIAGNOSIS_STOPPED;
    }
    diagnosis->thought = true;
    const Proof proof = proof_of_best(diagnosis);
    diagnosis->proven = proof.complete && diagnosis->best_likelihood >= ODDS_FOUND;
    if (choose_advice(diagnosis, &proof)) {
        diagnosis->advice.after_proof = diagnosis->proven;
        background_begin(diagnosis);
        return DIAGNOSIS_ADVISING;
    }
    if (diagnosis->proven) {
        diagnosis->suspects[0] = belief_suspect(diagnosis, diagnosis->best, diagnosis->best_likelihood);
        diagnosis->suspect_count = 1;
        if (diagnosis->best->cause == CAUSE_NET_OTHER && !diagnosis->suspects[0].kind_known &&
            !point_is_net(proof.cut_off)) {
            fault_make_cut(diagnosis->circuit, &proof.cut_off, 1, &diagnosis->suspects[0].fault);
        }
    }
    words_conclude(diagnosis, &proof);
    return diagnosis->proven ? DIAGNOSIS_FOUND : DIAGNOSIS_TRACED;
}

MendResult diagnosis_mend(Diagnosis *diagnosis, Problem *problem) {
    if (!diagnosis->suspect_count) {
        problem_set(problem, "there is no suspect to mend");
        return MEND_NOT_DONE;
    }
    const Handwork work = fault_repair(diagnosis->circuit, &diagnosis->suspects[0].fault);
    Reading model;
    Reading unit;
    diagnosis->standing_in = SIZE_MAX;
    if (!unit_perform(diagnosis, &(Request){.action = ACTION_WORK, .work = work}, &model, &unit, problem)) {
        return MEND_NOT_DONE;
    }
    if (unit.status != READ_OK) {
        problem_set(problem, "the repair was not made");
        return MEND_NOT_DONE;
    }
    *APPEND(diagnosis->repairs, diagnosis->repair_count) = work;
    Repeats repeats = {0};
    if (!repeat_check(diagnosis, lead_comes_and_goes(diagnosis) ? RUNS_AFTER_A_FLAKY_REPAIR : 1, &repeats, problem)) {
        return MEND_NOT_DONE;
    }
    /* A guess that changed nothing leaves every reading true. A proven fault that has gone does not. */
    if (repeats.failures > 0 && !diagnosis->proven) {
        return MEND_STILL_FAILS;
    }
    forget_thoughts(diagnosis);
    forget_observations(diagnosis->lead);
    diagnosis->lead = NULL;
    return MEND_CHANGED;
}

const Probing *diagnosis_advice(const Diagnosis *diagnosis) {
    return &diagnosis->advice;
}

const Suspect *diagnosis_suspects(const Diagnosis *diagnosis, size_t *count) {
    *count = diagnosis->suspect_count;
    return diagnosis->suspects;
}

Repeats diagnosis_repeats(const Diagnosis *diagnosis) {
    return diagnosis->lead ? diagnosis->repeats : (Repeats){0};
}

const char *diagnosis_symptom(const Diagnosis *diagnosis) {
    return diagnosis->lead ? diagnosis->lead->seen[diagnosis->lead_move]->symptom : "";
}

const char *diagnosis_conclusion(const Diagnosis *diagnosis) {
    return diagnosis->conclusion;
}
