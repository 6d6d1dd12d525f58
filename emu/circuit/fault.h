/* What can be wrong with a board, and what hands can do about it. */
#ifndef EMU_CIRCUIT_FAULT_H
#define EMU_CIRCUIT_FAULT_H

#include "emu/circuit/circuit.h"

typedef enum {
    FAULT_STUCK0,  /* The net at point `a` is shorted to 0 V. */
    FAULT_STUCK1,  /* ...or to +5 V. */
    FAULT_OPEN,    /* Pin `a` is off its net. */
    FAULT_BRIDGE,  /* Points `a` and `b` are joined. */
    FAULT_DEAD,    /* Part `a` drives nothing and conducts nothing. */
    FAULT_WRONG,   /* Part `a` is a `type`, with the same number of pins. */
    FAULT_VALUE,   /* Part `a` has the value `value`. */
    FAULT_SETTING, /* Trimpot `a` was left at the position `value`. */
    FAULT_CELL,    /* Word `b` of memory chip `a`, as the chip numbers them, reads wrong. See `cells`. */
    FAULT_INSIDE,  /* Inside its chip, pin `a` is stuck at the Level `b`, or with LEVEL_FLOATING cut off. The chip reads
                      that  level, and drives it if the pin is an output. */
    FAULT_WEAK,    /* The high of output `a` reaches only the forbidden band, which inputs take for a low. */
    FAULT_CUT,     /* Pin `a` and its `fellows` stay joined to each other, and leave the rest of their net. */
    FAULT_SWAP,    /* Pins `a` and `b` are on each other's nets. */
    FAULT_REVERSED, /* Part `a` is in backwards. */
    FAULT_RAIL,     /* The rail at point `a` stands at `value` volts. */
    FAULT_KINDS
} FaultKind;

typedef enum { CELL_FLIPS, CELL_READS_0, CELL_READS_1 } CellFailure;

enum { CUT_FELLOWS_MAX = 64 };

typedef struct {
    FaultKind kind;
    uint32_t a, b;
    bool flaky; /* It comes and goes. */
    double value;
    const PartType *type;
    uint64_t fellows; /* Bit n stands for the net's pin that is n + 1 after `a`, in the circuit's order. */
    struct {
        uint32_t more; /* So many words after `b` are bad too. */
        uint8_t bits;  /* 0 stands for the lowest. */
        CellFailure how;
    } cells;
} Fault;

/* Whether `a` is a point; otherwise it is a part. */
bool fault_is_at_point(const Fault *fault);
/* Whether `b` is a point too. */
bool fault_has_two_points(const Fault *fault);
/* The part that a fault is in, or is nearest to; or NONE. */
uint32_t fault_part(const Circuit *circuit, const Fault *fault);
/* The part that a fault is inside, and would leave with; NONE for one in the wiring. */
uint32_t fault_inside_part(const Circuit *circuit, const Fault *fault);
bool fault_equal(const Fault *a, const Fault *b);

/* The pins of a FAULT_CUT. Gives how many. */
size_t fault_cut_pins(const Circuit *circuit, const Fault *cut, uint32_t pins[CUT_FELLOWS_MAX + 1]);
/* Whether the point is one of them. */
bool fault_cuts_off(const Circuit *circuit, const Fault *cut, Point point);
/* Makes a FAULT_CUT of pins of one net. False if they lie too far apart on it. */
bool fault_make_cut(const Circuit *circuit, const uint32_t *pins, size_t count, Fault *cut);

typedef enum {
    HANDWORK_REPLACE,  /* Part `a` is renewed, or a trimpot set right. */
    HANDWORK_RESOLDER, /* The joint at pin `a` is made afresh. */
    HANDWORK_CLEAR,    /* The track or the supply at point `a` is gone over, and whatever is wrong with it put right. */
    HANDWORK_EXCHANGE, /* Parts `a` and `b` change places; with `b` NONE, `a` and a spare. Doing it again undoes it. */
    HANDWORK_PRESS,    /* Part `a` is pressed, flexed or chilled, which holds its flaky faults in; NONE lets go. */
} HandworkKind;

typedef struct {
    HandworkKind kind;
    uint32_t a, b;
} Handwork;

Handwork fault_repair(const Circuit *circuit, const Fault *fault);
bool fault_is_cured_by(const Circuit *circuit, const Fault *fault, const Handwork *work);
/* Whether the fault is in this part, or at one of its pins. */
bool fault_touches_part(const Circuit *circuit, const Fault *fault, uint32_t part);

#endif
