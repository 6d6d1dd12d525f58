/* A sequence that has the diagnostic EPROM fitted, and reads its result with a logic probe. */
#ifndef SRC_RUN_EPROM_TEST_H
#define SRC_RUN_EPROM_TEST_H

#include "src/run/session.h"

#define EPROM_TEST_NAME "diagnostic-eprom"

/* NULL, with the reason in `problem`, if the board can have none. */
Sequence *eprom_test_make(const Session *session, Problem *problem);

#endif
