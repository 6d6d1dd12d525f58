#include "src/diagnose/wording.h"

#include "src/text/units.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

Phrase phrase_format(const char *format, ...) {
    Phrase result;
    va_list args;
    va_start(args, format);
    vsnprintf(result.text, sizeof result.text, format, args);
    va_end(args);
    return result;
}

Phrase phrase_of_point(const Circuit *circuit, Point point) {
    if (point == point_of_net(NET_GND) || point == point_of_net(NET_VCC)) {
        return phrase_format("%s", point == point_of_net(NET_GND) ? "0 V" : "+5 V");
    }
    const uint32_t index = circuit_point_pin(circuit, point);
    if (index == NONE) {
        return phrase_format("%s", circuit_point_label(circuit, point));
    }
    const Pin *pin = &circuit->pins[index];
    const char *ref = circuit->parts[pin->part].ref;
    return phrase_format("%s pin %s%s", ref, pin->label + strlen(ref) + 1,
                         pin->owner      ? " (by the owner's word)"
                         : pin->inferred ? " (inferred)"
                                         : "");
}

static Phrase net_phrase(const Circuit *circuit, Point point) {
    const uint32_t net = circuit_point_net(circuit, point);
    if (net != NONE && circuit->nets[net].net_class == CLASS_RAIL) {
        return phrase_format("the %s rail", circuit->nets[net].name);
    }
    return net == NONE
               ? phrase_of_point(circuit, point)
               : phrase_format("the net %s at %s", circuit->nets[net].name, phrase_of_point(circuit, point).text);
}

static Phrase phrase_of_cut(const Circuit *circuit, const Fault *fault) {
    uint32_t pins[CUT_FELLOWS_MAX + 1];
    const size_t count = fault_cut_pins(circuit, fault, pins);
    const char *net = circuit->nets[circuit->pins[fault->a].net].name;
    if (count == 1) {
        return phrase_format("the track of %s is broken on its way to %s", net,
                             phrase_of_point(circuit, fault->a).text);
    }
    return phrase_format("the track of %s is broken, and cuts off %s %s %s", net,
                         phrase_of_point(circuit, pins[0]).text, count == 2 ? "and" : "through to",
                         phrase_of_point(circuit, pins[count - 1]).text);
}

static Phrase phrase_of_steady_fault(const Circuit *circuit, const Fault *fault) {
    switch (fault->kind) {
    case FAULT_INSIDE:
        return phrase_format("%s is %s inside the chip", phrase_of_point(circuit, fault->a).text,
                             fault->b == LEVEL_LOW    ? "stuck low"
                             : fault->b == LEVEL_HIGH ? "stuck high"
                                                      : "cut off");
    case FAULT_WEAK: return phrase_format("%s is too weak to give a high", phrase_of_point(circuit, fault->a).text);
    case FAULT_CUT: return phrase_of_cut(circuit, fault);
    case FAULT_SWAP:
        return phrase_format("the wires to %s and %s are crossed", phrase_of_point(circuit, fault->a).text,
                             phrase_of_point(circuit, fault->b).text);
    case FAULT_RAIL:
        return phrase_format("%s is off its voltage, at about %.3g V", net_phrase(circuit, fault->a).text,
                             fault->value);
    case FAULT_STUCK0: return phrase_format("%s is shorted to 0 V", net_phrase(circuit, fault->a).text);
    case FAULT_STUCK1: return phrase_format("%s is shorted to +5 V", net_phrase(circuit, fault->a).text);
    case FAULT_OPEN: return phrase_format("%s is not connected", phrase_of_point(circuit, fault->a).text);
    case FAULT_BRIDGE:
        return phrase_format("%s is shorted to %s", net_phrase(circuit, fault->a).text,
                             net_phrase(circuit, fault->b).text);
    default: break;
    }
    const Part *part = &circuit->parts[fault->a];
    char value[UNITS_TEXT_MAX];
    units_format(fault->value, part->type->value_unit ? part->type->value_unit : "", value);
    switch (fault->kind) {
    case FAULT_WRONG: return phrase_format("%s is a %s, not a %s", part->ref, fault->type->name, part->marking);
    case FAULT_VALUE: return phrase_format("%s has the wrong value, about %s", part->ref, value);
    case FAULT_SETTING:
        return phrase_format("%s is set wrong, at about %.0f %% of its travel", part->ref, fault->value * 100);
    case FAULT_CELL: return phrase_format("%s has %s", part->ref, fault->cells.more ? "bad cells" : "a bad cell");
    case FAULT_REVERSED: return phrase_format("%s is in backwards", part->ref);
    default: return phrase_format("%s (%s) is dead or missing", part->ref, part->marking);
    }
}

Phrase phrase_of_suspect(const Circuit *circuit, const Fault *fault, bool kind_known) {
    const uint32_t part = fault_inside_part(circuit, fault);
    const Phrase steady =
        kind_known     ? phrase_of_steady_fault(circuit, fault)
        : part == NONE ? phrase_format("something is wrong with the track of %s", net_phrase(circuit, fault->a).text)
                       : phrase_format("%s (%s) is faulty, or the wrong part", circuit->parts[part].ref,
                                       circuit->parts[part].marking);
    return phrase_format("%s%s", steady.text, fault->flaky ? ", now and then" : "");
}

Phrase phrase_of_fault(const Circuit *circuit, const Fault *fault) {
    return phrase_of_suspect(circuit, fault, true);
}

Phrase phrase_of_remedy(const Circuit *circuit, const Fault *fault) {
    switch (fault->kind) {
    case FAULT_CUT:
        return phrase_format("With the power off, follow the track from %s, and bridge the break with a wire.",
                             phrase_of_point(circuit, fault->a).text);
    case FAULT_SWAP: return phrase_format("With the power off, exchange the two wires.");
    case FAULT_RAIL: return phrase_format("See to the supply, or to its regulator, before anything else.");
    case FAULT_REVERSED:
        return phrase_format("With the power off, turn %s round. It may not have survived.",
                             circuit->parts[fault->a].ref);
    case FAULT_STUCK0:
    case FAULT_STUCK1:
    case FAULT_BRIDGE:
        return phrase_format(
            "With the power off, look along the track from %s for a solder bridge, and lift the chips on it "
            "one at a time until the short goes.",
            phrase_of_point(circuit, fault->a).text);
    case FAULT_OPEN:
        return phrase_format("With the power off, check %s for a dry joint, a cracked track or a pin bent under.",
                             phrase_of_point(circuit, fault->a).text);
    case FAULT_SETTING: return phrase_format("Trim %s again.", circuit->parts[fault->a].ref);
    case FAULT_VALUE:
        return phrase_format("With the power off, check the marking of %s, and measure it.",
                             circuit->parts[fault->a].ref);
    default:
        return phrase_format(
            "With the power off, check that %s is the right part and the right way round; then replace it.",
            circuit->parts[fault_inside_part(circuit, fault)].ref);
    }
}
