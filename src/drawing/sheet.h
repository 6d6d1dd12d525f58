/* What goes on a schematic: symbols, their pins, and which of those are joined by wires. The other pins have their
 * nets' names beside them. A sheet is plain data, which outlives its board and can be kept in a record. */
#ifndef SRC_DRAWING_SHEET_H
#define SRC_DRAWING_SHEET_H

#include "src/drawing/connections.h"

typedef struct {
    const char *number, *name, *net; /* The last two may be "". */
    uint32_t wire;                   /* The same for pins that are to be joined, or 0. */
    bool on_right;                   /* Signals run from left to right. */
    bool inferred;
    bool marked; /* It is the point that the sheet is drawn round. */
} SheetPin;

/* The outlines other than a gate's. All but a box have one pin on each side. */
typedef enum { OUTLINE_BOX, OUTLINE_RESISTOR, OUTLINE_CAPACITOR, OUTLINE_DIODE, OUTLINES } Outline;

/* A part, or one of the separate units in it. */
typedef struct {
    const char *ref, *marking;
    Gate gate;
    Outline outline;
    bool empty; /* The part is not fitted. */
    SheetPin *pins;
    size_t pin_count;
} Symbol;

/* A zeroed Sheet is empty. Its pool owns the strings. */
typedef struct {
    Symbol *symbols;
    size_t symbol_count;
    const char *centre; /* The net that it is drawn round, or NULL. */
    size_t left_out;    /* Pins of that net. */
    Pool pool;
} Sheet;

Sheet sheet_of_board(const Connections *connections);
/* What drives a point and what it feeds, with at most so many pins of its net on each side. */
Sheet sheet_around(const Connections *connections, Point point, size_t most);
void sheet_free(Sheet *sheet);

/* For those two. Each address holds until the next is added. */
Symbol *sheet_add_symbol(Sheet *sheet, const Connections *connections, uint32_t part, Gate gate);
/* Gives the pin that the symbol has already, if it does. */
SheetPin *sheet_add_pin(Sheet *sheet, Symbol *symbol, const Connections *connections, uint32_t pin, bool on_right);
/* The name of all that is joined to a point: its net's, or else a pin's; "" for a pin alone. */
const char *sheet_net_name(Sheet *sheet, const Connections *connections, Point point);

#endif
