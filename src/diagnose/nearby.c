/* Faults on one net, or on one part, tend to do alike. So where the simulated ones fit a group of readings better than
 * their paths promised, or worse, the paths' word for the others is corrected in the same proportion. This is what
 * leads from a near miss to the fault itself, when only a few can be simulated or the fault is on no list. */
#include "src/diagnose/state.h"

#include <math.h>
#include <stdlib.h>

/* Over the simulated faults of one net or one part. */
typedef struct {
    double by_paths, by_simulation, best;
    double passes_reached; /* Weighted by `by_paths`. */
} Sums;

/* The index of a hypothesis's net among the Sums, and of its part. The last stay empty, and stand for none.
 */
static void find_sums(const Circuit *circuit, const Hypothesis *hypothesis, uint32_t *net, uint32_t *part) {
    const Fault *fault = &hypothesis->fault;
    const uint32_t none = circuit->net_count + circuit->part_count;
    const bool at_point = fault_is_at_point(fault);
    const bool of_track = at_point && (point_is_net(fault->a) || hypothesis->cause == CAUSE_NET_OTHER);
    *net = at_point ? circuit_point_net(circuit, fault->a) : NONE;
    *net = *net == NONE || circuit->nets[*net].net_class == CLASS_RAIL ? none : *net;
    *part = of_track || hypothesis->cause == CAUSE_ELSEWHERE ? none : circuit->net_count + fault_part(circuit, fault);
}

static void add_to(Sums *sums, const GroupFit *fit, double doubt, double weight) {
    sums->by_paths += weight * fit->by_paths;
    sums->by_simulation += weight * ((1 - doubt) * fit->by_simulation + doubt * fit->by_paths);
    sums->best = fmax(sums->best, fit->by_simulation);
}

/* A simulation foretells a fault's side effects, and the paths do not. So where the simulated faults have done better
 * than their paths, taken all together, the others are expected to do so too. They are also expected to explain the
 * failure as seldom, and the listed ones to be caught as often by the sequences that passed. */
static double corrected(const Hypothesis *hypothesis, size_t group, double by_paths, const Sums *all, const Sums *net,
                        const Sums *part) {
    const bool may_fall =
        group == GROUP_LEAD || (group == GROUP_PASSES && hypothesis->cause == CAUSE_FAULT && by_paths < 1);
    double usual = all->by_paths > 0 ? fmax(all->by_simulation / all->by_paths, may_fall ? NEARBY_LEAST : 1) : 1;
    /* One that fewer of those sequences reach has had fewer chances to be caught. */
    if (group == GROUP_PASSES && usual < 1) {
        usual = pow(usual, fmin(hypothesis->passes_reached * all->by_paths / all->passes_reached, 1));
    }
    const double own = by_paths * (hypothesis->cause == CAUSE_FAULT ? NEARBY_LISTED : NEARBY_OTHER);
    const double weight = fault_is_at_point(&hypothesis->fault) ? NEARBY_ON_PART : 1;
    const double ratio = (own * usual + net->by_simulation + weight * part->by_simulation) /
                         (own + net->by_paths + weight * part->by_paths);
    return fmin(by_paths * ratio, fmax(by_paths, all->best));
}

void nearby_correct(Diagnosis *diagnosis, size_t group, size_t manner, double doubt) {
    const Circuit *circuit = diagnosis->circuit;
    const uint32_t none = circuit->net_count + circuit->part_count;
    Hypothesis *const end = diagnosis->hypotheses + diagnosis->hypothesis_count;
    Sums *nearby = mem_zeroed((size_t)none + 1, sizeof *nearby);
    Sums all = {0};
    uint32_t net;
    uint32_t part;
    for (const Hypothesis *hypothesis = diagnosis->hypotheses; hypothesis < end; hypothesis++) {
        const GroupFit *fit = &hypothesis->groups[group][manner];
        if (fit->by_simulation >= 0) {
            find_sums(circuit, hypothesis, &net, &part);
            add_to(&nearby[net], fit, doubt, 1);
            add_to(&nearby[part], fit, doubt, 1);
            const double weight =
                hypothesis->prior * (group == GROUP_LEAD ? 1 : hypothesis->groups[GROUP_LEAD][manner].by_nearby);
            add_to(&all, fit, doubt, weight);
            all.passes_reached += weight * fit->by_paths * hypothesis->passes_reached;
        }
    }
    nearby[none] = (Sums){0};
    for (Hypothesis *hypothesis = diagnosis->hypotheses; hypothesis < end; hypothesis++) {
        GroupFit *fit = &hypothesis->groups[group][manner];
        find_sums(circuit, hypothesis, &net, &part);
        fit->by_nearby = corrected(hypothesis, group, fit->by_paths, &all, &nearby[net], &nearby[part]);
    }
    free(nearby);
}

void nearby_add_held_nets(Diagnosis *diagnosis) {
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
            const double share = ODDS_HOLDS_NET / part->pin_count * (part->type->memory.words ? ODDS_BEYOND_CELLS : 1);
            for (size_t manner = 0; manner < MANNERS; manner++) {
                diagnosis->hypotheses[diagnosis->other_at[facts->part]].by_readings[manner] +=
                    share * held->by_readings[manner];
            }
        }
    }
    free(shorts);
}
