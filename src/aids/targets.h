/* What a program finds on a board after a reset: its own ROM, the banks of RAM, the peripherals and the console. The
 * memory map says where to look, and bus cycles on a healthy model say which chips are there. */
#ifndef SRC_AIDS_TARGETS_H
#define SRC_AIDS_TARGETS_H

#include "src/aids/processors.h"
#include "src/aids/register_tests.h"
#include "src/import/selects.h"

enum { ADDRESS_SPACE = 0x10000, PAGE_BYTES = 0x100 };

typedef struct {
    uint32_t first, last;
    uint32_t lines; /* The address lines that, changed one at a time in `first`, reach a word that no other does. */
    bool has_page;  /* Its first 256 bytes are a page, and all its own. */
    uint32_t chips[8];
    uint32_t chip_count;
} RamBank;

typedef struct {
    uint32_t part;
    const RegisterTest *test;
    uint32_t first;                    /* Its lowest address. */
    uint32_t registers[REGISTERS_MAX]; /* The address of each, or NONE. */
} PeripheralChip;

typedef struct {
    uint32_t cpu, rom;
    const Processor *processor;
    bool *in_rom; /* By address: the ROM answers, with a word that no higher address has. */
    RamBank *banks;
    size_t bank_count;
    PeripheralChip *peripherals; /* Those that can be tested. */
    size_t peripheral_count;
    Selects selects;
    Time shortest_cycle, longest_cycle;
    const PeripheralChip *console; /* The ACIA that reaches the terminal at its rate, or NULL. */
    uint8_t console_mode;          /* For its control register. */
    Time character_time;
} Targets;

/* False, with nothing to free, if the board has no processor that we know or no ROM that could hold a program. */
bool targets_find(const Board *board, const Setup *setup, Targets *targets, Problem *problem);
void targets_free(Targets *targets);

/* Whether a pin's connection is our guess, and its owner has not spoken for it. */
static inline bool pin_is_guess(const Pin *pin) {
    return pin->inferred && pin->owner == OWNER_SILENT;
}

#endif
