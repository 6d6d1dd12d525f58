#include "src/diagnose/odds.h"

#include <math.h>

enum { RAIL_SHORT = FAULT_KINDS, PART_OTHER, RAM_OTHER, ROM_OTHER, NET_OTHER, ELSEWHERE };
_Static_assert(ELSEWHERE + 1 == FAMILIES, "every family has a share");

/* The logs count a rail's tantalum capacitors apart from other shorts. No list can hold all the ways in which a
 * memory's cells go bad. */
uint32_t odds_family(const Circuit *circuit, Cause cause, const Fault *fault) {
    if (fault->kind == FAULT_STUCK0 && point_is_net(fault->a) &&
        circuit->nets[point_index(fault->a)].net_class == CLASS_RAIL) {
        return RAIL_SHORT;
    }
    if (cause != CAUSE_PART_OTHER) {
        return cause == CAUSE_FAULT ? fault->kind : cause == CAUSE_NET_OTHER ? NET_OTHER : ELSEWHERE;
    }
    const PartType *type = circuit->parts[fault->a].type;
    return !type->memory.words ? PART_OTHER : type->memory.rom ? ROM_OTHER : RAM_OTHER;
}

/* In logs, of 31. Shorts count for more than the logs give them, since new kits have more; and trimpots are our own
 * guess. */
double odds_share(uint32_t family, bool wiring_confirmed) {
    static const double shares[FAMILIES] = {
        [FAULT_OPEN] = 10,    [FAULT_DEAD] = 10,  [FAULT_CELL] = 5,     [FAULT_INSIDE] = 8,   [FAULT_WEAK] = 2,
        [FAULT_CUT] = 6,      [FAULT_SWAP] = 4,   [FAULT_REVERSED] = 2, [FAULT_STUCK0] = 1.5, [RAIL_SHORT] = 1.5,
        [FAULT_STUCK1] = 1.5, [FAULT_BRIDGE] = 3, [FAULT_RAIL] = 1,     [FAULT_VALUE] = 1,    [FAULT_SETTING] = 1,
        [PART_OTHER] = 3,     [RAM_OTHER] = 3,    [ROM_OTHER] = 4,      [NET_OTHER] = 1.5,    [ELSEWHERE] = 0.5};
    return shares[family] * (family == ELSEWHERE && !wiring_confirmed ? 5 : 1);
}

/* The logs' dead parts are nearly all chips, and their bad pins mostly outputs. */
double odds_weight(const Circuit *circuit, Cause cause, const Fault *fault) {
    if (cause == CAUSE_FAULT && fault->kind == FAULT_INSIDE) {
        return circuit->pins[fault->a].roles & PIN_OUTPUT ? 1 : 0.3;
    }
    const bool whole_part = cause == CAUSE_PART_OTHER || (cause == CAUSE_FAULT && fault->kind == FAULT_DEAD);
    return whole_part && !part_kind_is_chip(circuit->parts[fault->a].type->kind) ? 0.15 : 1;
}

/* In the logs a socket often does, and a chip seldom, with heat. A mistake in building never does. */
double odds_flaky(const Fault *fault) {
    switch (fault->kind) {
    case FAULT_OPEN: return 0.3;
    case FAULT_CUT: return 0.1;
    case FAULT_SWAP:
    case FAULT_REVERSED: return 0.001;
    default: return 0.04;
    }
}

/* A faulty board has one first failure among a hundred checks or so, and one fault in ten comes and goes. Any of
 * several probes may have slipped at first; for the failure to stay, the one that is put right must slip again. */
double odds_only_a_slip(Repeats repeats, uint32_t probes) {
    const double first_failure = 0.01;
    const double now_and_then = 0.1;
    const double passes = repeats.runs - repeats.failures;
    const double by_slips =
        (1 - pow(1 - ODDS_SLIP, probes)) * pow(ODDS_SLIP, repeats.failures - 1) * pow(1 - ODDS_SLIP, passes);
    const double by_a_fault =
        first_failure * (pow(ODDS_SLIP, passes) + now_and_then * pow(ODDS_PRESENT, repeats.runs - 1));
    return by_slips / (by_slips + by_a_fault);
}

/* The model only guesses who wins when two outputs fight. */
double odds_fight_misjudged(const Fault *fault) {
    return fault->kind == FAULT_BRIDGE || fault->kind == FAULT_REVERSED || fault->kind == FAULT_WEAK ? 0.15 : 0;
}

double odds_simulation_wrong(bool late, bool wiring_confirmed) {
    return 1 - (1 - ODDS_MODEL_WRONG) * (late ? 0.7 : 1) * (wiring_confirmed ? 1 : 0.9);
}

/* A floating line keeps its last level for a while, and a meter cannot tell a fight from an open TTL input. */
const double *odds_of_level(PinState state) {
    static const double odds[PIN_STATES][OUTCOMES] = {
        [PIN_LOW] = {[SEEN_LOW] = 1},
        [PIN_HIGH] = {[SEEN_HIGH] = 1},
        [PIN_PULSES] = {[SEEN_PULSING] = 1},
        [PIN_FLOATS] = {[SEEN_FLOATING] = 0.8, [SEEN_HIGH] = 0.15, [SEEN_LOW] = 0.05},
        [PIN_CONTENDED] = {[SEEN_CONTENDED] = 0.4, [SEEN_FLOATING] = 0.3, [SEEN_LOW] = 0.25, [SEEN_HIGH] = 0.05},
        [PIN_LOW_OR_FLOATS] = {[SEEN_PULSING] = 0.6, [SEEN_LOW] = 0.25, [SEEN_FLOATING] = 0.15},
        [PIN_HIGH_OR_FLOATS] = {[SEEN_HIGH] = 0.6, [SEEN_FLOATING] = 0.25, [SEEN_PULSING] = 0.15},
    };
    return odds[state];
}

double odds_of_high(PinState state) {
    return state == PIN_HIGH ? 1 : state == PIN_LOW ? 0 : state == PIN_CONTENDED ? 0.2 : 0.6;
}

const double *odds_of_any_level(void) {
    static const double odds[OUTCOMES] = {
        [SEEN_LOW] = 0.27, [SEEN_HIGH] = 0.3, [SEEN_FLOATING] = 0.18, [SEEN_CONTENDED] = 0.05, [SEEN_PULSING] = 0.2};
    return odds;
}

double odds_bits_miss(uint32_t wrong, uint32_t seen_wrong) {
    return wrong == seen_wrong ? 0 : wrong & seen_wrong ? 2 * MISS_UNLIKE : 1 + MISS_UNLIKE;
}

double odds_of_misses(double misses) {
    return pow(ODDS_MODEL_WRONG, misses <= 1 ? misses : 1 + log(fmin(misses, MISSES_ENOUGH)));
}

double odds_effort(TestKind kind) {
    static const double efforts[TEST_KINDS] = {
        [TEST_LEVEL] = 1, [TEST_SAMPLE] = 1, [TEST_RATE] = 1.5, [TEST_VOLTS] = 1,    [TEST_OHMS] = 1,
        [TEST_JOINT] = 1, [TEST_VALUE] = 1,  [TEST_PULL] = 4,   [TEST_EXCHANGE] = 4, [TEST_PRESS] = 2};
    return efforts[kind];
}
