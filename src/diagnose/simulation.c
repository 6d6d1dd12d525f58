/* Spends a budget of simulation where it matters most. Each round takes the jobs with the most probability at stake for
 * their work; then the belief is updated, and what has been refuted makes way for the next. */
#include "probes/simulated/simulated.h"
#include "src/diagnose/state.h"

#include <math.h>
#include <stdlib.h>

/* A round has at least two jobs, to keep two cores busy. */
enum { ROUNDS = 6, JOBS_A_ROUND = 2 };
/* How much of a hypothesis's probability each kind of job puts at stake, against the failed sequence itself. */
static const double STAKE_IN_USE = 0.6, STAKE_OTHER_SCENE = 0.2, STAKE_PASS = 0.3;

typedef enum { JOB_LEAD, JOB_SCENE, JOB_PASS, JOB_PREPARE } JobKind;

typedef struct {
    JobKind kind;
    uint32_t hypothesis, index; /* Of a scene, or of the evidence. */
    double work, worth;
} Job;

typedef struct {
    Diagnosis *diagnosis;
    Job *items;
    size_t count;
    double budget;
} Jobs;

static bool offer(Jobs *jobs, Job job, double stake) {
    const bool affordable = job.work <= jobs->budget / (2 * JOBS_A_ROUND);
    job.worth = stake / job.work;
    if (affordable) {
        *APPEND(jobs->items, jobs->count) = job;
    }
    return affordable;
}

static void offer_for(Jobs *jobs, uint32_t index, const bool *in_use) {
    const Diagnosis *diagnosis = jobs->diagnosis;
    const Hypothesis *hypothesis = &diagnosis->hypotheses[index];
    const double probability = hypothesis_probability(hypothesis) * hypothesis->trust;
    if (probability < ODDS_WORTH_SIMULATING / 10) {
        return;
    }
    if (hypothesis->fit.by_manner[STEADY] == FIT_UNTRIED &&
        offer(jobs,
              (Job){JOB_LEAD, index, .work = evidence_work(diagnosis, diagnosis->lead, diagnosis->lead->act_count)},
              probability)) {
        return;
    }
    for (uint32_t i = 0; i < diagnosis->scene_count; i++) {
        const Scene *scene = &diagnosis->scenes[i];
        if (scene->pins && !scene->out_of_reach && !hypothesis->looks[i] && !signal_high(hypothesis->too_slow, i) &&
            !lead_is_metered(diagnosis)) {
            offer(jobs, (Job){JOB_SCENE, index, i, .work = scene->work},
                  probability * (in_use[i] ? STAKE_IN_USE : STAKE_OTHER_SCENE));
        }
    }
    for (uint32_t i = 0; i < diagnosis->evidence_count; i++) {
        const Evidence *evidence = diagnosis->evidence[i];
        if (evidence->fits && evidence->fits[index].by_manner[STEADY] == FIT_UNTRIED) {
            offer(jobs, (Job){JOB_PASS, index, i, .work = evidence_work(diagnosis, evidence, evidence->act_count)},
                  probability * STAKE_PASS);
        }
    }
}

static int worthier_first(const void *a, const void *b) {
    const Job *x = a;
    const Job *y = b;
    if (x->worth != y->worth) {
        return x->worth < y->worth ? 1 : -1;
    }
    return x->hypothesis != y->hypothesis ? (x->hypothesis > y->hypothesis ? 1 : -1)
           : x->kind != y->kind           ? (x->kind == JOB_SCENE ? -1 : 1)
                                          : (x->index > y->index) - (x->index < y->index);
}

static void list_jobs(Jobs *jobs, double share) {
    const Diagnosis *diagnosis = jobs->diagnosis;
    bool in_use[SCENES_MAX] = {true};
    for (size_t i = 0; i < diagnosis->probing_count; i++) {
        const Probing *probing = &diagnosis->probings[i];
        in_use[probing->test.scene] = true;
    }
    jobs->count = 0;
    for (uint32_t i = 0; i < diagnosis->hypothesis_count; i++) {
        if (diagnosis->hypotheses[i].cause == CAUSE_FAULT) {
            offer_for(jobs, i, in_use);
        }
    }
    /* A sequence that passed bears on every hypothesis, once a healthy copy has shown its paths. That costs about three
     * plays. */
    for (uint32_t i = 0; i < diagnosis->evidence_count; i++) {
        const Evidence *evidence = diagnosis->evidence[i];
        if (!evidence->prepared && evidence->end > 0) {
            offer(
                jobs,
                (Job){JOB_PREPARE, .index = i, .work = 3 * evidence->rough_work + 60.0 * diagnosis->circuit->pin_count},
                STAKE_PASS * (1 - diagnosis->best_likelihood) / ROUNDS);
        }
    }
    if (jobs->count) {
        qsort(jobs->items, jobs->count, sizeof *jobs->items, worthier_first);
    }
    size_t taken = 0;
    for (double work = 0;
         taken < jobs->count && (work < share || taken < JOBS_A_ROUND) &&
         jobs->items[taken].worth * jobs->items[taken].work >= ODDS_WORTH_SIMULATING * STAKE_OTHER_SCENE / 10;
         taken++) {
        work += jobs->items[taken].work;
    }
    jobs->count = taken;
}

static void run_job(void *context, size_t index, Probe *copy) {
    const Jobs *jobs = context;
    Diagnosis *diagnosis = jobs->diagnosis;
    Job *job = &jobs->items[index];
    Hypothesis *hypothesis = &diagnosis->hypotheses[job->hypothesis];
    Fault fault = hypothesis->fault;
    const uint64_t before = simulated_work(copy);
    switch (job->kind) {
    case JOB_LEAD: hypothesis->fit = evidence_fit(diagnosis, diagnosis->lead, &hypothesis->fault, copy); break;
    case JOB_SCENE:
        hypothesis->looks[job->index] = scene_look(diagnosis, &diagnosis->scenes[job->index], &fault, copy);
        break;
    case JOB_PASS:
        diagnosis->evidence[job->index]->fits[job->hypothesis] =
            evidence_fit(diagnosis, diagnosis->evidence[job->index], &fault, copy);
        break;
    case JOB_PREPARE: evidence_prepare(diagnosis, diagnosis->evidence[job->index], copy); break;
    }
    /* A copy may stop early, or wait in vain. */
    job->work = fmax((double)(simulated_work(copy) - before) + 12.0 * diagnosis->circuit->pin_count,
                     job->kind == JOB_LEAD || job->kind == JOB_PASS ? job->work / 2 : job->work);
}

static void note_paths_of_passes(Diagnosis *diagnosis) {
    for (size_t i = 0; i < diagnosis->evidence_count; i++) {
        Evidence *evidence = diagnosis->evidence[i];
        if (!evidence->prepared || evidence->fits || evidence == diagnosis->lead) {
            continue;
        }
        evidence->fits = mem_zeroed(diagnosis->hypothesis_count, sizeof *evidence->fits);
        for (size_t h = 0; h < diagnosis->hypothesis_count; h++) {
            const Hypothesis *hypothesis = &diagnosis->hypotheses[h];
            const bool on_a_path =
                hypothesis->cause != CAUSE_ELSEWHERE && reach_would_show(&evidence->reach, &hypothesis->fault);
            evidence->fits[h].by_manner[STEADY] = on_a_path ? FIT_UNTRIED : FIT_OFF_THE_PATHS;
        }
    }
}

bool simulation_refine(Diagnosis *diagnosis, double budget) {
    Jobs jobs = {.diagnosis = diagnosis, .budget = budget};
    bool going = true;
    note_paths_of_passes(diagnosis);
    belief_note_probings(diagnosis);
    belief_update(diagnosis);
    for (double spent = 0; going && spent < budget;) {
        list_jobs(&jobs, fmin(budget / ROUNDS, budget - spent));
        if (!jobs.count) {
            break;
        }
        const ProgressRange range = {(size_t)spent, (size_t)fmin(spent + budget / ROUNDS, budget), (size_t)budget};
        going =
            workers_run_range(diagnosis->workers, "Simulating the likeliest faults", range, jobs.count, run_job, &jobs);
        for (const Job *job = jobs.items; job < jobs.items + jobs.count; job++) {
            Hypothesis *hypothesis = &diagnosis->hypotheses[job->hypothesis];
            spent += job->work;
            if (going && job->kind == JOB_SCENE && !hypothesis->looks[job->index]) {
                hypothesis->too_slow |= (uint8_t)(1U << job->index);
            }
        }
        /* Updating the belief is work too. */
        spent += (double)diagnosis->hypothesis_count * 20;
        note_paths_of_passes(diagnosis);
        belief_update(diagnosis);
    }
    free(jobs.items);
    return going;
}
