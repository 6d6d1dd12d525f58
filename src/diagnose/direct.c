/* The tests that would show a defect itself, and not only what it does. */
#include "emu/circuit/catalog.h"
#include "src/diagnose/state.h"

#include <math.h>

/* A resistor is measured in circuit only where the rest of the circuit changes it by less than its tolerance. */
#define IN_CIRCUIT_TOLERANCE 0.05

static bool is_among(const uint32_t *pins, size_t count, uint32_t pin) {
    for (size_t i = 0; i < count; i++) {
        if (pins[i] == pin) {
            return true;
        }
    }
    return false;
}

/* Of a cut it is on the far side, and next to it. Otherwise it is an output, so that the whole way that a signal takes
 * is measured. Before all, it is stated or confirmed if any is. */
Point direct_fellow(const Diagnosis *diagnosis, const Fault *fault, Point pin) {
    const Circuit *circuit = diagnosis->circuit;
    const Point node = node_of(diagnosis, pin);
    if (point_is_net(node) && circuit->nets[point_index(node)].net_class == CLASS_RAIL) {
        return node;
    }
    uint32_t own[CUT_FELLOWS_MAX + 1] = {pin};
    const size_t own_count = fault->kind == FAULT_CUT ? fault_cut_pins(circuit, fault, own) : 1;
    Point best = NONE;
    double best_score = 0;
    for (uint32_t other = 0; other < circuit->pin_count; other++) {
        const Part *part = &circuit->parts[circuit->pins[other].part];
        if (node_of(diagnosis, other) != node || is_among(own, own_count, other) || part->hidden || part->external) {
            continue;
        }
        const bool is_source = fault->kind != FAULT_CUT && circuit->pins[other].roles == PIN_OUTPUT;
        const double score = 4.0 * bench_trusts(diagnosis->config.unit, other) + 2.0 * is_source +
                             (circuit->pins[other].net == circuit->pins[pin].net) + 1 / (2 + fabs((double)other - pin));
        best = score > best_score ? other : best;
        best_score = fmax(score, best_score);
    }
    return best;
}

static double probability_inside(const Diagnosis *diagnosis, uint32_t part) {
    double total = 0;
    for (const Hypothesis *hypothesis = diagnosis->hypotheses;
         hypothesis < diagnosis->hypotheses + diagnosis->hypothesis_count; hypothesis++) {
        total += hypothesis_is_inside(diagnosis, hypothesis, part) ? hypothesis_probability(hypothesis) : 0;
    }
    return total;
}

static bool is_identified(const Diagnosis *diagnosis, uint32_t part) {
    return test_is_trusted(diagnosis, &(Test){.kind = TEST_EXCHANGE, .a = part, .b = NONE});
}

/* A chip of the same type that has no part in the failed check, or the least; the one that was used before, if any was.
 */
static uint32_t neighbour_of(const Diagnosis *diagnosis, uint32_t index) {
    const Circuit *circuit = diagnosis->circuit;
    const Part *part = &circuit->parts[index];
    const Setup *setup = evidence_setup(diagnosis->lead, diagnosis->lead_move);
    const Scene *scene = &diagnosis->scenes[0];
    for (size_t i = 0; i < diagnosis->probing_count; i++) {
        const Test *test = &diagnosis->probings[i].test;
        if (test->kind == TEST_EXCHANGE && test->a == index && test->b != NONE) {
            return test->b;
        }
    }
    if (part->type->kind != PART_CHIP || part->type->memory.rom || !scene->paths || !is_identified(diagnosis, index)) {
        return NONE;
    }
    uint32_t best = NONE;
    double least = diagnosis->pattern ? INFINITY : ODDS_THROUGH_STEADY;
    for (uint32_t other = 0; other < circuit->part_count; other++) {
        const double bearing = diagnosis->pattern
                                   ? scene->to_failure.part[other]
                                   : fmaxf(scene->to_failure.part[other], diagnosis->lead->reach.part[other]);
        if (other != index && circuit->parts[other].type == part->type && !circuit->parts[other].external &&
            bearing < least && setup_is_fitted(setup, circuit, other) && is_identified(diagnosis, other) &&
            probability_inside(diagnosis, other) < ODDS_LISTED) {
            best = other;
            least = bearing;
        }
    }
    return best;
}

static bool stands_alone(const Diagnosis *diagnosis, uint32_t index) {
    const Part *part = &diagnosis->circuit->parts[index];
    const Sim *sim = diagnosis->scenes[0].sim;
    if (!sim || (part->type->kind != PART_RESISTOR && part->type->kind != PART_TRIMPOT)) {
        return false;
    }
    const Fitted fitted = sim_fitted(sim, index);
    const double own = fitted.value * (part->type->kind == PART_TRIMPOT ? fitted.position : 1);
    return fabs(sim_ohms(sim, part->first_pin, part->first_pin + 1) - own) < IN_CIRCUIT_TOLERANCE * own;
}

static size_t add_ohms(Test *tests, size_t count, Point a, Point b) {
    tests[count] = test_of(TEST_OHMS, 0, a, b);
    return count + (a != NONE && b != NONE);
}

static size_t part_tests(const Diagnosis *diagnosis, const Fault *fault, uint32_t index, Test *tests) {
    const Part *part = &diagnosis->circuit->parts[index];
    size_t count = 0;
    if (stands_alone(diagnosis, index)) {
        tests[count++] = test_of(TEST_VALUE, 0, part->first_pin, part->first_pin + 1);
    }
    const uint32_t ground = fault->kind == FAULT_REVERSED ? circuit_find_pin(diagnosis->circuit, index, "GND") : NONE;
    count = add_ohms(tests, count, ground, point_of_net(NET_GND));
    const uint32_t neighbour = neighbour_of(diagnosis, index);
    if (neighbour != NONE) {
        tests[count++] = test_of(TEST_EXCHANGE, 0, index, neighbour);
    }
    /* Any spare trimpot would stand wherever it was left. */
    if (part->type->kind != PART_TRIMPOT && part->type->kind != PART_TRIMMER) {
        tests[count++] = test_of(TEST_EXCHANGE, 0, index, NONE);
    }
    return count;
}

static Point touchable(const Circuit *circuit, Point point) {
    const bool rail = point_is_net(point) && circuit->nets[point_index(point)].net_class == CLASS_RAIL;
    return rail ? point : circuit_point_pin(circuit, point);
}

static size_t list_tests(const Diagnosis *diagnosis, const Hypothesis *hypothesis, Test *tests) {
    const Circuit *circuit = diagnosis->circuit;
    const Fault *fault = &hypothesis->fault;
    if (hypothesis->cause == CAUSE_ELSEWHERE) {
        return 0;
    }
    if (fault_inside_part(circuit, fault) != NONE) {
        return part_tests(diagnosis, fault, fault_inside_part(circuit, fault), tests);
    }
    uint32_t pins[CUT_FELLOWS_MAX + 1];
    size_t count = 0;
    switch (fault->kind) {
    case FAULT_STUCK0:
    case FAULT_STUCK1:
        return add_ohms(tests, 0, touchable(circuit, fault->a),
                        point_of_net(fault->kind == FAULT_STUCK0 ? NET_GND : NET_VCC));
    case FAULT_BRIDGE: return add_ohms(tests, 0, fault->a, fault->b);
    case FAULT_RAIL: tests[0] = test_of(TEST_VOLTS, 0, fault->a, NONE); return 1;
    case FAULT_OPEN:
        tests[0] = test_of(TEST_JOINT, 0, fault->a, NONE);
        return add_ohms(tests, 1, fault->a, direct_fellow(diagnosis, fault, fault->a));
    case FAULT_SWAP:
        count = add_ohms(tests, count, fault->a, direct_fellow(diagnosis, fault, fault->b));
        count = add_ohms(tests, count, fault->b, direct_fellow(diagnosis, fault, fault->a));
        return add_ohms(tests, count, fault->a, direct_fellow(diagnosis, fault, fault->a));
    default: {
        const size_t last = fault_cut_pins(circuit, fault, pins) - 1;
        count = add_ohms(tests, count, pins[0], direct_fellow(diagnosis, fault, pins[0]));
        return last ? add_ohms(tests, count, pins[last], direct_fellow(diagnosis, fault, pins[last])) : count;
    }
    }
}

size_t direct_tests(const Diagnosis *diagnosis, const Hypothesis *hypothesis, Test tests[DIRECT_TESTS_MAX]) {
    const size_t count = list_tests(diagnosis, hypothesis, tests);
    const bool flaky =
        lead_comes_and_goes(diagnosis) || hypothesis->probability[FLAKY] > hypothesis->probability[STEADY];
    for (size_t i = 0; i < count; i++) {
        tests[i].flexed = flaky && !test_needs_power(&tests[i]) && !point_is_net(tests[i].a);
    }
    return count;
}
