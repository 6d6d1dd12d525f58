/* What the operator does at a monitor: the host's, or the board's own, at which every key is typed. */
#ifndef TESTS_RIGS_OPERATOR_MONITOR_H
#define TESTS_RIGS_OPERATOR_MONITOR_H

#include "tests/rigs/operator/operator.h"

void monitor_write_item(RigOperator *self, const json_t *item);
void monitor_loop_item(RigOperator *self, const json_t *item);
void monitor_stop_item(RigOperator *self, const json_t *item);
/* Answers "none" if the monitor does not answer. */
void monitor_read_item(RigOperator *self, const json_t *item, char answer[ANSWER_MAX]);

#endif
