/* Runs the diagnostic EPROM in models of boards, and reads its pins as a logic probe would. */
#include "tests/support/testbed.h"

#include "emu/circuit/catalog.h"
#include "emu/parts/devices/terminal.h"
#include "src/aids/eprom.h"
#include "src/board/fault_names.h"
#include "src/board/library.h"
#include "src/board/names.h"
#include "tests/rigs/twin/twin.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define SMALL "tests/src/aids/small6800.board"
enum { PASSED = 0, NOT_RUNNING = -1 };

typedef struct {
    Board *board;
    Setup setup;
    Eprom eprom;
    PinSurvey *pins; /* Of the last run, once the tests were over. */
    char console[32];
} Trial;

/* `settings` and `faults` are lists of words. */
static Trial open_trial(const char *board, const char *settings) {
    Problem problem;
    Trial trial = {.board = library_board(board, &problem)};
    if (!trial.board) {
        fail_msg("%s", problem.text);
        abort();
    }
    setup_init(&trial.setup, trial.board->circuit);
    for (char word[WORD_MAX]; words_next(&settings, word);) {
        assert_true(name_setting(trial.board->circuit, word, &trial.setup, &problem));
    }
    if (!eprom_make(trial.board, &trial.setup, &trial.eprom, &problem)) {
        fail_msg("%s", problem.text);
    }
    trial.pins = mem_zeroed(trial.board->circuit->pin_count, sizeof *trial.pins);
    return trial;
}

static void close_trial(Trial *trial) {
    free(trial->pins);
    eprom_free(&trial->eprom);
    board_free(trial->board);
}

static Seen seen_at(const Trial *trial, Point pin) {
    const PinSurvey *survey = &trial->pins[pin];
    return survey->rises                        ? SEEN_PULSING
           : survey->levels == 1U << LEVEL_HIGH ? SEEN_HIGH
           : survey->levels == 1U << LEVEL_LOW  ? SEEN_LOW
                                                : SEEN_FLOATING;
}

static int read_result(const Trial *trial) {
    bool passed = true;
    bool failed = true;
    for (size_t i = 0; i < EPROM_RESULT_PINS; i++) {
        passed &= seen_at(trial, trial->eprom.result[i].pin) == trial->eprom.result[i].passed;
        failed &= seen_at(trial, trial->eprom.result[i].pin) == trial->eprom.result[i].failed;
    }
    int number = 0;
    for (size_t bit = 0; bit < trial->eprom.number_pin_count; bit++) {
        number |= (seen_at(trial, trial->eprom.number_pins[bit]) == SEEN_PULSING) << bit;
    }
    return passed ? PASSED : failed && number ? number : NOT_RUNNING;
}

/* With the programmer's bytes in the chip. */
static Sim *power_up(const Trial *trial, const char *faults) {
    Fault list[SIM_FAULTS_MAX];
    size_t count = 0;
    for (char word[WORD_MAX]; words_next(&faults, word);) {
        Problem problem;
        if (!name_fault(trial->board, &trial->setup, word, &list[count++], &problem)) {
            fail_msg("%s", problem.text);
        }
    }
    Sim *sim = board_simulate(trial->board, &trial->setup, list, count);
    memcpy(sim_memory(sim, trial->eprom.rom), trial->eprom.bytes, trial->eprom.length);
    sim_refresh(sim);
    return sim;
}

/* Frees the simulation. */
static int finish(Trial *trial, Sim *sim) {
    sim_run(sim, trial->eprom.duration);
    sim_survey(sim, MS(1), trial->pins);
    const size_t length =
        terminal_take(sim, trial->board->console, (uint8_t *)trial->console, sizeof trial->console - 1);
    trial->console[length] = 0;
    sim_free(sim);
    return read_result(trial);
}

static int run(Trial *trial, const char *faults) {
    return finish(trial, power_up(trial, faults));
}

static void assert_passes(Trial *trial, const char *console) {
    assert_int_equal(run(trial, ""), PASSED);
    assert_string_equal(trial->console, console);
    assert_true(trial->eprom.select_count > 2);
    for (size_t i = 0; i < trial->eprom.select_count; i++) {
        if (trial->pins[trial->eprom.selects[i]].rises < 2) {
            fail_msg("%s is still", circuit_point_label(trial->board->circuit, trial->eprom.selects[i]));
        }
    }
}

static void assert_blames(Trial *trial, const char *faults, const char *words, const char *chip) {
    const int number = run(trial, faults);
    if (number < 1 || (size_t)number > trial->eprom.test_count) {
        fail_msg("%s gives %d", faults, number);
    }
    const EpromTest *test = &trial->eprom.tests[number - 1];
    assert_string_equal(test->words, words);
    bool named = false;
    for (uint32_t i = 0; i < test->chip_count; i++) {
        named |= strcmp(trial->board->circuit->parts[test->chips[i]].ref, chip) == 0;
    }
    assert_true(named);
}

static void the_rabble_passes_and_names_its_dead_chips(void **state) {
    (void)state;
    Trial trial = open_trial("rabble65", "");
    assert_true(trial.eprom.duration < MS(60));
    assert_passes(&trial, "OK\r\n");
    assert_blames(&trial, "dead:IC8 dead:IC6 dead:IC2 dead:IC30 dead:IC72 dead:IC108", "RAM at $0000..$07FF", "IC25");
    assert_string_equal(trial.console, "BAD 01\r\n");
    assert_blames(&trial, "dead:IC57", "CRTC at $C01C", "IC57");
    assert_string_equal(trial.console, "BAD 26\r\n");
    assert_blames(&trial, "dead:IC107", "VIA at $C060", "IC107");
    assert_blames(&trial, "open:IC16.A10", "RAM at $9000..$97FF", "IC16");
    close_trial(&trial);
}

static void no_port_is_driven_and_nothing_goes_to_the_disk(void **state) {
    (void)state;
    Trial trial = open_trial("rabble65", "roms=2732 speed=nmhz");
    const Circuit *circuit = trial.board->circuit;
    Sim *sim = power_up(&trial, "");
    sim_run(sim, US(5));
    sim_survey(sim, trial.eprom.duration, trial.pins);
    size_t ports = 0;
    for (Point pin = 0; pin < circuit->pin_count; pin++) {
        const char *name = circuit->pins[pin].name;
        if (!strncmp(name, "PA", 2) || !strncmp(name, "PB", 2) || !strcmp(name, "CA2") || !strcmp(name, "CB2") ||
            pin == circuit_find_point(circuit, "IC115.TXD") || pin == circuit_find_point(circuit, "CENT.1")) {
            const uint8_t levels = trial.pins[pin].levels;
            assert_int_equal(levels & (levels - 1), 0);
            ports++;
        }
    }
    assert_true(ports > 64); /* Four chips have two each. */
    trial.eprom.duration = 0;
    assert_int_equal(finish(&trial, sim), PASSED);
    assert_string_equal(trial.console, "OK\r\n");
    close_trial(&trial);
}

static void it_fits_a_1702_with_the_console(void **state) {
    (void)state;
    Trial trial = open_trial("osi500", "");
    assert_int_equal(trial.eprom.length, 256);
    assert_passes(&trial, "OK\r\n");
    assert_blames(&trial, "dead:IC-F3", "RAM at $0000..$03FF", "IC-D1");
    assert_blames(&trial, "dead:IC-D12", "RAM at $0800..$0BFF", "IC-D12");
    assert_string_equal(trial.console, "BAD 3\r\n");
    assert_blames(&trial, "dead:IC-A1", "PIA at $F700", "IC-A1");
    assert_blames(&trial, "dead:IC-A3", "ACIA at $FC00", "IC-A3");
    /* One bit of one bank loses an address line; two bits that are not neighbours are joined behind the buffers. */
    assert_blames(&trial, "open:IC-E7.A3", "RAM at $0400..$07FF", "IC-E7");
    assert_blames(&trial, "bridge:RAM_IN1,RAM_IN6", "RAM at $0000..$03FF", "IC-D2");
    /* It does not wait for an ACIA that has no clock. */
    assert_int_equal(run(&trial, "dead:IC-C4"), PASSED);
    assert_string_equal(trial.console, "");
    /* The manual leaves these two either way round. */
    assert_int_equal(run(&trial, "swap:IC-A1.35,IC-A1.36"), PASSED);
    close_trial(&trial);
}

static void it_follows_the_options(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"kit=504V", ""}, {"clock=1.5MHz baud=4800", "OK\r\n"}, {"clock=single proms=two ram=2K", "OK\r\n"}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        Trial trial = open_trial("osi500", cases[i][0]);
        assert_int_equal(run(&trial, ""), PASSED);
        assert_string_equal(trial.console, cases[i][1]);
        close_trial(&trial);
    }
}

static void a_6800_passes_and_names_its_dead_chips(void **state) {
    (void)state;
    Trial trial = open_trial(SMALL, "");
    assert_int_equal(trial.eprom.test_count, 5); /* Not the RAM's second image, nor the VIA with its guessed lines. */
    assert_non_null(strstr(trial.eprom.omissions[0], "not certain: VIA."));
    assert_passes(&trial, "OK\r\n");
    assert_blames(&trial, "dead:M1 dead:M2 dead:M3 dead:M4 dead:M5", "RAM at $0000..$03FF", "M1");
    assert_blames(&trial, "dead:M4", "RAM at $0400..$07FF", "M4");
    assert_string_equal(trial.console, "BAD 2\r\n");
    assert_blames(&trial, "open:M5.A6", "RAM at $4000..$407F", "M5");
    assert_blames(&trial, "dead:PIA", "PIA at $8000", "PIA");
    assert_blames(&trial, "dead:ACIA", "ACIA at $8400", "ACIA");
    close_trial(&trial);
}

static void a_6800_prints_two_digits(void **state) {
    (void)state;
    Trial trial = open_trial(SMALL, "map=pieces");
    assert_passes(&trial, "OK\r\n");
    assert_blames(&trial, "dead:M5", "RAM at $4000..$407F", "M5");
    assert_string_equal(trial.console, "BAD 09\r\n");
    assert_blames(&trial, "dead:PIA", "PIA at $8000", "PIA");
    assert_string_equal(trial.console, "BAD 10\r\n");
    close_trial(&trial);
}

static void it_shrinks_to_the_room_in_view_and_says_so(void **state) {
    (void)state;
    Trial trial = open_trial(SMALL, "hole=large");
    assert_int_equal(trial.eprom.image.blocks->address, 0xFF00);
    assert_int_equal(trial.eprom.image.blocks->length, 0x60);
    assert_non_null(strstr(trial.eprom.omissions[0], "for lack of room: "));
    assert_null(trial.eprom.console_passed);
    assert_int_equal(run(&trial, ""), PASSED);
    assert_blames(&trial, "dead:M3", "RAM at $0400..$07FF", "M3");
    close_trial(&trial);
}

/* The EPROM is written for our guesses, and runs on a board that is wired otherwise. */
static void it_passes_on_twins(void **state) {
    (void)state;
    const char *count = getenv("TWINS");
    for (long seed = 1; seed <= (count ? strtol(count, NULL, 10) : 3); seed++) {
        Trial trial = open_trial(seed % 3 ? "osi500" : "rabble65", "");
        Board *twin = twin_read(trial.board->name, (uint64_t)seed, NULL);
        assert_non_null(twin);
        board_free(trial.board);
        trial.board = twin;
        assert_int_equal(run(&trial, ""), PASSED);
        assert_string_equal(trial.console, "OK\r\n");
        close_trial(&trial);
    }
}

static void the_console_needs_a_clock_that_suits_the_terminal(void **state) {
    (void)state;
    Trial trial = open_trial(SMALL, "rate=2400");
    assert_passes(&trial, "OK\r\n");
    close_trial(&trial);
    trial = open_trial(SMALL, "rate=1200");
    assert_null(trial.eprom.console_passed);
    assert_passes(&trial, "");
    close_trial(&trial);
}

static void the_programmer_gets_the_bytes_in_the_order_of_the_chip(void **state) {
    (void)state;
    Trial straight = open_trial(SMALL, "");
    Trial crossed = open_trial(SMALL, "rom=crossed");
    assert_int_equal(straight.eprom.image.blocks->address, 0xFC00);
    assert_memory_equal(straight.eprom.image.blocks->bytes, straight.eprom.bytes, 1024);
    assert_memory_equal(crossed.eprom.image.blocks->bytes, straight.eprom.bytes, 1024);
    assert_memory_not_equal(crossed.eprom.bytes, straight.eprom.bytes, 1024);
    assert_passes(&crossed, "OK\r\n");
    close_trial(&straight);
    close_trial(&crossed);
}

/* With a bank of RAM dead as well, no fault that sends the processor astray may end in a pass. */
static void a_crash_never_looks_like_a_pass(void **state) {
    (void)state;
    static const char *const cases[][4] = {{SMALL, "rate=1200", "CPU", "dead:M4"},
                                           {"osi500", "kit=504V", "IC-A2", "dead:IC-D3"}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        Trial trial = open_trial(cases[i][0], cases[i][1]);
        char faults[96];
        for (uint32_t line = 0; line < 2 * (8 + 8); line++) {
            snprintf(faults, sizeof faults, "%s stuck%u:%s.%c%u", cases[i][3], line / 16, cases[i][2],
                     line & 8 ? 'A' : 'D', line % 8);
            if (run(&trial, faults) == PASSED) {
                fail_msg("%s passes", faults);
            }
        }
        snprintf(faults, sizeof faults, "dead:%s", cases[i][2]);
        assert_int_equal(run(&trial, faults), NOT_RUNNING);

        /* On NOPs the top line pulses and nothing is written, as after a pass. */
        Sim *sim = power_up(&trial, "");
        const uint32_t cpu = circuit_find_part(trial.board->circuit, cases[i][2]);
        assert_true(
            sim_operate(sim, cpu, &(Operation){.action = "freerun", .number = 1, .text = "1", .length = 1}, NULL));
        assert_int_equal(finish(&trial, sim), NOT_RUNNING);
        assert_int_equal(seen_at(&trial, trial.eprom.result[1].pin), SEEN_PULSING);
        close_trial(&trial);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_rabble_passes_and_names_its_dead_chips),
        cmocka_unit_test(no_port_is_driven_and_nothing_goes_to_the_disk),
        cmocka_unit_test(it_fits_a_1702_with_the_console),
        cmocka_unit_test(it_follows_the_options),
        cmocka_unit_test(a_6800_passes_and_names_its_dead_chips),
        cmocka_unit_test(a_6800_prints_two_digits),
        cmocka_unit_test(it_shrinks_to_the_room_in_view_and_says_so),
        cmocka_unit_test(it_passes_on_twins),
        cmocka_unit_test(the_console_needs_a_clock_that_suits_the_terminal),
        cmocka_unit_test(the_programmer_gets_the_bytes_in_the_order_of_the_chip),
        cmocka_unit_test(a_crash_never_looks_like_a_pass),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
