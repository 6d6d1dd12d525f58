/* Gates as they are drawn. Graphviz has no such shapes, so it lays out a cell of a telltale colour, which is then
 * redrawn. */
#ifndef SRC_REPORT_GATE_SHAPES_H
#define SRC_REPORT_GATE_SHAPES_H

#include "src/drawing/gate.h"

#include <stdio.h>

enum { GATE_COLOUR_MAX = 8 };
void gate_colour(Gate gate, char colour[GATE_COLOUR_MAX]);
/* Writes the gate that this line of Graphviz's SVG stands for. False if it is any other line. */
bool gate_redraw(FILE *out, const char *line);

#endif
