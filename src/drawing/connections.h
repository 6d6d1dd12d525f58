/* A healthy board as signals run through it, with its straps and parts as a setup has them: which pins drive a net,
 * which it feeds, and which pins lie beyond each of those. */
#ifndef SRC_DRAWING_CONNECTIONS_H
#define SRC_DRAWING_CONNECTIONS_H

#include "emu/circuit/setup.h"
#include "src/drawing/gate.h"

typedef struct Connections Connections;

/* The circuit must outlive it. `setup` may be NULL for the board as its file describes it. */
Connections *connections_new(const Circuit *circuit, const Setup *setup);
void connections_free(Connections *connections);
const Circuit *connections_circuit(const Connections *connections);

/* The one point that stands for all that tracks and straps join to `point`: a net, if there is one among them. */
Point connections_node(const Connections *connections, Point point);
bool connections_on_rail(const Connections *connections, Point point);
/* The name of a point's net, or else of the net that a strap joins it to; or "". */
const char *connections_net_name(const Connections *connections, Point point);
bool connections_fitted(const Connections *connections, uint32_t part);

enum { BRANCH_PINS_MAX = 64, PART_TITLE_MAX = 64 };

/* A pin of a net, and the pins that lie beyond it through its part: a driver's inputs, or a load's outputs. Those
 * that cannot matter to each other are left out, such as the other bits of a latch. */
typedef struct {
    uint32_t pin;
    uint32_t beyond[BRANCH_PINS_MAX];
    size_t beyond_count;
    Gate gate;
} Branch;

typedef struct {
    Branch *items;
    size_t count;
} Branches;

typedef enum { SIDE_DRIVERS, SIDE_LOADS, SIDES } Side;

/* One side of the net at a point; free() the items. A resistor or a diode is a driver where it brings the signal or a
 * pull, and a connector where nothing else does. A transceiver's pin is on both sides. Empty sockets come last. */
Branches connections_branches(const Connections *connections, Point point, Side side);
Branch connections_branch(const Connections *connections, uint32_t pin, Side side);
/* Whether a pin that is not on a rail is among the drivers of its net. */
bool connections_drives(const Connections *connections, uint32_t pin);

/* "X12 NAND", "X13 74LS139", "R27 4.7 kohm", "X3 empty". */
void connections_title(const Connections *connections, uint32_t part, Gate gate, char title[PART_TITLE_MAX]);
/* "4.7 kohm", "74LS139"; or "" for a connector. */
void connections_marking(const Connections *connections, uint32_t part, char marking[PART_TITLE_MAX]);

/* "15" of X13.15, and "/2G"; the name is "" if it would only repeat the number. */
const char *pin_number(const Circuit *circuit, uint32_t pin);
const char *pin_function(const Circuit *circuit, uint32_t pin);

#endif
