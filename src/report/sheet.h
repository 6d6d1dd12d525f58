/* What goes on a schematic: its symbols, their pins, and which nets are drawn as wires. The others are named at their
 * pins. */
#ifndef SRC_REPORT_SHEET_H
#define SRC_REPORT_SHEET_H

#include "emu/kernel/sim.h"
#include "src/report/gate_shapes.h"

/* One gate of a package, or a whole part. */
typedef struct {
    uint32_t part;
    Gate gate;
    uint32_t shown; /* How many of its pins are. */
} Symbol;

typedef struct {
    uint32_t symbol; /* NONE if it is never drawn. */
    uint32_t node;   /* The same for all pins that tracks and straps join: an index into `nodes`. */
    bool shown, on_right;
} SheetPin;

typedef struct {
    uint32_t pins, outputs;
    bool rail, wired;
} SheetNode;

typedef struct {
    const Circuit *circuit;
    Symbol *symbols;
    size_t symbol_count;
    SheetPin *pins;
    SheetNode *nodes; /* By net, and then by pin. */
    size_t node_count;
    uint32_t centre; /* The node that it is drawn around, or NONE. */
} Sheet;

/* Around a point; or, with NONE, the whole board. The straps are as `setup` has them. */
Sheet sheet_new(const Circuit *circuit, const Setup *setup, Point point);
void sheet_free(Sheet *sheet);
/* Its net's; or "" if it has none. */
const char *sheet_node_name(const Sheet *sheet, uint32_t node);

#endif
