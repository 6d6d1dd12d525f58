/* Spends a budget of simulation where it matters most. After each round the belief is updated, and what has been
 * refuted makes way for the next. */
#include "src/diagnose/runs.h"

#include <math.h>
#include <stdlib.h>

enum { ROUNDS = 6 };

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
    Runs runs = runs_new(diagnosis, budget / (1 + RUNS_AT_LEAST));
    runs.may_prepare = true;
    bool going = true;
    note_paths_of_passes(diagnosis);
    belief_note_probings(diagnosis);
    belief_update(diagnosis);
    for (double spent = 0; going && spent < budget;) {
        runs_list(&runs, fmin(budget / ROUNDS, budget - spent));
        if (!runs.count || (spent > 0 && spent + runs.items[0].work > budget)) {
            break;
        }
        const ProgressRange range = {(size_t)spent, (size_t)fmin(spent + budget / ROUNDS, budget), (size_t)budget};
        going = workers_run_range(diagnosis->workers, "Simulating the likeliest faults", range, runs.count, runs_make,
                                  &runs);
        /* Updating the belief is work too. */
        spent += runs_take_in(&runs, diagnosis) + 50.0 * (double)diagnosis->hypothesis_count;
        note_paths_of_passes(diagnosis);
        belief_update(diagnosis);
    }
    free(runs.items);
    return going;
}
