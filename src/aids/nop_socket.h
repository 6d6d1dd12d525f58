/* The NOP socket: a spare socket between the CPU and its own, which cuts off the data bus and holds the opcode NOP on
 * the CPU's side. The drawings are ASCII, with "\n" after each line. free() them. Both are NULL for a part that is not
 * one of the processors of processors.h. */
#ifndef SRC_AIDS_NOP_SOCKET_H
#define SRC_AIDS_NOP_SOCKET_H

#include "emu/circuit/circuit.h"

enum { NOP_DRAWING_COLUMNS = 44, NOP_DRAWING_LINES = 14 };

/* Only the pins that are bent out, within that size. */
char *nop_socket_drawing(const Circuit *circuit, uint32_t cpu);
/* Every pin, from above. */
char *nop_socket_whole(const Circuit *circuit, uint32_t cpu);

#endif
