/* A place on a board's circuit, and steps from it along the signal, one pin at a time: a driver's input, its output,
 * a load's input, its output, and so on to the next net. */
#ifndef SRC_DRAWING_PLACE_H
#define SRC_DRAWING_PLACE_H

#include "src/drawing/drawing.h"

typedef struct {
    Point point; /* What to draw round. */
    DrawingCursor cursor;
    DrawingCursor last[SIDES]; /* Where the cursor last was on each side, so that a step back retraces the way. */
} Place;

/* With the cursor on the point's own pin; for a net, on its first driver. */
Place place_at(const Connections *connections, Point point);
/* The pin at the cursor; NONE on a net that has no pin. */
uint32_t place_pin(const Connections *connections, const Place *place);
/* Towards the drivers or the loads. False, with no change, if the signal goes no further. */
bool place_step(const Connections *connections, Place *place, Side towards);
/* Up or down the cursor's column by so many pins, or as far as it goes. */
void place_shift(const Connections *connections, Place *place, int by);

#endif
