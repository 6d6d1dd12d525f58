/* A diagnostic EPROM, written for one board from its netlist and memory map (docs/aids.md). It takes the place of the
 * ROM that holds the reset vector, needs no RAM, and reports on the CPU's own pins. All that is said here of those pins
 * follows from the program's design: it is never run to find out. */
#ifndef SRC_AIDS_EPROM_H
#define SRC_AIDS_EPROM_H

#include "emu/board/board.h"
#include "probes/probe.h"

enum { EPROM_RESULT_PINS = 3, EPROM_NUMBER_PINS_MAX = 7, EPROM_CHIPS_MAX = 8 };

typedef struct {
    uint32_t number;   /* From 1. */
    const char *words; /* "RAM at $0000..$07FF". */
    uint32_t chips[EPROM_CHIPS_MAX];
    uint32_t chip_count;
    bool inferred; /* That these chips are the ones at that address rests on inferred pins. */
} EpromTest;

typedef struct {
    Image image;    /* By the CPU's addresses: all of the chip that is in view, to load into a model. */
    uint32_t rom;   /* The part whose socket it goes in. */
    uint8_t *bytes; /* As that chip's own pins see them, for the programmer. */
    size_t length;
    bool order_inferred; /* Their order rests on inferred pins. */
    Time duration;       /* From the end of a reset until the pins show the result, at most. */

    /* Any other mix of these three means that the program is not running. */
    struct EpromPin {
        Point pin;
        Seen passed, failed;
    } result[EPROM_RESULT_PINS];
    /* After a failure pin n pulses if bit n of the test's number is set, and is otherwise high. */
    Point number_pins[EPROM_NUMBER_PINS_MAX];
    size_t number_pin_count;
    EpromTest *tests;
    size_t test_count;
    Point *selects; /* These pulse once every test has passed. */
    size_t select_count;

    /* What the console shows, without the line's end; both NULL if it shows nothing. The test's number follows
     * `console_failed`, in two digits if there are more than nine tests. */
    const char *console_passed, *console_failed;
    const char **omissions; /* What it leaves out and why, as sentences. */
    size_t omission_count;
    Pool pool;
} Eprom;

/* After a failure `problem` says why this board can have none, and there is nothing to free. */
bool eprom_make(const Board *board, const Setup *setup, Eprom *eprom, Problem *problem);
void eprom_free(Eprom *eprom);
/* The chip's bytes from its address 0: raw, Intel HEX or S-records, by the end of `path`. */
bool eprom_save(const Eprom *eprom, const char *path, Problem *problem);

#endif
