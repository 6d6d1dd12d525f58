/* What can be written to each kind of peripheral, and read back, without effect on whatever is wired to it: no port pin
 * becomes an output, no interrupt is enabled and no data is sent. */
#ifndef SRC_AIDS_REGISTER_TESTS_H
#define SRC_AIDS_REGISTER_TESTS_H

#include "emu/circuit/circuit.h"

enum { REGISTERS_MAX = 64, REGISTER_STEPS_MAX = 6 };
enum { ACIA_CONTROL = 0, ACIA_DATA = 1, ACIA_MASTER_RESET = 0x03 };

typedef struct {
    enum { STEP_END, STEP_WRITE, STEP_EXPECT, STEP_EXPECT_ANY /* Of the bits in the mask. */ } kind;
    uint8_t index; /* The register's number. */
    uint8_t value, mask;
} RegisterStep;

typedef struct {
    const char *type;
    const char *words;
    const char *lines; /* The pins that give a register's number, lowest first. */
    bool any_order;    /* The steps hold, and are safe, whichever way round those pins are wired. */
    bool is_acia;
    RegisterStep steps[REGISTER_STEPS_MAX];
} RegisterTest;

/* NULL if there is none for this part. */
const RegisterTest *register_test_of(const Part *part);

#endif
