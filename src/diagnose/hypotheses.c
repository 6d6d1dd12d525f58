/* What may be wrong: the listed faults, cells at the address that failed, and every part and net in some other way. */
#include "emu/circuit/fault_list.h"
#include "src/diagnose/state.h"

#include <stdlib.h>
#include <string.h>

static void add(Diagnosis *diagnosis, Cause cause, Fault fault) {
    *APPEND(diagnosis->hypotheses, diagnosis->hypothesis_count) =
        (Hypothesis){.cause = cause, .fault = fault, .fit.by_manner = {FIT_UNTRIED, FIT_UNTRIED}};
}

/* The list only samples each memory. A chip that answers at the failed address gets cells there in place of the
 * samples. */
static void add_cells(Diagnosis *diagnosis, bool *answers) {
    BitPlace places[8];
    const Quantity quantity = lead_check(diagnosis)->request.quantity;
    if (!quantity_uses_bus(quantity) || quantity == QUANTITY_DECODE || !diagnosis->scenes[0].sim) {
        return;
    }
    Placer *placer = placer_of(diagnosis->scenes[0].sim);
    const bool found = placer_find(placer, diagnosis->address, places);
    placer_free(placer);
    for (uint32_t i = 0; found && i < COUNT(places); i++) {
        const uint32_t part = places[i].part;
        if (part == NONE || answers[part] || diagnosis->circuit->parts[part].external) {
            continue;
        }
        answers[part] = true;
        const PartType *type = diagnosis->circuit->parts[part].type;
        uint32_t bits = 0;
        for (uint32_t bit = 0; bit < COUNT(places); bit++) {
            bits |= places[bit].part == part && signal_high(diagnosis->bits, bit) ? 1U << places[bit].bit : 0;
        }
        /* One bit, or all of them, is what a fault can be written as. */
        bits = bits & (bits - 1) ? (1U << type->memory.bits) - 1 : bits == 1 ? 0 : bits;
        const CellFailure hows[] = {CELL_FLIPS, CELL_READS_0, CELL_READS_1};
        for (size_t how = 0; how < COUNT(hows); how++) {
            add(diagnosis, CAUSE_FAULT,
                (Fault){.kind = FAULT_CELL, .a = part, .b = places[i].word, .cells = {0, (uint8_t)bits, hows[how]}});
        }
        add(diagnosis, CAUSE_FAULT,
            (Fault){.kind = FAULT_CELL, .a = part, .cells = {type->memory.words - 1, (uint8_t)bits, CELL_READS_0}});
    }
}

static void add_listed(Diagnosis *diagnosis) {
    const Circuit *circuit = diagnosis->circuit;
    bool *answers = mem_zeroed(circuit->part_count, sizeof *answers);
    bool *has_other = mem_zeroed(circuit->net_count, sizeof *has_other);
    add_cells(diagnosis, answers);
    size_t count = 0;
    Fault *faults = fault_list(circuit, FAULTS_ALL, &count);
    for (const Fault *fault = faults; fault < faults + count; fault++) {
        if (fault->flaky || (fault->kind == FAULT_CELL && answers[fault->a])) {
            continue;
        }
        add(diagnosis, CAUSE_FAULT, *fault);
        if (fault->kind == FAULT_DEAD) {
            add(diagnosis, CAUSE_PART_OTHER, *fault);
        } else if (fault->kind == FAULT_CUT && !has_other[circuit->pins[fault->a].net]) {
            has_other[circuit->pins[fault->a].net] = true;
            add(diagnosis, CAUSE_NET_OTHER,
                (Fault){.kind = FAULT_CUT, .a = circuit_point_pin(circuit, point_of_net(circuit->pins[fault->a].net))});
        }
    }
    add(diagnosis, CAUSE_ELSEWHERE, (Fault){.kind = FAULT_DEAD});
    free(faults);
    free(answers);
    free(has_other);
}

/* What would be blamed. Nets that the board's own straps join count as one. */
typedef struct {
    uint32_t kind, a, b;
    size_t index;
} Key;

static Key key_of(const Diagnosis *diagnosis, size_t index) {
    const Hypothesis *hypothesis = &diagnosis->hypotheses[index];
    const Fault *fault = &hypothesis->fault;
    const uint32_t part = fault_inside_part(diagnosis->circuit, fault);
    if (hypothesis->cause == CAUSE_ELSEWHERE) {
        return (Key){FAULT_KINDS, 0, 0, index};
    }
    if (part != NONE) {
        return (Key){FAULT_DEAD, part, 0, index};
    }
    if (fault->kind == FAULT_OPEN || fault->kind == FAULT_SWAP) {
        return (Key){fault->kind, fault->a, fault->b, index};
    }
    const Point a = node_of(diagnosis, fault->a);
    /* A short is between two nets, however it is spelt. */
    const bool to_rail = fault->kind == FAULT_STUCK0 || fault->kind == FAULT_STUCK1;
    const Point b = to_rail ? node_of(diagnosis, point_of_net(fault->kind == FAULT_STUCK0 ? NET_GND : NET_VCC))
                    : fault->kind == FAULT_BRIDGE ? node_of(diagnosis, fault->b)
                                                  : a;
    return (Key){to_rail ? FAULT_BRIDGE : fault->kind, a < b ? a : b, a < b ? b : a, index};
}

static int compare_places(const Key *x, const Key *y) {
    const uint32_t first[] = {x->kind, x->a, x->b};
    const uint32_t second[] = {y->kind, y->a, y->b};
    for (size_t i = 0; i < COUNT(first); i++) {
        if (first[i] != second[i]) {
            return first[i] < second[i] ? -1 : 1;
        }
    }
    return 0;
}

static int compare_keys(const void *a, const void *b) {
    const Key *x = a;
    const Key *y = b;
    const int order = compare_places(x, y);
    return order ? order : (x->index > y->index) - (x->index < y->index);
}

static void sort_into_places(Diagnosis *diagnosis) {
    const size_t count = diagnosis->hypothesis_count;
    Key *keys = mem_zeroed(count, sizeof *keys);
    Hypothesis *sorted = mem_zeroed(count, sizeof *sorted);
    for (size_t i = 0; i < count; i++) {
        keys[i] = key_of(diagnosis, i);
    }
    qsort(keys, count, sizeof *keys, compare_keys);
    for (size_t i = 0; i < count; i++) {
        sorted[i] = diagnosis->hypotheses[keys[i].index];
        sorted[i].place = i == 0 ? 0 : sorted[i - 1].place + (compare_places(&keys[i - 1], &keys[i]) != 0);
    }
    free(diagnosis->hypotheses);
    free(keys);
    diagnosis->hypotheses = sorted;
}

static void index_places(Diagnosis *diagnosis) {
    const size_t count = (size_t)diagnosis->circuit->pin_count + diagnosis->circuit->part_count;
    diagnosis->open_at = memset(mem_zeroed(count, sizeof(uint32_t)), 0xFF, count * sizeof(uint32_t));
    diagnosis->other_at = diagnosis->open_at + diagnosis->circuit->pin_count;
    for (uint32_t i = 0; i < diagnosis->hypothesis_count; i++) {
        const Hypothesis *hypothesis = &diagnosis->hypotheses[i];
        if (hypothesis->cause == CAUSE_PART_OTHER) {
            diagnosis->other_at[hypothesis->fault.a] = i;
        } else if (hypothesis->fault.kind == FAULT_OPEN) {
            diagnosis->open_at[hypothesis->fault.a] = i;
        }
    }
}

void hypotheses_list(Diagnosis *diagnosis) {
    const Circuit *circuit = diagnosis->circuit;
    Sim *healthy = sim_new(circuit, evidence_setup(diagnosis->lead, diagnosis->lead_move), NULL, 0);
    diagnosis->nodes = mem_zeroed(paths_copper_count(circuit), sizeof *diagnosis->nodes);
    for (uint32_t i = 0; i < paths_copper_count(circuit); i++) {
        diagnosis->nodes[i] = sim_node(healthy, i < circuit->net_count ? point_of_net(i) : i - circuit->net_count);
    }
    sim_free(healthy);
    add_listed(diagnosis);
    sort_into_places(diagnosis);
    index_places(diagnosis);

    Hypothesis *const end = diagnosis->hypotheses + diagnosis->hypothesis_count;
    double totals[FAMILIES] = {0};
    for (Hypothesis *hypothesis = diagnosis->hypotheses; hypothesis < end; hypothesis++) {
        hypothesis->prior = odds_weight(circuit, hypothesis->cause, &hypothesis->fault);
        totals[odds_family(circuit, hypothesis->cause, &hypothesis->fault)] += hypothesis->prior;
    }
    for (Hypothesis *hypothesis = diagnosis->hypotheses; hypothesis < end; hypothesis++) {
        const uint32_t family = odds_family(circuit, hypothesis->cause, &hypothesis->fault);
        hypothesis->prior *= odds_share(family, wiring_is_confirmed(diagnosis)) / totals[family];
    }
    path_fit_all(diagnosis);
}

void hypotheses_free(Diagnosis *diagnosis) {
    for (size_t i = 0; i < diagnosis->hypothesis_count; i++) {
        for (size_t scene = 0; scene < SCENES_MAX; scene++) {
            free(diagnosis->hypotheses[i].looks[scene]);
        }
        free(diagnosis->hypotheses[i].lookalikes);
    }
    for (size_t i = 0; i < diagnosis->evidence_count; i++) {
        free(diagnosis->evidence[i]->fits);
        diagnosis->evidence[i]->fits = NULL;
    }
    free(diagnosis->hypotheses);
    free(diagnosis->nodes);
    free(diagnosis->wrong_lines);
    diagnosis->wrong_lines = NULL;
    free(diagnosis->open_at);
    diagnosis->open_at = diagnosis->other_at = NULL;
    diagnosis->hypotheses = NULL;
    diagnosis->nodes = NULL;
    diagnosis->best = NULL;
    diagnosis->hypothesis_count = 0;
}
