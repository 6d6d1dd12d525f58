/* The sheet of a whole board. Wires join its symbols only into small groups, each of which can be taken in at a look.
 */
#include "emu/circuit/package.h"
#include "src/drawing/sheet.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

/* A net with more pins is a bus, and would hide the rest. */
enum { WIRED_PINS_MAX = 6, GROUP_SYMBOLS_MAX = 12, SMALL_SYMBOL_PINS = 5 };

/* A pin on the sheet. */
typedef struct {
    Point node;
    uint32_t symbol, index;
} Leg;

typedef struct {
    Sheet sheet;
    const Connections *connections;
    Leg *legs; /* Those that a wire may join. */
    size_t leg_count;
    bool *done; /* By pin. */
} Builder;

static void add_pin(Builder *builder, uint32_t pin, bool on_right) {
    const Connections *connections = builder->connections;
    const Circuit *circuit = connections_circuit(connections);
    Symbol *symbol = &builder->sheet.symbols[builder->sheet.symbol_count - 1];
    const bool is_needed = symbol->gate.shape != GATE_NONE || symbol->outline != OUTLINE_BOX;
    if (builder->done[pin] || (circuit->pins[pin].roles & PIN_SUPPLY) ||
        (!is_needed && !*sheet_net_name(&builder->sheet, connections, pin))) {
        return;
    }
    builder->done[pin] = true;
    sheet_add_pin(&builder->sheet, symbol, connections, pin, on_right);
    if (!connections_on_rail(connections, pin) &&
        circuit->parts[circuit->pins[pin].part].type->kind != PART_CONNECTOR) {
        *APPEND(builder->legs, builder->leg_count) =
            (Leg){connections_node(connections, pin), (uint32_t)builder->sheet.symbol_count - 1,
                  (uint32_t)symbol->pin_count - 1};
    }
}

static bool is_output(const Connections *connections, uint32_t pin) {
    return !connections_on_rail(connections, pin) && connections_drives(connections, pin);
}

/* A symbol with nothing connected, such as a spare gate, is taken off again. */
static void finish_symbol(Builder *builder) {
    Sheet *sheet = &builder->sheet;
    Symbol *symbol = &sheet->symbols[sheet->symbol_count - 1];
    for (size_t i = 0; i < symbol->pin_count; i++) {
        if (*symbol->pins[i].net) {
            return;
        }
    }
    free(symbol->pins);
    sheet->symbol_count--;
    while (builder->leg_count > 0 && builder->legs[builder->leg_count - 1].symbol == sheet->symbol_count) {
        builder->leg_count--;
    }
}

/* The pins that two or more of its units use, such as an enable. */
static uint64_t shared_pins(const Part *part) {
    uint64_t used = 0;
    uint64_t shared = 0;
    for (const Unit *unit = part->type->units; unit < part->type->units + PART_UNITS_MAX && unit->model; unit++) {
        uint32_t pins[SIGNALS_MAX];
        uint64_t own = 0;
        for (uint32_t i = unit_pins(part->type, unit, pins); i-- > 0;) {
            own |= pins[i] < part->pin_count ? SIGNAL(pins[i] % SIGNALS_MAX) : 0;
        }
        shared |= own & used;
        used |= own;
    }
    return shared;
}

/* In the order in which the unit lists them, which keeps the lines of a bus together. */
static void add_unit_pins(Builder *builder, const Part *part, const Unit *unit, uint64_t left_for_later) {
    const Model *model = unit->model;
    const Signals both_ways = model->logic ? model->inputs & model->outputs : 0;
    const Signals outputs = model->outputs & ~(both_ways & -both_ways);
    uint32_t pins[SIGNALS_MAX];
    const uint32_t count = unit_pins(part->type, unit, pins);
    for (uint32_t i = 0; i < count; i++) {
        const uint32_t pin = part->first_pin + pins[i];
        if (pins[i] < part->pin_count && !signal_high(left_for_later, pins[i] % SIGNALS_MAX)) {
            add_pin(builder, pin,
                    signal_high(model->senses, i) ? is_output(builder->connections, pin) : signal_high(outputs, i));
        }
    }
}

/* Units that share no pin are drawn apart. Shared pins come last, so that each input stands opposite its output. */
static void add_chip(Builder *builder, uint32_t index) {
    const Part *part = &connections_circuit(builder->connections)->parts[index];
    const uint64_t shared = shared_pins(part);
    const Unit *const units = part->type->units;
    Gate gate = {GATE_NONE, false};
    for (const Unit *unit = units; unit == units || (unit < units + PART_UNITS_MAX && unit->model); unit++) {
        if (unit > units && !shared) {
            finish_symbol(builder);
        }
        if (unit == units || !shared) {
            gate = shared ? gate : gate_of_unit(unit);
            sheet_add_symbol(&builder->sheet, builder->connections, index, gate);
        }
        add_unit_pins(builder, part, unit, shared);
    }
    for (uint32_t pin = part->first_pin; gate.shape == GATE_NONE && pin < part->first_pin + part->pin_count; pin++) {
        add_pin(builder, pin, connections_circuit(builder->connections)->pins[pin].roles & PIN_OUTPUT);
    }
    finish_symbol(builder);
}

/* Of a part with two ends, whether the second is the one that the signal leaves by. */
static bool runs_forwards(const Connections *connections, uint32_t first) {
    if (is_output(connections, first) != is_output(connections, first + 1)) {
        return is_output(connections, first + 1);
    }
    return !connections_on_rail(connections, first);
}

static void add_part(Builder *builder, uint32_t index) {
    const Connections *connections = builder->connections;
    const Part *part = &connections_circuit(connections)->parts[index];
    if (part_kind_is_chip(part->type->kind) && part->type->units[0].model) {
        add_chip(builder, index);
        return;
    }
    Symbol *symbol = sheet_add_symbol(&builder->sheet, connections, index, (Gate){0});
    for (uint32_t i = 0; i < part->pin_count; i++) {
        const uint32_t pin = part->first_pin + i;
        add_pin(builder, pin,
                part->pin_count == 2 ? runs_forwards(connections, part->first_pin) == (i == 1)
                                     : is_output(connections, pin));
    }
    for (size_t i = 0; part->type->kind == PART_CONNECTOR && i < symbol->pin_count; i++) {
        symbol->pins[i].on_right = 2 * i >= symbol->pin_count;
    }
    finish_symbol(builder);
}

static int by_node(const void *a, const void *b) {
    const Leg *legs[] = {a, b};
    return legs[0]->node != legs[1]->node ? (legs[0]->node > legs[1]->node) - (legs[0]->node < legs[1]->node)
                                          : (legs[0]->symbol > legs[1]->symbol) - (legs[0]->symbol < legs[1]->symbol);
}

/* A numbered net that runs only between large chips is one line of a bus. */
static bool is_worth_a_wire(const Sheet *sheet, const Leg *legs, size_t count) {
    const char *name = sheet->symbols[legs->symbol].pins[legs->index].net;
    bool has_small = false;
    for (size_t i = 0; i < count; i++) {
        has_small |= sheet->symbols[legs[i].symbol].pin_count <= SMALL_SYMBOL_PINS;
    }
    return legs[0].symbol != legs[count - 1].symbol && (has_small || !isdigit((unsigned char)name[strlen(name) - 1]));
}

/* Puts the legs' symbols in one group, unless that would be too large. `groups` is by symbol. */
static bool join_groups(uint32_t *groups, size_t symbol_count, const Leg *legs, size_t count) {
    uint32_t joined[GROUP_SYMBOLS_MAX];
    size_t size = 0;
    for (uint32_t symbol = 0; symbol < symbol_count; symbol++) {
        size_t i = 0;
        while (i < count && groups[legs[i].symbol] != groups[symbol]) {
            i++;
        }
        if (i < count && size == GROUP_SYMBOLS_MAX) {
            return false;
        }
        if (i < count) {
            joined[size++] = symbol;
        }
    }
    for (size_t i = 0; i < size; i++) {
        groups[joined[i]] = joined[0];
    }
    return true;
}

/* The nets with the fewest pins come first: they join the parts that belong most closely together. */
static void add_wires(Builder *builder) {
    Sheet *sheet = &builder->sheet;
    uint32_t *groups = mem_zeroed(sheet->symbol_count + 1, sizeof *groups);
    for (uint32_t i = 0; i < sheet->symbol_count; i++) {
        groups[i] = i;
    }
    uint32_t wires = 0;
    for (size_t size = 2; size <= WIRED_PINS_MAX; size++) {
        for (size_t first = 0, end = 0; first < builder->leg_count; first = end) {
            const Leg *legs = &builder->legs[first];
            while (end < builder->leg_count && builder->legs[end].node == legs->node) {
                end++;
            }
            const bool wired = end - first == size && is_worth_a_wire(sheet, legs, size) &&
                               join_groups(groups, sheet->symbol_count, legs, size);
            wires += wired;
            for (size_t i = 0; wired && i < size; i++) {
                sheet->symbols[legs[i].symbol].pins[legs[i].index].wire = wires;
            }
        }
    }
    free(groups);
}

Sheet sheet_of_board(const Connections *connections) {
    const Circuit *circuit = connections_circuit(connections);
    Builder builder = {.connections = connections, .done = mem_zeroed(circuit->pin_count, sizeof(bool))};
    for (uint32_t part = 0; part < circuit->part_count; part++) {
        if (!circuit->parts[part].hidden && !circuit->parts[part].external) {
            add_part(&builder, part);
        }
    }
    if (builder.legs) {
        qsort(builder.legs, builder.leg_count, sizeof *builder.legs, by_node);
        add_wires(&builder);
    }
    free(builder.legs);
    free(builder.done);
    return builder.sheet;
}
