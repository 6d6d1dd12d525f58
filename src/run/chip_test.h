/* A sequence that has a logic probe put to each chip: a pin that the chip always drives must not be open. That holds
 * however the board is wired, so it also reaches the chips whose wiring no manual gives. */
#ifndef SRC_RUN_CHIP_TEST_H
#define SRC_RUN_CHIP_TEST_H

#include "src/run/session.h"

enum { CHIP_TEST_CHIPS_MAX = 36 };
#define CHIP_TEST_NAME "chips"

/* For the chips that a stage adds; on a board that has no stages, for all that are fitted. There are as many pages,
 * from 0, as they need. NULL past the last. */
Sequence *chip_test_make(const Session *session, uint32_t stage, size_t page);

#endif
