/* What the circuit says may have made a pin wrong, in the order in which a repairer would look. */
#ifndef SRC_TRAIN_CAUSES_H
#define SRC_TRAIN_CAUSES_H

#include "src/train/failure.h"

enum { PINS_MAX = 96 };

/* Pins, or for causes_timing_parts() parts. */
typedef struct {
    uint32_t items[PINS_MAX];
    size_t count;
} Pins;

/* Unless it is there already, or there is no room. */
void pins_add(Pins *pins, uint32_t pin);
bool pins_hold(const Pins *pins, uint32_t pin);

/* Where a failed check looks, with the lines of its wrong bits first. */
Pins causes_of_failure(const Board *board, const Sim *wiring, const Failure *failure);
/* The pins that are joined to this one, and are on a part that is there. */
Pins causes_fellows(const Sim *wiring, uint32_t pin);
/* The outputs on a pin's track: `first`, if it is not NONE, and then the others, with a long row of like chips last. */
Pins causes_outputs(const Sim *wiring, uint32_t pin, uint32_t first);
/* What an output follows from: enables and clocks, then addresses, then data, then pins that are tied to a rail. */
Pins causes_inputs(const Sim *wiring, uint32_t output);
/* Whether it is none of a row of address or data pins. */
bool pin_is_control(const Pin *pin);
/* A chip's pins for a resistor, a capacitor or a crystal, of the unit behind an output; and the parts on them. */
Pins causes_timing_pins(const Sim *wiring, uint32_t output);
Pins causes_timing_parts(const Sim *wiring, const Pins *timing_pins);

#endif
