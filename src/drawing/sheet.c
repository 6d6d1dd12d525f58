#include "src/drawing/sheet.h"

#include "src/drawing/grid.h"

#include <stdlib.h>
#include <string.h>

static Outline outline_of(const PartType *type) {
    return type->kind == PART_RESISTOR                                       ? OUTLINE_RESISTOR
           : type->kind == PART_CAPACITOR || type->kind == PART_TRIMMER      ? OUTLINE_CAPACITOR
           : type->kind == PART_DISCRETE && strcmp(type->pinout, "A K") == 0 ? OUTLINE_DIODE
                                                                             : OUTLINE_BOX;
}

Symbol *sheet_add_symbol(Sheet *sheet, const Connections *connections, uint32_t part, Gate gate) {
    const Part *own = &connections_circuit(connections)->parts[part];
    char marking[PART_TITLE_MAX];
    connections_marking(connections, part, marking);
    Symbol *symbol = APPEND(sheet->symbols, sheet->symbol_count);
    *symbol = (Symbol){.ref = pool_string(&sheet->pool, own->ref),
                       .marking = pool_string(&sheet->pool, marking),
                       .gate = gate,
                       .outline = outline_of(own->type),
                       .empty = !connections_fitted(connections, part)};
    return symbol;
}

const char *sheet_net_name(Sheet *sheet, const Connections *connections, Point point) {
    const Circuit *circuit = connections_circuit(connections);
    const Point node = connections_node(connections, point);
    if (point_is_net(node)) {
        return pool_string(&sheet->pool,
                           label_of_net(connections, connections_on_rail(connections, point) ? point : node).text);
    }
    for (uint32_t pin = 0; pin < circuit->pin_count; pin++) {
        if (pin != point && connections_node(connections, pin) == node &&
            !circuit->parts[circuit->pins[pin].part].hidden) {
            return pool_string(&sheet->pool, circuit_point_label(circuit, node));
        }
    }
    return "";
}

SheetPin *sheet_add_pin(Sheet *sheet, Symbol *symbol, const Connections *connections, uint32_t pin, bool on_right) {
    const Circuit *circuit = connections_circuit(connections);
    for (size_t i = 0; i < symbol->pin_count; i++) {
        if (strcmp(symbol->pins[i].number, pin_number(circuit, pin)) == 0) {
            return &symbol->pins[i];
        }
    }
    SheetPin *added = APPEND(symbol->pins, symbol->pin_count);
    *added = (SheetPin){.number = pool_string(&sheet->pool, pin_number(circuit, pin)),
                        .name = pool_string(&sheet->pool, pin_function(circuit, pin)),
                        .net = sheet_net_name(sheet, connections, pin),
                        .on_right = on_right,
                        .inferred = circuit->pins[pin].inferred};
    return added;
}

void sheet_free(Sheet *sheet) {
    for (size_t i = 0; i < sheet->symbol_count; i++) {
        free(sheet->symbols[i].pins);
    }
    free(sheet->symbols);
    pool_free(&sheet->pool);
}
