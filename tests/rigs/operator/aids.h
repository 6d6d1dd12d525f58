/* The NOP socket, the host computer and the diagnostic EPROM, as the operator fits them. */
#ifndef TESTS_RIGS_OPERATOR_AIDS_H
#define TESTS_RIGS_OPERATOR_AIDS_H

#include "tests/rigs/operator/operator.h"

void aids_move(RigOperator *self, const json_t *item);
/* The board has just been switched on. */
void aids_start(RigOperator *self);
/* One cycle of the host's. False if the board is not in a host that runs. */
bool aids_host_cycle(RigOperator *self, uint32_t address, bool write, uint8_t *byte);
void aids_host_loop(RigOperator *self, uint32_t address, bool write, uint8_t byte);
/* The host's monitor goes back to waiting for a key, at an address that is not the card's. */
void aids_host_rest(RigOperator *self);

#endif
