/* Which faults are likely to matter to a measurement, judged from one run of the healthy board.
 *
 * It goes backwards from the measured points, and stops at gates that were shut and chips that stayed off the bus
 * throughout. That leaves out faults that act through a glitch or on two paths at once, so it says where to look first;
 * it proves nothing. */
#ifndef EMU_KERNEL_INFLUENCE_H
#define EMU_KERNEL_INFLUENCE_H

#include "emu/kernel/sim.h"

typedef struct Influence Influence;

/* Begins noting what the board does. */
Influence *influence_start(Sim *sim);
/* Stops noting, and works back from these points. The Sim is not used again. */
void influence_finish(Influence *influence, const Point *points, size_t count);
/* Through how many parts the fault acts on the nearest of the points, or NONE if it reaches none. */
uint32_t influence_distance(const Influence *influence, const Fault *fault);

/* A way through a part: each of `causes` may change each of `outputs`. Both are pins. */
typedef struct {
    uint32_t part;
    const uint32_t *outputs, *causes;
    size_t output_count, cause_count;
    bool drove; /* The outputs were on at some time. */
} Passage;
/* In place of influence_finish(): gives every passage so far, and goes on noting. */
void influence_passages(Influence *influence, void (*visit)(void *context, const Passage *passage), void *context);
/* After either. The same for all points that were ever joined, below the count of nets and pins; NONE on a rail. */
uint32_t influence_copper(const Influence *influence, Point point);
/* Whether inputs there read that level for more than a glitch. */
bool influence_saw(const Influence *influence, Point point, bool high);

/* Stops noting, if that has not been done. */
void influence_free(Influence *influence);

#endif
