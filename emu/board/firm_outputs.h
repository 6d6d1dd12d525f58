/* The outputs that a chip drives whatever is done to it: neither open collectors nor three-state. Such a pin never
 * floats on a live chip, however the board is wired. */
#ifndef EMU_BOARD_FIRM_OUTPUTS_H
#define EMU_BOARD_FIRM_OUTPUTS_H

#include "emu/circuit/part.h"

/* Bit n stands for pin n + 1. They are found by trying the chip's model alone. 0 for any other kind of part. */
uint64_t firm_outputs(const PartType *type);

#endif
