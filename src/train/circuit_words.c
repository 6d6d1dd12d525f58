/* The circuit in words, in place of the drawings. It is the healthy board's, so reading it is free. */
#include "src/train/state.h"

#include <stdio.h>
#include <stdlib.h>

Phrase phrase_of_part(const Circuit *circuit, uint32_t part) {
    const Part *found = &circuit->parts[part];
    const char *purpose = *found->note || !found->type->summary ? found->note : found->type->summary;
    Phrase phrase;
    snprintf(phrase.text, sizeof phrase.text, "%s (%s%s%s)", found->ref, found->marking, *purpose ? ": " : "", purpose);
    return phrase;
}

/* The net's pins that are outputs, or those that are not, on the parts that are fitted now. free() it. */
static char *list_pins(const Exercise *exercise, uint32_t net, bool outputs) {
    const Circuit *circuit = exercise->circuit;
    const Setup *setup = runner_setup(exercise->session->runner);
    char *list = mem_string("");
    for (const Pin *pin = circuit->pins; pin < circuit->pins + circuit->pin_count; pin++) {
        if (pin->net == net && !circuit->parts[pin->part].hidden && ((pin->roles & PIN_OUTPUT) != 0) == outputs &&
            setup_is_fitted(setup, circuit, pin->part)) {
            char *longer = mem_printf("%s%s%s%s", list, *list ? " " : "", pin->label, pin->inferred ? "?" : "");
            free(list);
            list = longer;
        }
    }
    return list;
}

void tell_of_point(Exercise *exercise, Point point) {
    const Circuit *circuit = exercise->circuit;
    const uint32_t net = circuit_point_net(circuit, point);
    if (net == NONE || circuit->nets[net].net_class == CLASS_RAIL) {
        say(exercise, TONE_PLAIN, "", "%s is on %s%s.", circuit_point_label(circuit, point),
            net == NONE ? "no net, unless a strap joins it to one" : "the rail ",
            net == NONE ? "" : circuit->nets[net].name);
        return;
    }
    char *outputs = list_pins(exercise, net, true);
    char *others = list_pins(exercise, net, false);
    say(exercise, TONE_PLAIN, "", "The net %s%s%s%s%s.", circuit->nets[net].name, *outputs ? " is driven by " : "",
        outputs,
        !*others   ? ""
        : *outputs ? ", and goes to "
                   : " joins ",
        others);
    free(outputs);
    free(others);
}

void tell_of_part(Exercise *exercise, uint32_t part) {
    static const char *const roles[] = {"", "in", "out", "in/out"};
    const Circuit *circuit = exercise->circuit;
    const Part *found = &circuit->parts[part];
    say(exercise, TONE_PLAIN, "", "%s", phrase_of_part(circuit, part).text);
    for (uint32_t i = 0; i < found->pin_count; i++) {
        const Pin *pin = &circuit->pins[found->first_pin + i];
        if (pin->net != NONE || found->type->kind != PART_CONNECTOR) {
            say(exercise, TONE_PLAIN, " ", "%-10s %-8s %-6s %s%s", pin->label, pin->name,
                roles[pin->roles & (PIN_INPUT | PIN_OUTPUT)], pin->net != NONE ? circuit->nets[pin->net].name : "-",
                pin->inferred ? " (inferred)" : "");
        }
    }
}
