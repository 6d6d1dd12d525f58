/* Gates as they are drawn. Graphviz has no such shapes, so it lays out a cell of a telltale colour, which is then
 * redrawn. */
#ifndef SRC_REPORT_GATE_SHAPES_H
#define SRC_REPORT_GATE_SHAPES_H

#include "emu/circuit/part.h"

#include <stdio.h>

typedef enum { GATE_NONE, GATE_BUFFER, GATE_AND, GATE_OR, GATE_XOR, GATE_SHAPES } GateShape;

typedef struct {
    GateShape shape;
    bool inverts;
} Gate;

/* By its truth table. */
Gate gate_of_unit(const Unit *unit);

enum { GATE_COLOUR_MAX = 8 };
void gate_colour(Gate gate, char colour[GATE_COLOUR_MAX]);
/* Writes the gate that this line of Graphviz's SVG stands for. False if it is any other line. */
bool gate_redraw(FILE *out, const char *line);

#endif
