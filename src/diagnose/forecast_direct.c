/* What each hypothesis expects of a meter, an exchange or a finger on a chip. That needs no simulation. */
#include "src/diagnose/forecast.h"

/* What a point is joined to with the fault: a node of the healthy board, or NONE for an island. */
static Point node_with(const Diagnosis *diagnosis, const Fault *fault, Point point) {
    const Circuit *circuit = diagnosis->circuit;
    const Point node = node_of(diagnosis, point);
    switch (fault->kind) {
    case FAULT_OPEN: return point == fault->a ? NONE : node;
    case FAULT_CUT: return fault_cuts_off(circuit, fault, point) ? NONE : node;
    case FAULT_STUCK0:
    case FAULT_STUCK1:
        return node == node_of(diagnosis, fault->a)
                   ? node_of(diagnosis, point_of_net(fault->kind == FAULT_STUCK0 ? NET_GND : NET_VCC))
                   : node;
    case FAULT_BRIDGE: return node == node_of(diagnosis, fault->b) ? node_of(diagnosis, fault->a) : node;
    case FAULT_SWAP: return node_of(diagnosis, point == fault->a ? fault->b : point == fault->b ? fault->a : point);
    case FAULT_REVERSED: {
        const Part *part = &circuit->parts[fault->a];
        return point - part->first_pin < part->pin_count
                   ? node_of(diagnosis,
                             part->first_pin + (point - part->first_pin + part->pin_count / 2) % part->pin_count)
                   : node;
    }
    default: return node;
    }
}

static bool is_on_net_of(const Diagnosis *diagnosis, const Hypothesis *hypothesis, Point point) {
    return hypothesis->cause == CAUSE_NET_OTHER && node_of(diagnosis, hypothesis->fault.a) == node_of(diagnosis, point);
}

static bool is_output(const Circuit *circuit, Point point) {
    return point_is_net(point) || (circuit->pins[point].roles & PIN_OUTPUT);
}

double forecast_direct(const Forecast *forecast, const Hypothesis *hypothesis) {
    const Diagnosis *diagnosis = forecast->diagnosis;
    const Test *test = &forecast->test;
    const Fault *fault = &hypothesis->fault;
    const bool known = hypothesis->cause == CAUSE_FAULT;
    switch (test->kind) {
    case TEST_JOINT: return known && fault->kind == FAULT_OPEN && fault->a == test->a;
    case TEST_VOLTS:
        return known && (node_with(diagnosis, fault, test->a) != node_of(diagnosis, test->a) ||
                         (fault->kind == FAULT_RAIL && node_of(diagnosis, fault->a) == node_of(diagnosis, test->a)));
    case TEST_EXCHANGE:
        return !hypothesis_is_inside(diagnosis, hypothesis, test->a) &&
                       !hypothesis_is_inside(diagnosis, hypothesis, test->b)
                   ? 0
               : test->b == NONE ? ODDS_SPARE_CURES
                                 : ODDS_NEIGHBOUR_CURES;
    case TEST_PRESS:
        return hypothesis->cause != CAUSE_ELSEWHERE && fault_touches_part(diagnosis->circuit, fault, test->a)
                   ? 1
                   : forecast->healthy[OUTCOME_ABNORMAL];
    default: break;
    }
    if (test->kind == TEST_VALUE &&
        hypothesis_is_inside(diagnosis, hypothesis, diagnosis->circuit->pins[test->a].part)) {
        return known ? 1 : ODDS_SHOWS_ON_THE_WAY;
    }
    if (is_on_net_of(diagnosis, hypothesis, test->a) || is_on_net_of(diagnosis, hypothesis, test->b)) {
        /* A break that matters lies between an output and an input. */
        const bool from_source = is_output(diagnosis->circuit, test->a) || is_output(diagnosis->circuit, test->b);
        return !forecast->joined ? ODDS_MODEL_WRONG : from_source ? ODDS_SHOWS_ON_THE_WAY : ODDS_SHOWS_DOWNSTREAM;
    }
    return known && (node_with(diagnosis, fault, test->a) == node_with(diagnosis, fault, test->b)) != forecast->joined;
}
