/* The diagnostic EPROM's program, in the operations of processors.h. In the order of its addresses it has:
 *
 * - the loop that shows success, at the start of a page, where the steady line is low;
 * - the tests of RAM, and then of the peripherals, which are numbered from 1 in that order;
 * - the console's message;
 * - the loop that shows a failed test's number, in the half of the top page where the steady line is high. */
#ifndef SRC_AIDS_PROGRAM_H
#define SRC_AIDS_PROGRAM_H

#include "src/aids/targets.h"

/* A runaway processor moves every address line, so each of the two loops holds one still. */
enum { STEADY_LINE = 7, TOP_LINE = 15, FIRST_NUMBER_LINE = 8, NUMBER_LINES = TOP_LINE - FIRST_NUMBER_LINE };
enum { PROGRAM_READS_MAX = 40, PROGRAM_TESTS_MAX = 99 };
#define PROGRAM_PASSED "OK"
#define PROGRAM_FAILED "BAD "

/* How much of the targets the program takes in. Each count is of the first so many. */
typedef struct {
    size_t bank_count, peripheral_count;
    size_t whole_banks; /* The rest have only those address lines tested that cost no room. */
    bool console;
    uint32_t reads[PROGRAM_READS_MAX]; /* Made by the loop that shows success. The steady line is low in each. */
    size_t read_count;
    uint32_t number_reads[NUMBER_LINES]; /* In the other loop, these stand for the bits of the number. */
} Contents;

typedef struct {
    uint8_t *memory; /* By address, and erased where there is no code. free() it. */
    uint32_t start;  /* Of the loop that shows success. */
    uint32_t number_lines;
    uint64_t cycles; /* Until either loop is reached, at most. */
} Program;

/* False, with nothing to free, if it does not fit the ROM. */
bool program_write(const Targets *targets, const Contents *contents, Program *program);
/* The address lines of a bank that the program tests. */
uint32_t program_bank_lines(const Targets *targets, const Contents *contents, size_t bank);
/* Whether a character at the terminal's rate is short enough for the program to time. */
bool program_can_print(const Targets *targets);

#endif
