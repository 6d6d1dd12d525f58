#include "emu/circuit/fault.h"

#include <math.h>

static const struct {
    bool at_point, two_points;
    HandworkKind repair;
} KINDS[FAULT_KINDS] = {
    [FAULT_STUCK0] = {true, false, HANDWORK_CLEAR},   [FAULT_STUCK1] = {true, false, HANDWORK_CLEAR},
    [FAULT_OPEN] = {true, false, HANDWORK_RESOLDER},  [FAULT_BRIDGE] = {true, true, HANDWORK_CLEAR},
    [FAULT_DEAD] = {false, false, HANDWORK_REPLACE},  [FAULT_WRONG] = {false, false, HANDWORK_REPLACE},
    [FAULT_VALUE] = {false, false, HANDWORK_REPLACE}, [FAULT_SETTING] = {false, false, HANDWORK_REPLACE},
    [FAULT_CELL] = {false, false, HANDWORK_REPLACE},  [FAULT_INSIDE] = {true, false, HANDWORK_REPLACE},
    [FAULT_WEAK] = {true, false, HANDWORK_REPLACE},   [FAULT_CUT] = {true, false, HANDWORK_CLEAR},
    [FAULT_SWAP] = {true, true, HANDWORK_CLEAR},      [FAULT_REVERSED] = {false, false, HANDWORK_REPLACE},
    [FAULT_RAIL] = {true, false, HANDWORK_CLEAR},
};

bool fault_is_at_point(const Fault *fault) {
    return KINDS[fault->kind].at_point;
}

bool fault_has_two_points(const Fault *fault) {
    return KINDS[fault->kind].two_points;
}

uint32_t fault_part(const Circuit *circuit, const Fault *fault) {
    if (!fault_is_at_point(fault)) {
        return fault->a;
    }
    const uint32_t pin = circuit_point_pin(circuit, fault->a);
    return pin == NONE ? NONE : circuit->pins[pin].part;
}

uint32_t fault_inside_part(const Circuit *circuit, const Fault *fault) {
    if (KINDS[fault->kind].repair != HANDWORK_REPLACE) {
        return NONE;
    }
    return fault_is_at_point(fault) ? circuit->pins[fault->a].part : fault->a;
}

bool fault_equal(const Fault *a, const Fault *b) {
    const bool swapped = fault_has_two_points(a) && a->a == b->b && a->b == b->a;
    /* A tenth of 47 nF and the 4.7 nF that its name reads back as may differ in the last bit. */
    const bool same_value = fabs(a->value - b->value) <= fabs(a->value) * 1e-11;
    const bool same_cells =
        a->cells.more == b->cells.more && a->cells.bits == b->cells.bits && a->cells.how == b->cells.how;
    return a->kind == b->kind && (swapped || (a->a == b->a && a->b == b->b)) && same_value && a->type == b->type &&
           a->flaky == b->flaky && a->fellows == b->fellows && same_cells;
}

size_t fault_cut_pins(const Circuit *circuit, const Fault *cut, uint32_t pins[CUT_FELLOWS_MAX + 1]) {
    size_t count = 0;
    pins[count++] = cut->a;
    uint64_t rest = cut->fellows;
    for (uint32_t pin = cut->a + 1; rest && pin < circuit->pin_count; pin++) {
        if (circuit->pins[pin].net == circuit->pins[cut->a].net) {
            pins[count] = pin;
            count += rest & 1U;
            rest >>= 1;
        }
    }
    return count;
}

bool fault_cuts_off(const Circuit *circuit, const Fault *cut, Point point) {
    uint32_t pins[CUT_FELLOWS_MAX + 1];
    for (size_t i = circuit_point_net(circuit, point) == circuit->pins[cut->a].net ? fault_cut_pins(circuit, cut, pins)
                                                                                   : 0;
         i-- > 0;) {
        if (pins[i] == point) {
            return true;
        }
    }
    return false;
}

bool fault_make_cut(const Circuit *circuit, const uint32_t *pins, size_t count, Fault *cut) {
    *cut = (Fault){.kind = FAULT_CUT, .a = NONE};
    for (size_t i = 0; i < count; i++) {
        cut->a = pins[i] < cut->a ? pins[i] : cut->a;
    }
    for (size_t i = 0; i < count; i++) {
        uint32_t after = 0;
        for (uint32_t pin = cut->a + 1; pin <= pins[i]; pin++) {
            after += circuit->pins[pin].net == circuit->pins[cut->a].net;
        }
        if (after > CUT_FELLOWS_MAX) {
            return false;
        }
        cut->fellows |= after ? (uint64_t)1 << (after - 1) : 0;
    }
    return true;
}

Handwork fault_repair(const Circuit *circuit, const Fault *fault) {
    const uint32_t part = fault_inside_part(circuit, fault);
    return (Handwork){KINDS[fault->kind].repair, part != NONE ? part : fault->a, NONE};
}

static bool on_one_track(const Circuit *circuit, Point a, Point b) {
    return a == b ||
           (circuit_point_net(circuit, a) != NONE && circuit_point_net(circuit, a) == circuit_point_net(circuit, b));
}

bool fault_is_cured_by(const Circuit *circuit, const Fault *fault, const Handwork *work) {
    const Handwork needed = fault_repair(circuit, fault);
    if (work->kind == HANDWORK_CLEAR && needed.kind == HANDWORK_CLEAR) {
        return on_one_track(circuit, work->a, fault->a) ||
               (fault_has_two_points(fault) && on_one_track(circuit, work->a, fault->b));
    }
    if (work->kind == HANDWORK_REPLACE && needed.kind == HANDWORK_RESOLDER) {
        /* A chip is in a socket. Any other part is soldered in afresh. */
        return circuit->pins[fault->a].part == work->a && !part_kind_is_chip(circuit->parts[work->a].type->kind);
    }
    return work->kind == needed.kind && work->a == needed.a;
}

static bool is_pin_of(const Circuit *circuit, Point point, uint32_t part) {
    return !point_is_net(point) && circuit->pins[point].part == part;
}

bool fault_touches_part(const Circuit *circuit, const Fault *fault, uint32_t part) {
    if (!fault_is_at_point(fault)) {
        return fault->a == part;
    }
    return is_pin_of(circuit, fault->a, part) || (fault_has_two_points(fault) && is_pin_of(circuit, fault->b, part));
}
