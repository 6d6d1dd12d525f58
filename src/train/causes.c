#include "src/train/causes.h"

#include "src/run/check_pins.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

bool pins_hold(const Pins *pins, uint32_t pin) {
    for (size_t i = 0; i < pins->count; i++) {
        if (pins->items[i] == pin) {
            return true;
        }
    }
    return false;
}

void pins_add(Pins *pins, uint32_t pin) {
    if (pin != NONE && pins->count < PINS_MAX && !pins_hold(pins, pin)) {
        pins->items[pins->count++] = pin;
    }
}

static bool is_in_row(const Pin *pin, char letter) {
    return pin->name[0] == letter && isdigit((unsigned char)pin->name[1]);
}

bool pin_is_control(const Pin *pin) {
    return !is_in_row(pin, 'A') && !is_in_row(pin, 'D') && strcmp(pin->name, "DIN") != 0 && !(pin->roles & PIN_OUTPUT);
}

Pins causes_of_failure(const Board *board, const Sim *wiring, const Failure *failure) {
    const Request *check = &failure->check.statement->request;
    Point roots[CHECK_ROOTS_MAX];
    const size_t count = check_roots(board, sim_setup(wiring), check, roots);
    const bool by_bits =
        check->quantity == QUANTITY_BITS || (quantity_uses_bus(check->quantity) && !check->point_count);
    Pins pins = {0};
    if (count && failure->check.board.reading.status == READ_NO_SIGNAL && quantity_uses_bus(check->quantity)) {
        pins_add(&pins, circuit_point_pin(board->circuit, roots[count - 1]));
    }
    for (uint32_t i = 0; i < count; i++) {
        const Pin *pin = point_is_net(roots[i]) ? NULL : &board->circuit->pins[roots[i]];
        const bool lamp = pin && check->quantity == QUANTITY_SHOWS && is_in_row(pin, 'D');
        const unsigned long bit = lamp ? strtoul(pin->name + 1, NULL, 10) : i;
        if (pin && (by_bits || lamp) && bit < 32 && signal_high(failure->wrong_bits, (uint32_t)bit)) {
            pins_add(&pins, roots[i]);
        }
    }
    for (size_t i = 0; i < count; i++) {
        pins_add(&pins, circuit_point_pin(board->circuit, roots[i]));
    }
    /* A lamp has no input, only two ends. */
    const Part *shown = !count && check->quantity == QUANTITY_SHOWS ? &board->circuit->parts[check->part] : NULL;
    for (uint32_t i = 0; shown && i < shown->pin_count; i++) {
        pins_add(&pins, shown->first_pin + i);
    }
    return pins;
}

Pins causes_fellows(const Sim *wiring, uint32_t pin) {
    const Circuit *circuit = sim_circuit(wiring);
    Pins pins = {0};
    for (uint32_t other = 0; other < circuit->pin_count; other++) {
        const uint32_t part = circuit->pins[other].part;
        if (other != pin && sim_joined(wiring, pin, other) && !circuit->parts[part].hidden &&
            setup_is_fitted(sim_setup(wiring), circuit, part)) {
            pins_add(&pins, other);
        }
    }
    return pins;
}

Pins causes_outputs(const Sim *wiring, uint32_t pin, uint32_t first) {
    enum { FEW = 5 };
    uint32_t found[PINS_MAX];
    const size_t count = sim_class(wiring, pin) == CLASS_RAIL ? 0 : sim_outputs_on(wiring, pin, found, PINS_MAX);
    Pins pins = {0};
    pins_add(&pins, first);
    /* A long row of like chips comes last. */
    const Circuit *circuit = sim_circuit(wiring);
    for (size_t i = 0; i < 2 * count; i++) {
        size_t alike = 0;
        for (size_t j = 0; j < count; j++) {
            alike += circuit->parts[circuit->pins[found[j]].part].type ==
                     circuit->parts[circuit->pins[found[i % count]].part].type;
        }
        pins_add(&pins, alike <= FEW || i >= count ? found[i % count] : NONE);
    }
    return pins;
}

static int rank_of(const Sim *wiring, uint32_t index) {
    const Pin *pin = &sim_circuit(wiring)->pins[index];
    const bool cpu = sim_circuit(wiring)->parts[pin->part].type->kind == PART_CPU;
    return sim_class(wiring, index) == CLASS_RAIL ? 4
           : pin_is_control(pin)                  ? (pin->name[0] == '/' ? 0 : 1)
           : is_in_row(pin, 'A') && !cpu          ? 2
                                                  : 3;
}

Pins causes_inputs(const Sim *wiring, uint32_t output) {
    enum { RANKS = 5 };
    const Circuit *circuit = sim_circuit(wiring);
    const Part *part = &circuit->parts[circuit->pins[output].part];
    Pins found = {0};
    found.count = sim_inputs_behind(wiring, output, found.items, PINS_MAX);
    /* What a part remembers came in by its data pins; but a memory's bits keep to their own. */
    for (uint32_t pin = part->first_pin; pin < part->first_pin + part->pin_count; pin++) {
        if ((circuit->pins[pin].roles & PIN_INPUT) && (circuit->pins[pin].roles & PIN_OUTPUT) &&
            !part->type->memory.words && part->type->kind != PART_DEVICE && !sim_is_combinational(wiring, output)) {
            pins_add(&found, pin);
        }
    }
    Pins pins = {0};
    for (int rank = 0; rank < RANKS; rank++) {
        for (size_t i = 0; i < found.count; i++) {
            const uint32_t pin = found.items[i];
            if (rank_of(wiring, pin) == rank && pin != output && circuit->pins[pin].net != NONE) {
                pins_add(&pins, pin);
            }
        }
    }
    return pins;
}

static bool is_timing_part(const Part *part) {
    return part_kind_is_discrete(part->type->kind) && !part->hidden && !part->external;
}

/* A package of two names each half's pins with its number. */
static bool in_same_half(const Pin *a, const Pin *b) {
    const char first = a->name[a->name[0] == '/'];
    const char second = b->name[b->name[0] == '/'];
    return !isdigit((unsigned char)first) || !isdigit((unsigned char)second) || first == second;
}

static bool has_capacitor(const Sim *wiring, uint32_t pin) {
    const Circuit *circuit = sim_circuit(wiring);
    const Pins fellows = sim_class(wiring, pin) == CLASS_RAIL ? (Pins){0} : causes_fellows(wiring, pin);
    bool found = false;
    for (size_t i = 0; i < fellows.count; i++) {
        const PartKind kind = circuit->parts[circuit->pins[fellows.items[i]].part].type->kind;
        found |= kind == PART_CAPACITOR || kind == PART_TRIMMER;
    }
    return found;
}

Pins causes_timing_pins(const Sim *wiring, uint32_t output) {
    const Circuit *circuit = sim_circuit(wiring);
    const Part *part = &circuit->parts[circuit->pins[output].part];
    Pins pins = {0};
    for (uint32_t pin = part->first_pin; part_kind_is_chip(part->type->kind) && pin < part->first_pin + part->pin_count;
         pin++) {
        const Pin *own = &circuit->pins[pin];
        if (own->net != NONE && in_same_half(own, &circuit->pins[output]) &&
            ((own->roles & PIN_PASSIVE) ||
             (own->roles == PIN_INPUT && !sim_is_combinational(wiring, output) && has_capacitor(wiring, pin)))) {
            pins_add(&pins, pin);
        }
    }
    return pins;
}

Pins causes_timing_parts(const Sim *wiring, const Pins *timing_pins) {
    const Circuit *circuit = sim_circuit(wiring);
    Pins reached = *timing_pins;
    Pins parts = {0};
    for (size_t i = 0; i < reached.count; i++) {
        Pins fellows =
            sim_class(wiring, reached.items[i]) == CLASS_RAIL ? (Pins){0} : causes_fellows(wiring, reached.items[i]);
        pins_add(&fellows, reached.items[i]);
        for (size_t j = 0; j < fellows.count; j++) {
            const uint32_t index = circuit->pins[fellows.items[j]].part;
            const Part *part = &circuit->parts[index];
            for (uint32_t n = 0; is_timing_part(part) && n < part->pin_count; n++) {
                pins_add(&parts, index);
                pins_add(&reached, part->first_pin + n);
            }
        }
    }
    return parts;
}
