/* The sheet of the circuit round one point. */
#include "src/drawing/sheet.h"

#include <stdlib.h>
#include <string.h>

enum {
    /* On a net with more pins or drivers, a chip shows only its own pin, unless it has few beyond it. */
    CROWDED_NET_PINS = 8,
    CROWDED_DRIVERS = 3,
    FEW_PINS = 3,
    /* Nor does a load with more outputs ever show them. */
    LOAD_OUTPUTS_MAX = 10,
    /* With more drivers, or more inputs, what drives those is left out. */
    TRACED_DRIVERS = 2,
    TRACED_INPUTS = 8,
    /* A long bus line is drawn in lengths, which can stand side by side. */
    SYMBOLS_A_WIRE = 10,
};

typedef struct {
    Sheet sheet;
    const Connections *connections;
    Point point;
    size_t first; /* The symbols from here on are in the same column, and may be shared. */
    uint32_t wires;
} Builder;

/* The symbol that has one of these pins already, or a new one. */
static Symbol *symbol_for(Builder *builder, const Branch *branch) {
    const Circuit *circuit = connections_circuit(builder->connections);
    const uint32_t part = circuit->pins[branch->pin].part;
    for (size_t i = builder->first; i < builder->sheet.symbol_count; i++) {
        Symbol *symbol = &builder->sheet.symbols[i];
        for (size_t pin = 0; pin < symbol->pin_count && strcmp(symbol->ref, circuit->parts[part].ref) == 0; pin++) {
            const bool are_boxes = symbol->gate.shape == GATE_NONE && branch->gate.shape == GATE_NONE;
            if (are_boxes || strcmp(symbol->pins[pin].number, pin_number(circuit, branch->pin)) == 0) {
                return symbol;
            }
        }
    }
    return sheet_add_symbol(&builder->sheet, builder->connections, part, branch->gate);
}

/* Gives the branch's own pin. A gate always has all its pins. */
static SheetPin *add_branch(Builder *builder, const Branch *branch, Side side, bool with_beyond) {
    const Connections *connections = builder->connections;
    const bool is_gate = branch->gate.shape != GATE_NONE;
    Symbol *symbol = symbol_for(builder, branch);
    if (is_gate && side == SIDE_LOADS) {
        const Branch inputs = connections_branch(connections, branch->beyond[0], SIDE_DRIVERS);
        for (size_t i = 0; i < inputs.beyond_count; i++) {
            sheet_add_pin(&builder->sheet, symbol, connections, inputs.beyond[i], false);
        }
    }
    for (size_t i = 0; (with_beyond || is_gate || symbol->outline != OUTLINE_BOX) && i < branch->beyond_count; i++) {
        sheet_add_pin(&builder->sheet, symbol, connections, branch->beyond[i], side == SIDE_LOADS);
    }
    return sheet_add_pin(&builder->sheet, symbol, connections, branch->pin, side == SIDE_DRIVERS);
}

static bool holds(const Branches *branches, uint32_t pin) {
    for (size_t i = 0; i < branches->count; i++) {
        if (branches->items[i].pin == pin) {
            return true;
        }
    }
    return false;
}

/* Leaves at most so many, with the point's own among them. */
static void keep_first(Builder *builder, Branches *branches, size_t most) {
    for (size_t i = most; most > 0 && i < branches->count; i++) {
        if (branches->items[i].pin == builder->point) {
            branches->items[most - 1] = branches->items[i];
        }
    }
    builder->sheet.left_out += branches->count > most ? branches->count - most : 0;
    branches->count = branches->count > most ? most : branches->count;
}

static void add_side(Builder *builder, const Branches *branches, Side side, bool crowded) {
    builder->first = builder->sheet.symbol_count;
    for (size_t i = 0; i < branches->count; i++) {
        const Branch *branch = &branches->items[i];
        const bool stands_out = branch->pin == builder->point || branches->count <= TRACED_DRIVERS;
        const size_t most = crowded && !stands_out ? FEW_PINS : side == SIDE_LOADS ? LOAD_OUTPUTS_MAX : BRANCH_PINS_MAX;
        SheetPin *pin = add_branch(builder, branch, side, branch->beyond_count <= most);
        pin->wire = 1 + (uint32_t)((builder->sheet.symbol_count - builder->first - 1) / SYMBOLS_A_WIRE);
        pin->marked = branch->pin == builder->point;
        builder->wires = pin->wire > builder->wires ? pin->wire : builder->wires;
    }
}

/* Adds the one output that drives an input, and joins it to the first `drivers` symbols. */
static void trace_input(Builder *builder, uint32_t input, size_t drivers) {
    const Connections *connections = builder->connections;
    const Circuit *circuit = connections_circuit(connections);
    const Branches sources = connections_branches(connections, input, SIDE_DRIVERS);
    size_t chips = 0;
    for (size_t i = 0; i < sources.count; i++) {
        chips += part_kind_is_chip(circuit->parts[circuit->pins[sources.items[i].pin].part].type->kind);
    }
    if (sources.count > 0 && chips <= 1 && !holds(&sources, input) &&
        connections_node(connections, input) != connections_node(connections, builder->point)) {
        SheetPin *output = add_branch(builder, &sources.items[0], SIDE_DRIVERS, false);
        output->wire = output->wire ? output->wire : ++builder->wires;
        for (const Symbol *symbol = builder->sheet.symbols; symbol < builder->sheet.symbols + drivers; symbol++) {
            for (SheetPin *pin = symbol->pins; pin < symbol->pins + symbol->pin_count; pin++) {
                pin->wire = !pin->on_right && strcmp(pin->net, output->net) == 0 ? output->wire : pin->wire;
            }
        }
    }
    free(sources.items);
}

Sheet sheet_around(const Connections *connections, Point point, size_t most) {
    Builder builder = {.connections = connections, .point = point};
    Branches drivers = connections_branches(connections, point, SIDE_DRIVERS);
    Branches loads = connections_branches(connections, point, SIDE_LOADS);
    size_t kept = 0;
    for (size_t i = 0; i < loads.count; i++) {
        if (!holds(&drivers, loads.items[i].pin)) {
            loads.items[kept++] = loads.items[i];
        }
    }
    loads.count = kept;
    const bool crowded = drivers.count + loads.count > CROWDED_NET_PINS || drivers.count > CROWDED_DRIVERS;
    keep_first(&builder, &drivers, most);
    keep_first(&builder, &loads, most);
    add_side(&builder, &drivers, SIDE_DRIVERS, crowded);
    const size_t driver_symbols = builder.sheet.symbol_count;
    add_side(&builder, &loads, SIDE_LOADS, crowded);
    builder.first = builder.sheet.symbol_count;
    for (size_t i = 0; drivers.count <= TRACED_DRIVERS && i < drivers.count; i++) {
        const Branch *driver = &drivers.items[i];
        for (size_t input = 0; driver->beyond_count <= TRACED_INPUTS && input < driver->beyond_count; input++) {
            trace_input(&builder, driver->beyond[input], driver_symbols);
        }
    }
    builder.sheet.centre = sheet_net_name(&builder.sheet, connections, point);
    free(drivers.items);
    free(loads.items);
    return builder.sheet;
}
