/* Faults on one net, or on one part, tend to do alike. So where the simulated ones fit a clue better than their paths
 * promised, or worse, the paths' word for the others is corrected in the same proportion. This is what leads from a
 * near miss to the fault itself, when only a few can be simulated or the fault is on no list. */
#include "src/diagnose/state.h"

#include <math.h>
#include <stdlib.h>

/* Over the simulated faults of one net or one part. */
typedef struct {
    double by_paths, by_simulation, best;
} Kin;

/* The index of a hypothesis's net among the Kins, and of its part. The last Kin stays empty, and stands for none. */
static void find_kin(const Circuit *circuit, const Hypothesis *hypothesis, uint32_t *net, uint32_t *part) {
    const Fault *fault = &hypothesis->fault;
    const uint32_t none = circuit->net_count + circuit->part_count;
    const bool at_point = fault_is_at_point(fault);
    const bool of_track = at_point && (point_is_net(fault->a) || hypothesis->cause == CAUSE_NET_OTHER);
    *net = at_point ? circuit_point_net(circuit, fault->a) : NONE;
    *net = *net == NONE || circuit->nets[*net].net_class == CLASS_RAIL ? none : *net;
    *part = of_track || hypothesis->cause == CAUSE_ELSEWHERE ? none : circuit->net_count + fault_part(circuit, fault);
}

static void add_to(Kin *kin, const ClueFit *fit, double doubt, double weight) {
    kin->by_paths += weight * fit->by_paths;
    kin->by_simulation += weight * ((1 - doubt) * fit->by_simulation + doubt * fit->by_paths);
    kin->best = fmax(kin->best, fit->by_simulation);
}

/* A simulation foretells a fault's side effects, and the paths do not. So where the simulated faults have done better
 * than their paths, taken all together, the others are expected to do so too. They are also expected to explain the
 * failure as seldom, and the listed ones to be caught as often by the sequences that passed. */
static double corrected(const Hypothesis *hypothesis, size_t clue, double by_paths, const Kin *all, const Kin *net,
                        const Kin *part) {
    const bool may_fall =
        clue == CLUE_LEAD || (clue == CLUE_PASSES && hypothesis->cause == CAUSE_FAULT && by_paths < 1);
    const double usual = all->by_paths > 0 ? fmax(all->by_simulation / all->by_paths, may_fall ? KIN_LEAST : 1) : 1;
    const double own = by_paths * (hypothesis->cause == CAUSE_FAULT ? KIN_LISTED : KIN_OTHER);
    const double weight = fault_is_at_point(&hypothesis->fault) ? KIN_ON_PART : 1;
    const double ratio = (own * usual + net->by_simulation + weight * part->by_simulation) /
                         (own + net->by_paths + weight * part->by_paths);
    return fmin(by_paths * ratio, fmax(by_paths, all->best));
}

void kin_correct(Diagnosis *diagnosis, size_t clue, size_t manner, double doubt) {
    const Circuit *circuit = diagnosis->circuit;
    const uint32_t none = circuit->net_count + circuit->part_count;
    Hypothesis *const end = diagnosis->hypotheses + diagnosis->hypothesis_count;
    Kin *kins = mem_zeroed((size_t)none + 1, sizeof *kins);
    Kin all = {0};
    uint32_t net;
    uint32_t part;
    for (const Hypothesis *hypothesis = diagnosis->hypotheses; hypothesis < end; hypothesis++) {
        const ClueFit *fit = &hypothesis->clues[clue][manner];
        if (fit->by_simulation >= 0) {
            find_kin(circuit, hypothesis, &net, &part);
            add_to(&kins[net], fit, doubt, 1);
            add_to(&kins[part], fit, doubt, 1);
            add_to(&all, fit, doubt,
                   hypothesis->prior * (clue == CLUE_LEAD ? 1 : hypothesis->clues[CLUE_LEAD][manner].by_kin));
        }
    }
    kins[none] = (Kin){0};
    for (Hypothesis *hypothesis = diagnosis->hypotheses; hypothesis < end; hypothesis++) {
        ClueFit *fit = &hypothesis->clues[clue][manner];
        find_kin(circuit, hypothesis, &net, &part);
        fit->by_kin = corrected(hypothesis, clue, fit->by_paths, &all, &kins[net], &kins[part]);
    }
    free(kins);
}

void kin_add_held_nets(Diagnosis *diagnosis) {
    const Circuit *circuit = diagnosis->circuit;
    const Setup *setup = evidence_setup(diagnosis->lead, diagnosis->lead_move);
    const Hypothesis **shorts = mem_zeroed(circuit->net_count, sizeof(const Hypothesis *));
    Hypothesis *const end = diagnosis->hypotheses + diagnosis->hypothesis_count;
    for (const Hypothesis *hypothesis = diagnosis->hypotheses; hypothesis < end; hypothesis++) {
        const uint32_t net =
            hypothesis->fault.kind == FAULT_STUCK0 ? circuit_point_net(circuit, hypothesis->fault.a) : NONE;
        if (net != NONE && circuit->nets[net].net_class != CLASS_RAIL) {
            shorts[net] = hypothesis;
        }
    }
    for (uint32_t pin = 0; pin < circuit->pin_count; pin++) {
        const Pin *facts = &circuit->pins[pin];
        const Part *part = &circuit->parts[facts->part];
        const Hypothesis *held = facts->net == NONE ? NULL : shorts[facts->net];
        if (held && diagnosis->other_at[facts->part] != NONE && part_kind_is_chip(part->type->kind) &&
            setup_is_fitted(setup, circuit, facts->part)) {
            const double share = ODDS_HOLDS_NET / part->pin_count * (part->type->memory.words ? ODDS_HOLDS_NET : 1);
            for (size_t manner = 0; manner < MANNERS; manner++) {
                diagnosis->hypotheses[diagnosis->other_at[facts->part]].by_clues[manner] +=
                    share * held->by_clues[manner];
            }
        }
    }
    free(shorts);
}
