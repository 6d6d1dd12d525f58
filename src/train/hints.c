/* Hints in four grades: the sequence, the step, the kind of fault, and a few parts to look among. None names it. */
#include "src/train/state.h"

#include <stdio.h>
#include <stdlib.h>

enum { GRADES = 4, SHORTLIST = 3 };

static const char *kind_hint(FaultKind kind) {
    switch (kind) {
    case FAULT_STUCK0:
    case FAULT_STUCK1:
        return "A net is shorted to a rail. It stays at one level whatever its driver's inputs do, and with the power "
               "off the meter finds no resistance between it and GND or VCC.";
    case FAULT_OPEN:
        return "A pin is off its track. Two pins that should be joined read differently, and with the power off the "
               "meter finds no path between them. An input that is left open floats, and acts as a 1.";
    case FAULT_BRIDGE:
        return "Two neighbouring pins are bridged. Both are right while they should agree, and one is wrong when they "
               "should differ. With the power off the meter finds them joined.";
    case FAULT_VALUE: return "A part has the wrong value. The signal is there, so measure its timing.";
    case FAULT_SETTING: return "Nothing is broken: something is out of adjustment. Measure the timing.";
    case FAULT_CELL: return "One memory cell is bad. The bit that is wrong tells which chip holds it.";
    case FAULT_WRONG: return "A wrong part has been fitted. Its inputs are right, and its outputs follow another rule.";
    case FAULT_INSIDE:
        return "One pin has failed inside its chip. The joint is sound and the meter finds no short, but the chip's "
               "output does not follow from its inputs.";
    case FAULT_WEAK: return "An output is too weak to give a true high. The meter shows it between 0.8 V and 2 V.";
    case FAULT_CUT:
        return "A track is broken. Some pins of one net read differently from the others, and with the power off the "
               "meter finds no path between the two groups.";
    case FAULT_SWAP: return "Two wires are crossed. Each of two pins shows the signal that the other should have.";
    case FAULT_REVERSED: return "A chip is in backwards. Look at the levels on its own supply pins.";
    case FAULT_RAIL: return "A supply is off its voltage. Measure each rail.";
    default: return "A part is dead. Its supply and its inputs are right, and nothing comes out of it.";
    }
}

static bool are_neighbours(const Circuit *circuit, uint32_t a, uint32_t b) {
    const Part *parts[] = {&circuit->parts[a], &circuit->parts[b]};
    for (uint32_t i = 0; i < parts[0]->pin_count; i++) {
        const uint32_t net = circuit->pins[parts[0]->first_pin + i].net;
        for (uint32_t j = 0; net != NONE && circuit->nets[net].net_class != CLASS_RAIL && j < parts[1]->pin_count;
             j++) {
            if (circuit->pins[parts[1]->first_pin + j].net == net) {
                return true;
            }
        }
    }
    return false;
}

/* The part and two of its neighbours, in the netlist's order so that its place in the list tells nothing. */
static void give_shortlist(Exercise *exercise, const char *label, uint32_t part) {
    const Circuit *circuit = exercise->circuit;
    bool *listed = mem_zeroed(circuit->part_count, sizeof *listed);
    uint64_t random = exercise->assignment.seed;
    const uint32_t start = (uint32_t)(random_next(&random) % circuit->part_count);
    size_t count = 1;
    listed[part] = true;
    for (uint32_t i = 0; i < 2 * circuit->part_count && count < SHORTLIST; i++) {
        const uint32_t other = (start + i) % circuit->part_count;
        const Part *candidate = &circuit->parts[other];
        const bool alike =
            part_kind_is_chip(candidate->type->kind) == part_kind_is_chip(circuit->parts[part].type->kind);
        if (!listed[other] && !candidate->external && !candidate->hidden &&
            (part_kind_is_chip(candidate->type->kind) || part_kind_is_discrete(candidate->type->kind)) &&
            (i >= circuit->part_count || (alike && are_neighbours(circuit, part, other)))) {
            listed[other] = true;
            count++;
        }
    }
    say(exercise, TONE_WARN, label, "It is in one of these, or on a track at one of its pins:");
    for (uint32_t i = 0; i < circuit->part_count; i++) {
        say(exercise, TONE_WARN, " ", "%s", listed[i] ? phrase_of_part(circuit, i).text : "");
    }
    free(listed);
}

/* A trimpot never counts as cured, so its hints wait for the other fault's repair. */
static Hidden *outstanding(Exercise *exercise) {
    Hidden *found = NULL;
    for (Hidden *hidden = exercise->hidden; hidden < exercise->hidden + exercise->hidden_count; hidden++) {
        found = !hidden->cured && (!found || found->fault.kind == FAULT_SETTING) ? hidden : found;
    }
    return found;
}

void hint_give(Exercise *exercise) {
    Hidden *hidden = outstanding(exercise);
    if (!hidden) {
        action_add(exercise, TRAINEE_HINT, 1, "A hint, after the repair");
        say(exercise, TONE_WARN, "Hint:", "Try `prove`.");
        return;
    }
    if (hidden->hints == GRADES) {
        say(exercise, TONE_WARN, "", "There are no more hints. `give up` shows the answer.");
        return;
    }
    char label[32];
    const uint32_t part = fault_part(exercise->circuit, &hidden->fault);
    hidden->hints++;
    snprintf(label, sizeof label, "Hint %u of %d:", hidden->hints, GRADES);
    action_add(exercise, TRAINEE_HINT, hidden->hints, "Hint %u", hidden->hints);
    if (hidden->hints == 1) {
        say(exercise, TONE_WARN, label, "\"%s\" tests the circuit that is at fault: `run %s`.", hidden->sequence->title,
            hidden->sequence->name);
    } else if (hidden->hints == 2) {
        say(exercise, TONE_WARN, label,
            "Start from the step \"%s\". `look` at the point that fails to see what drives it, and probe that part's "
            "inputs. Follow a wrong one back, until you reach a part whose inputs are all right.",
            hidden->step->title);
    } else if (hidden->hints == 3 || part == NONE) {
        say(exercise, TONE_WARN, label, "%s", kind_hint(hidden->fault.kind));
    } else {
        give_shortlist(exercise, label, part);
    }
}
