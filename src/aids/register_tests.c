#include "src/aids/register_tests.h"

#include <string.h>

static const RegisterTest TESTS[] = {
    /* Control register B is number 3 either way round. Only the bits that pick edges and the data register are set. */
    {.type = "6821",
     .words = "PIA",
     .lines = "RS0 RS1",
     .any_order = true,
     .steps =
         {{STEP_WRITE, 3, 0x16, 0}, {STEP_EXPECT, 3, 0x16, 0x3F}, {STEP_WRITE, 3, 0, 0}, {STEP_EXPECT, 3, 0, 0x3F}}},
    /* The low latch of timer 1. */
    {.type = "6522",
     .words = "VIA",
     .lines = "RS0 RS1 RS2 RS3",
     .steps = {{STEP_WRITE, 6, 0x55, 0},
               {STEP_EXPECT, 6, 0x55, 0xFF},
               {STEP_WRITE, 6, 0xAA, 0},
               {STEP_EXPECT, 6, 0xAA, 0xFF}}},
    /* The timer at its slowest, with no interrupt. It counts once straight after a write. */
    {.type = "6532",
     .words = "RIOT timer",
     .lines = "A0 A1 A2 A3 A4 /RS",
     .steps = {{STEP_WRITE, 0x37, 0x55, 0},
               {STEP_EXPECT, 0x24, 0x54, 0xFE},
               {STEP_WRITE, 0x37, 0xAB, 0},
               {STEP_EXPECT, 0x24, 0xAA, 0xFE}}},
    /* A master reset clears the status but for CTS and DCD. Then, with RTS off, it is ready to send or waits for CTS.
     */
    {.type = "6850",
     .words = "ACIA",
     .lines = "RS",
     .any_order = true,
     .is_acia = true,
     .steps = {{STEP_WRITE, ACIA_CONTROL, ACIA_MASTER_RESET, 0},
               {STEP_EXPECT, ACIA_CONTROL, 0, 0xF3},
               {STEP_WRITE, ACIA_CONTROL, 0x55, 0},
               {STEP_EXPECT_ANY, ACIA_CONTROL, 0, 0x0A}}},
    /* The low byte of the cursor's address, R15. */
    {.type = "6845",
     .words = "CRTC",
     .lines = "RS",
     .any_order = true,
     .steps = {{STEP_WRITE, 0, 15, 0},
               {STEP_WRITE, 1, 0x55, 0},
               {STEP_EXPECT, 1, 0x55, 0xFF},
               {STEP_WRITE, 1, 0xAA, 0},
               {STEP_EXPECT, 1, 0xAA, 0xFF}}},
};

const RegisterTest *register_test_of(const Part *part) {
    for (size_t i = 0; i < COUNT(TESTS); i++) {
        if (strcmp(TESTS[i].type, part->type->name) == 0) {
            return &TESTS[i];
        }
    }
    return NULL;
}
