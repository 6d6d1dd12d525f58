#include "probes/operator/mean.h"

#include <math.h>
#include <string.h>

/* A lightly loaded TTL low is 0.2 V, give or take 0.1 V. Unlike loads part the highs of one flip-flop by up to 0.2 V.
 */
#define LOW_VOLTS 0.2
#define LOW_SLACK_VOLTS 0.1
#define HIGHS_SLACK_VOLTS 0.2
/* Less than this between the levels is no logic signal. */
#define LEAST_SWING_VOLTS 2.0

static bool are_complements(const Pin *a, const Pin *b) {
    return (a->roles & b->roles & PIN_OUTPUT) && ((a->name[0] == '/' && strcmp(a->name + 1, b->name) == 0) ||
                                                  (b->name[0] == '/' && strcmp(b->name + 1, a->name) == 0));
}

Point mean_reference(const Circuit *circuit, Point point) {
    const uint32_t net = circuit_point_net(circuit, point);
    Point complement = NONE;
    for (uint32_t pin = 0; pin < circuit->pin_count; pin++) {
        const Part *part = &circuit->parts[circuit->pins[pin].part];
        if (pin != point && (net == NONE || circuit->pins[pin].net != net)) {
            continue;
        }
        for (uint32_t other = part->first_pin; other < part->first_pin + part->pin_count; other++) {
            if (part->type->kind == PART_RESISTOR && circuit->pins[other].net == NET_VCC && net != NET_VCC) {
                return point_of_net(NET_VCC);
            }
            complement = are_complements(&circuit->pins[pin], &circuit->pins[other]) ? other : complement;
        }
    }
    return complement;
}

static double swing_of(const Reading *own, const Reading *other, Point reference) {
    return point_is_net(reference) ? other->value - LOW_VOLTS : own->value + other->value - 2 * LOW_VOLTS;
}

double mean_aim(const Reading *own, const Reading *other, Point reference, bool high, double percent) {
    return LOW_VOLTS + swing_of(own, other, reference) * (high ? percent : 100 - percent) / 100;
}

void mean_to_duty(const Reading *own, const Reading *other, Point reference, bool high, Reading *duty) {
    const bool supply = point_is_net(reference);
    const double swing = swing_of(own, other, reference);
    if (swing < LEAST_SWING_VOLTS) {
        duty->status = READ_NO_SIGNAL;
        duty->bits = SEEN_UNTOLD;
        return;
    }
    const double share = fmin(fmax((own->value - LOW_VOLTS) / swing, 0), 1);
    const double levels = supply ? (1 - share) * LOW_SLACK_VOLTS
                                 : hypot((1 - 2 * share) * LOW_SLACK_VOLTS, share * (1 - share) * HIGHS_SLACK_VOLTS);
    duty->value = 100 * (high ? share : 1 - share);
    duty->uncertainty = 100 * hypot(levels, hypot(own->uncertainty, other->uncertainty)) / swing;
}
