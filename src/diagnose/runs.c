#include "src/diagnose/runs.h"

#include "probes/simulated/simulated.h"

#include <math.h>
#include <stdlib.h>

/* How much of a hypothesis's probability each kind of run puts at stake, against the failed sequence itself. */
static const double STAKE_IN_USE = 0.6, STAKE_OTHER_SCENE = 0.2, STAKE_PASS = 0.3, STAKE_PREPARE = 0.05;

Runs runs_new(const Diagnosis *diagnosis, double dearest) {
    Runs runs = {.diagnosis = diagnosis, .dearest = dearest};
    bool in_use[SCENES_MAX] = {true};
    for (size_t i = 0; i < diagnosis->probing_count; i++) {
        in_use[diagnosis->probings[i].test.scene] = true;
    }
    for (size_t i = 0; i < diagnosis->scene_count && !lead_is_metered(diagnosis); i++) {
        if (diagnosis->scenes[i].pins && !diagnosis->scenes[i].out_of_reach) {
            runs.scene_stakes[i] = in_use[i] ? STAKE_IN_USE : STAKE_OTHER_SCENE;
        }
    }
    return runs;
}

static bool offer(Runs *runs, Run run, double stake) {
    const bool affordable = run.work <= runs->dearest;
    run.worth = stake / run.work;
    if (affordable) {
        *APPEND(runs->items, runs->count) = run;
    }
    return affordable;
}

static void offer_for(Runs *runs, uint32_t index) {
    const Diagnosis *diagnosis = runs->diagnosis;
    const Hypothesis *hypothesis = &diagnosis->hypotheses[index];
    const double probability = hypothesis_probability(hypothesis) * hypothesis->trust;
    if (probability < ODDS_WORTH_SIMULATING / 10) {
        return;
    }
    if (hypothesis->fit.by_manner[STEADY] == FIT_UNTRIED &&
        offer(runs,
              (Run){RUN_LEAD, index, .work = evidence_work(diagnosis, diagnosis->lead, diagnosis->lead->act_count)},
              probability)) {
        return;
    }
    for (uint32_t i = 0; i < diagnosis->scene_count; i++) {
        if (runs->scene_stakes[i] > 0 && !hypothesis->looks[i] && !signal_high(hypothesis->too_slow, i)) {
            offer(runs, (Run){RUN_SCENE, index, i, .work = diagnosis->scenes[i].work},
                  probability * runs->scene_stakes[i]);
        }
    }
    for (uint32_t i = 0; i < diagnosis->evidence_count; i++) {
        const Evidence *evidence = diagnosis->evidence[i];
        if (evidence->fits && evidence->fits[index].by_manner[STEADY] == FIT_UNTRIED) {
            offer(runs, (Run){RUN_PASS, index, i, .work = evidence_work(diagnosis, evidence, evidence->act_count)},
                  probability * STAKE_PASS);
        }
    }
}

static int worthier_first(const void *a, const void *b) {
    const Run *x = a;
    const Run *y = b;
    if (x->worth != y->worth) {
        return x->worth < y->worth ? 1 : -1;
    }
    return x->hypothesis != y->hypothesis ? (x->hypothesis > y->hypothesis ? 1 : -1)
           : x->kind != y->kind           ? (x->kind == RUN_SCENE ? -1 : 1)
                                          : (x->index > y->index) - (x->index < y->index);
}

void runs_list(Runs *runs, double share) {
    const Diagnosis *diagnosis = runs->diagnosis;
    runs->count = 0;
    for (uint32_t i = 0; i < diagnosis->hypothesis_count; i++) {
        if (diagnosis->hypotheses[i].cause == CAUSE_FAULT) {
            offer_for(runs, i);
        }
    }
    /* A sequence that passed bears on every hypothesis, once a healthy copy has shown its paths. That costs about three
     * plays. */
    for (uint32_t i = 0; i < diagnosis->evidence_count && runs->may_prepare; i++) {
        const Evidence *evidence = diagnosis->evidence[i];
        if (!evidence->prepared && evidence->end > 0) {
            offer(
                runs,
                (Run){RUN_PREPARE, .index = i, .work = 3 * evidence->rough_work + 60.0 * diagnosis->circuit->pin_count},
                STAKE_PREPARE * (1 - diagnosis->best_likelihood));
        }
    }
    if (runs->count) {
        qsort(runs->items, runs->count, sizeof *runs->items, worthier_first);
    }
    size_t taken = 0;
    for (double work = 0;
         taken < runs->count && (work < share || taken < RUNS_AT_LEAST) &&
         runs->items[taken].worth * runs->items[taken].work >= ODDS_WORTH_SIMULATING * STAKE_OTHER_SCENE / 10;
         taken++) {
        work += runs->items[taken].work;
    }
    runs->count = taken;
    for (Run *run = runs->items; taken && run < runs->items + taken; run++) {
        run->fault = diagnosis->hypotheses[run->hypothesis].fault;
    }
}

void runs_make(void *context, size_t index, Probe *copy) {
    const Runs *runs = context;
    const Diagnosis *diagnosis = runs->diagnosis;
    Run *run = &runs->items[index];
    const uint64_t before = simulated_work(copy);
    switch (run->kind) {
    case RUN_LEAD: run->fit = evidence_fit(diagnosis, diagnosis->lead, &run->fault, copy); break;
    case RUN_SCENE: run->looks = scene_look(diagnosis, &diagnosis->scenes[run->index], &run->fault, copy); break;
    case RUN_PASS: run->fit = evidence_fit(diagnosis, diagnosis->evidence[run->index], &run->fault, copy); break;
    case RUN_PREPARE: evidence_prepare(diagnosis, diagnosis->evidence[run->index], copy); break;
    }
    run->done = person_poll(copy->person);
    /* A copy may stop early, or wait in vain. */
    run->work = fmax((double)(simulated_work(copy) - before) + 12.0 * diagnosis->circuit->pin_count,
                     run->kind == RUN_LEAD || run->kind == RUN_PASS ? run->work / 2 : run->work);
}

double runs_take_in(const Runs *runs, Diagnosis *diagnosis) {
    double work = 0;
    for (const Run *run = runs->items; run && run < runs->items + runs->count; run++) {
        Hypothesis *hypothesis = &diagnosis->hypotheses[run->hypothesis];
        work += run->work;
        if (!run->done) {
            free(run->looks);
        } else if (run->kind == RUN_LEAD) {
            hypothesis->fault = run->fault;
            hypothesis->fit = run->fit;
        } else if (run->kind == RUN_SCENE) {
            hypothesis->looks[run->index] = run->looks;
            hypothesis->too_slow |= (uint8_t)((run->looks == NULL) << run->index);
        } else if (run->kind == RUN_PASS) {
            diagnosis->evidence[run->index]->fits[run->hypothesis] = run->fit;
        }
    }
    return work;
}
