/* The pin numbers and the opcodes here are the data sheets'. */
#include "tests/support/testbed.h"

#include "src/aids/nop_socket.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void assert_spells(const char *drawing, uint8_t opcode) {
    for (uint32_t bit = 0; bit < 8; bit++) {
        char wanted[64];
        snprintf(wanted, sizeof wanted, "D%u %u |---[4k7]--- %s\n", bit, 33 - bit,
                 signal_high(opcode, bit) ? "pin 8 (+5 V)" : "pin 21 (0 V)");
        assert_non_null(strstr(drawing, wanted));
    }
}

static void assert_draws(const char *type, uint8_t nop) {
    Testbed *bed = testbed_new(type);
    const uint32_t cpu = circuit_find_part(bed->circuit, "U1");
    char *small = nop_socket_drawing(bed->circuit, cpu);
    char *whole = nop_socket_whole(bed->circuit, cpu);
    assert_spells(small, nop);
    assert_spells(whole, nop);
    assert_non_null(strstr(whole, "| 20 A11         GND 21 |\n"));
    size_t lines = 0;
    for (const char *line = small; *line; line += strcspn(line, "\n") + 1) {
        assert_true(strcspn(line, "\n") <= NOP_DRAWING_COLUMNS);
        lines++;
    }
    assert_true(lines <= NOP_DRAWING_LINES);
    free(small);
    free(whole);
    testbed_free(bed);
}

static void the_resistors_spell_nop(void **state) {
    (void)state;
    assert_draws("6502", 0xEA);
    assert_draws("6800", 0x01);
}

static void other_chips_have_none(void **state) {
    (void)state;
    Testbed *bed = testbed_new("6821");
    assert_null(nop_socket_drawing(bed->circuit, circuit_find_part(bed->circuit, "U1")));
    testbed_free(bed);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_resistors_spell_nop),
                                       cmocka_unit_test(other_chips_have_none)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
