/* The operator's oscilloscope and logic probe. They are perfect, and know what is expected only so as to choose a time
 * base. */
#ifndef TESTS_RIGS_OPERATOR_SCOPE_H
#define TESTS_RIGS_OPERATOR_SCOPE_H

#include "tests/rigs/operator/operator.h"

/* `time` is the Sim's. */
void scope_observe(RigOperator *self, Point point, Time time, Level level);
void scope_arm(RigOperator *self, Point point);
void scope_disarm(RigOperator *self);
/* `expected` is the limit as a sequence writes it, or "". */
void scope_measure(RigOperator *self, const Request *request, const char *expected, Reading *reading);
/* What a meter shows. */
double scope_mean_volts(RigOperator *self, Point point);
/* Whether the request's awaited character comes on its serial line. */
bool scope_sees_character(RigOperator *self, const Request *request);

#endif
