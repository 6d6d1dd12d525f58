/* What the operator does to the board. */
#ifndef TESTS_RIGS_OPERATOR_ACTIONS_H
#define TESTS_RIGS_OPERATOR_ACTIONS_H

#include "tests/rigs/operator/operator.h"

bool actions_know(const json_t *item);
/* False if it asks for work on something that the board lacks. */
bool actions_are_possible(const RigOperator *self, const json_t *item);
/* Takes the time that a hand takes. */
void actions_do(RigOperator *self, const json_t *item);
void actions_switch_power(RigOperator *self, bool on);
void actions_work_panel(RigOperator *self, uint32_t panel, const char *action, uint32_t value);
enum { A_LISTING_CHARACTERS = 256 };
/* Waits after each key for whatever the board has to say, up to so many characters. */
void actions_type(RigOperator *self, const char *text, size_t length, int32_t most);
/* It is an offence if the board is on. */
void actions_need_power_off(const RigOperator *self, const json_t *item);

#endif
