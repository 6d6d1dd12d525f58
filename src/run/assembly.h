/* Building a board: its sequences in the order of its stages, and before each stage one that is made here, which has
 * the parts fitted and looks for a shorted rail while the power is still off. */
#ifndef SRC_RUN_ASSEMBLY_H
#define SRC_RUN_ASSEMBLY_H

#include "src/run/session.h"

typedef struct {
    size_t index;   /* Among those that were given, unless it is */
    Sequence *made; /* this one, which the caller owns. */
    uint32_t stage;
} AssemblyPlace;

typedef struct {
    AssemblyPlace *places; /* free() them. */
    size_t count;
} Assembly;

/* A sequence that needs no stage, or is NULL, stays behind the one before it. With `to_the_end`, the last stage comes
 * even if no sequence needs it. A board that has no stages keeps the order given, and nothing is made. */
Assembly assembly_arrange(const Board *board, Sequence *const *sequences, size_t count, bool to_the_end);
/* One that assembly_arrange() makes, by its name; or NULL. */
Sequence *assembly_find(const Board *board, const char *name);
/* Whether a step, or one before it in its sequence, has the board switched on. */
bool assembly_needs_power(const Sequence *sequence, size_t step);

#endif
