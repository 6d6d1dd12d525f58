#include "src/report/sheet.h"

#include "emu/circuit/package.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

/* A net with more pins is a bus, and would hide the rest. A symbol with more shows only those that are asked about. */
enum { WIRED_PINS_MAX = 5, SMALL_SYMBOL_PINS = 16, CROWDED_NET_PINS = 8 };

static uint32_t add_symbol(Sheet *sheet, uint32_t part, Gate gate) {
    *APPEND(sheet->symbols, sheet->symbol_count) = (Symbol){part, gate, 0};
    return (uint32_t)sheet->symbol_count - 1;
}

/* A package is drawn as its gates if it holds nothing else, and they share no pin. */
static bool is_all_gates(const Part *part) {
    uint64_t used = 0;
    const Unit *unit = part->type->units;
    for (; unit < part->type->units + PART_UNITS_MAX && unit->model; unit++) {
        uint32_t pins[SIGNALS_MAX];
        for (uint32_t i = unit_pins(part->type, unit, pins); i-- > 0;) {
            if (pins[i] >= part->pin_count || pins[i] >= SIGNALS_MAX || signal_high(used, pins[i]) ||
                gate_of_unit(unit).shape == GATE_NONE) {
                return false;
            }
            used |= SIGNAL(pins[i]);
        }
    }
    return part->type->kind == PART_CHIP && unit > part->type->units;
}

static void add_part(Sheet *sheet, uint32_t index) {
    const Part *part = &sheet->circuit->parts[index];
    if (!is_all_gates(part)) {
        const uint32_t symbol = add_symbol(sheet, index, (Gate){GATE_NONE, false});
        for (uint32_t pin = part->first_pin; pin < part->first_pin + part->pin_count; pin++) {
            sheet->pins[pin].symbol = symbol;
        }
        return;
    }
    for (const Unit *unit = part->type->units; unit < part->type->units + PART_UNITS_MAX && unit->model; unit++) {
        const uint32_t symbol = add_symbol(sheet, index, gate_of_unit(unit));
        uint32_t pins[SIGNALS_MAX];
        for (uint32_t i = unit_pins(part->type, unit, pins); i-- > 0;) {
            sheet->pins[part->first_pin + pins[i]].symbol = symbol;
        }
    }
}

static uint32_t node_at(const Sheet *sheet, const Sim *sim, Point point) {
    const Point node = sim_node(sim, point);
    return point_is_net(node) ? point_index(node) : sheet->circuit->net_count + node;
}

static void list_pins(Sheet *sheet, const Sim *sim) {
    const Circuit *circuit = sheet->circuit;
    for (uint32_t i = 0; i < circuit->pin_count; i++) {
        SheetPin *pin = &sheet->pins[i];
        pin->node = node_at(sheet, sim, i);
        sheet->nodes[pin->node].pins += pin->symbol != NONE;
        sheet->nodes[pin->node].outputs += pin->symbol != NONE && (circuit->pins[i].roles & PIN_OUTPUT);
        sheet->nodes[pin->node].rail = sim_class(sim, i) == CLASS_RAIL;
    }
    /* Signals run from left to right. A pin that only conducts is a source where nothing else is. */
    for (uint32_t i = 0; i < circuit->pin_count; i++) {
        const SheetNode *node = &sheet->nodes[sheet->pins[i].node];
        const uint8_t roles = circuit->pins[i].roles;
        sheet->pins[i].on_right =
            roles & (PIN_INPUT | PIN_OUTPUT | PIN_SUPPLY) ? roles & PIN_OUTPUT : !node->outputs && !node->rail;
    }
}

static bool is_connected(const Sheet *sheet, uint32_t pin) {
    return sheet->pins[pin].symbol != NONE && !(sheet->circuit->pins[pin].roles & PIN_SUPPLY) &&
           (sheet->circuit->pins[pin].net != NONE || sheet->nodes[sheet->pins[pin].node].pins > 1);
}

static void show_pin(Sheet *sheet, uint32_t pin) {
    sheet->symbols[sheet->pins[pin].symbol].shown += !sheet->pins[pin].shown;
    sheet->pins[pin].shown = true;
}

/* Shows all that is connected of a pin's symbol. A gate always has all its pins. */
static void show_symbol_of(Sheet *sheet, uint32_t own, uint32_t most) {
    const Symbol *symbol = &sheet->symbols[sheet->pins[own].symbol];
    const Part *part = &sheet->circuit->parts[symbol->part];
    const bool is_gate = symbol->gate.shape != GATE_NONE;
    show_pin(sheet, own);
    for (uint32_t pin = part->first_pin;
         (is_gate || part->pin_count <= most) && pin < part->first_pin + part->pin_count; pin++) {
        if (sheet->pins[pin].symbol == sheet->pins[own].symbol && (is_gate || is_connected(sheet, pin))) {
            show_pin(sheet, pin);
        }
    }
}

/* A numbered net is one line of a bus. */
static bool is_numbered(const char *name) {
    return name[0] && isdigit((unsigned char)name[strlen(name) - 1]);
}

static void show_board(Sheet *sheet) {
    for (uint32_t pin = 0; pin < sheet->circuit->pin_count; pin++) {
        SheetNode *node = &sheet->nodes[sheet->pins[pin].node];
        if (is_connected(sheet, pin) && !sheet->circuit->parts[sheet->circuit->pins[pin].part].external) {
            show_symbol_of(sheet, pin, 0);
            node->wired = !node->rail && node->pins > 1 && node->pins <= WIRED_PINS_MAX &&
                          !is_numbered(sheet_node_name(sheet, sheet->pins[pin].node));
        }
    }
    /* A connector has nets from all over the board. */
    for (uint32_t pin = 0; pin < sheet->circuit->pin_count; pin++) {
        const bool named = sheet_node_name(sheet, sheet->pins[pin].node)[0];
        if (named && sheet->circuit->parts[sheet->circuit->pins[pin].part].type->kind == PART_CONNECTOR) {
            sheet->nodes[sheet->pins[pin].node].wired = false;
        }
    }
}

/* The outputs that drive a symbol's inputs. */
static void show_sources(Sheet *sheet, uint32_t symbol) {
    const Circuit *circuit = sheet->circuit;
    for (uint32_t input = 0; input < circuit->pin_count; input++) {
        SheetNode *node = &sheet->nodes[sheet->pins[input].node];
        if (sheet->pins[input].symbol != symbol || !sheet->pins[input].shown || sheet->pins[input].on_right ||
            node->outputs != 1) {
            continue;
        }
        for (uint32_t pin = 0; pin < circuit->pin_count; pin++) {
            if (sheet->pins[pin].node == sheet->pins[input].node && is_connected(sheet, pin) &&
                (circuit->pins[pin].roles & PIN_OUTPUT)) {
                show_symbol_of(sheet, pin, 0);
                node->wired = !node->rail;
            }
        }
    }
}

static void show_around(Sheet *sheet) {
    SheetNode *centre = &sheet->nodes[sheet->centre];
    centre->wired = true;
    for (uint32_t pin = 0; pin < sheet->circuit->pin_count; pin++) {
        if (sheet->pins[pin].node != sheet->centre || sheet->pins[pin].symbol == NONE) {
            continue;
        }
        const bool drives = (sheet->circuit->pins[pin].roles & PIN_OUTPUT) && centre->outputs <= 2;
        show_symbol_of(sheet, pin, drives || centre->pins <= CROWDED_NET_PINS ? SMALL_SYMBOL_PINS : 2);
        if (drives) {
            show_sources(sheet, sheet->pins[pin].symbol);
        }
    }
}

/* Graphviz would run a wire from a symbol back to itself straight across it. */
static void name_feedback(Sheet *sheet) {
    for (uint32_t input = 0; input < sheet->circuit->pin_count; input++) {
        const SheetPin *own = &sheet->pins[input];
        const Part *part = &sheet->circuit->parts[sheet->circuit->pins[input].part];
        const bool may_be_named =
            own->shown && !own->on_right && own->node != sheet->centre && sheet_node_name(sheet, own->node)[0];
        for (const SheetPin *pin = &sheet->pins[part->first_pin];
             may_be_named && pin < &sheet->pins[part->first_pin + part->pin_count]; pin++) {
            sheet->nodes[own->node].wired &=
                !(pin->shown && pin->on_right && pin->symbol == own->symbol && pin->node == own->node);
        }
    }
}

Sheet sheet_new(const Circuit *circuit, const Setup *setup, Point point) {
    Sheet sheet = {.circuit = circuit, .node_count = (size_t)circuit->net_count + circuit->pin_count, .centre = NONE};
    sheet.pins = mem_zeroed(circuit->pin_count, sizeof *sheet.pins);
    sheet.nodes = mem_zeroed(sheet.node_count, sizeof *sheet.nodes);
    for (uint32_t pin = 0; pin < circuit->pin_count; pin++) {
        sheet.pins[pin].symbol = NONE;
    }
    for (uint32_t part = 0; part < circuit->part_count; part++) {
        if (!circuit->parts[part].hidden) {
            add_part(&sheet, part);
        }
    }
    Sim *sim = sim_new(circuit, setup, NULL, 0);
    list_pins(&sheet, sim);
    if (point == NONE) {
        show_board(&sheet);
    } else {
        sheet.centre = node_at(&sheet, sim, point);
        show_around(&sheet);
    }
    name_feedback(&sheet);
    sim_free(sim);
    return sheet;
}

void sheet_free(Sheet *sheet) {
    free(sheet->symbols);
    free(sheet->pins);
    free(sheet->nodes);
}

const char *sheet_node_name(const Sheet *sheet, uint32_t node) {
    return node < sheet->circuit->net_count ? sheet->circuit->nets[node].name : "";
}
