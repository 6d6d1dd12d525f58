/* Hints in four grades: the test to work from, the way back from it, the kind of fault, and a few parts to look among.
 * None names it. */
#include "src/train/expert.h"

#include <stdio.h>
#include <stdlib.h>

enum { GRADES = 4, SHORTLIST = 3 };

static const char *kind_hint(const Circuit *circuit, const Fault *fault) {
    const uint8_t roles = fault_is_at_point(fault) && !point_is_net(fault->a) ? circuit->pins[fault->a].roles : 0;
    switch (fault->kind) {
    case FAULT_STUCK0:
    case FAULT_STUCK1:
        return "A net is shorted to a rail. It stays at one level whatever its driver's inputs do, and with the power "
               "off the meter finds no resistance between it and GND or VCC.";
    case FAULT_OPEN:
        return roles & PIN_SUPPLY
                   ? "A chip has lost its supply or its ground at a dry joint. Measure on its own legs."
                   : "A pin is off its track. Two pins that should be joined read differently, and `meter REF.PIN pad` "
                     "finds the joint open. An input that is left open floats, and acts as a 1.";
    case FAULT_BRIDGE:
        return "Two neighbouring pins are bridged. Both are right while they should agree, and one is wrong when they "
               "should differ. With the power off the meter finds them joined.";
    case FAULT_VALUE: return "A part has the wrong value. The signal is there, so measure its timing.";
    case FAULT_SETTING: return "Nothing is broken: something is out of adjustment. Measure the timing.";
    case FAULT_CELL:
        return fault->cells.more
                   ? "A run of memory cells is bad. The address and the bit that is wrong tell which chip holds them."
                   : "One memory cell is bad. The address and the bit that is wrong tell which chip holds it.";
    case FAULT_WRONG: return "A wrong part has been fitted. Its inputs are right, and its outputs follow another rule.";
    case FAULT_INSIDE:
        return "One pin has failed inside its chip. The joint is sound and the meter finds no short, but the chip's "
               "output does not follow from its inputs.";
    case FAULT_WEAK:
        return "An output is too weak to give a true high. While it should be high, the meter shows between 0.8 V and "
               "2 V, and no other signal is joined to it.";
    case FAULT_CUT:
        return "A track is broken. Some pins of one net read differently from the others, and with the power off the "
               "meter finds no path between the two groups, although every joint is sound. `clear` mends it.";
    case FAULT_SWAP:
        return "Two wires are crossed. Each of two pins shows the signal that the other should have. `clear` either.";
    case FAULT_REVERSED:
        return "A chip is in backwards. Measure the volts on its own supply pins, and `turn REF round`.";
    case FAULT_RAIL: return "A supply is off its voltage. Measure each rail, and `clear` the one that is off.";
    default:
        return part_kind_is_chip(circuit->parts[fault->a].type->kind)
                   ? "A chip is dead. Its supply and its inputs are right, and nothing comes out of it."
                   : "A small part has failed open, and passes nothing. The chips are good.";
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

static void give_test(Exercise *exercise, const char *label, const Hidden *hidden, const Failure *failure) {
    if (!failure) {
        say(exercise, TONE_WARN, label, "\"%s\" shows the fault: `run %s`.", hidden->sequence->title,
            hidden->sequence->name);
        return;
    }
    const Pins pins = causes_of_failure(exercise->session->board, runner_model(exercise->session->runner), failure);
    const char *pin = pins.count ? exercise->circuit->pins[pins.items[0]].label : "POINT";
    say(exercise, TONE_WARN, label, "\"%s\" has stopped you, so work from there. %s", failure->sequence->title,
        walk_needs_no_signal(failure, exercise->circuit)
            ? "It is a job for the meter: compare the ohms to the rails, and across each joint, with the model's."
            : phrase_format("`look %s` shows what drives that point. Read that output, and then its part's inputs%s.",
                            pin, kit_has(exercise, KIT_SCOPE) ? "; if a probe shows nothing wrong, `watch` them" : "")
                  .text);
}

static void give_way(Exercise *exercise, const char *label, const Hidden *hidden, const Finding *finding) {
    const Failure *failure = stop_latest(exercise);
    if (!failure || !finding->path.found) {
        say(exercise, TONE_WARN, label,
            "Start from the step \"%s\". `look` at the point that fails to see what drives it, and probe that part's "
            "inputs. Follow a wrong one back, until you reach a part whose inputs are all right.",
            hidden->step->title);
    } else if (finding->failure.sequence != failure->sequence) {
        say(exercise, TONE_WARN, label, "It is easier to follow from \"%s\": `run %s`.",
            finding->failure.sequence->title, finding->failure.sequence->name);
    } else if (finding->path.halfway != NONE) {
        say(exercise, TONE_WARN, label, "The wrong signal comes by way of %s. Go on back from there.",
            exercise->circuit->pins[finding->path.halfway].label);
    } else {
        say(exercise, TONE_WARN, label,
            "You need not go far back. Compare the two ends of the track that fails, and the inputs of the part that "
            "drives it; then use the meter.");
    }
}

static void give_hint(Exercise *exercise, const Finding *finding) {
    Hidden *hidden = outstanding(exercise);
    /* Of two faults, the one that stopped the trainee. */
    for (size_t i = 0; finding->path.found && i < exercise->hidden_count; i++) {
        const Fault *fault = &exercise->hidden[i].fault;
        hidden = fault->kind != FAULT_SETTING && fault_equal(fault, &finding->left[finding->path.fault].fault)
                     ? &exercise->hidden[i]
                     : hidden;
    }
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
        give_test(exercise, label, hidden, stop_latest(exercise));
    } else if (hidden->hints == 2) {
        give_way(exercise, label, hidden, finding);
    } else if (hidden->hints == 3) {
        say(exercise, TONE_WARN, label, "%s%s", kind_hint(exercise->circuit, &hidden->fault),
            hidden->fault.flaky ? " It is so only some of the time: `press` the right part, and it stays so." : "");
    } else if (part == NONE || (point_is_net(hidden->fault.a) &&
                                sim_class(runner_model(exercise->session->runner), hidden->fault.a) == CLASS_RAIL)) {
        say(exercise, TONE_WARN, label, "No part is to blame. Measure each supply, in volts and in ohms to GND.");
    } else {
        give_shortlist(exercise, label, part);
    }
}

void hint_give(Exercise *exercise) {
    const Hidden *hidden = outstanding(exercise);
    const uint32_t left = exercise_left(exercise);
    Finding finding = {0};
    const bool needs_expert = hidden && stop_latest(exercise) && (hidden->hints == 1 || (left & (left - 1)));
    if (needs_expert && !expert_find(exercise, left, &finding)) {
        say(exercise, TONE_WARN, "", "Stopped.");
    } else {
        give_hint(exercise, &finding);
    }
    finding_free(&finding);
}
