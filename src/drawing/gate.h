/* Which of the simple gates a unit is. */
#ifndef SRC_DRAWING_GATE_H
#define SRC_DRAWING_GATE_H

#include "emu/circuit/part.h"

typedef enum { GATE_NONE, GATE_BUFFER, GATE_AND, GATE_OR, GATE_XOR, GATE_SHAPES } GateShape;

typedef struct {
    GateShape shape;
    bool inverts;
} Gate;

/* By its truth table. */
Gate gate_of_unit(const Unit *unit);
/* "NAND"; or "" for GATE_NONE. */
const char *gate_name(Gate gate);

#endif
