/* Which memory chip holds what the CPU reads at an address. It is found by experiment on a healthy copy of the board,
 * so scrambled address lines, inverting buffers, one-bit chips and paging need no description. */
#ifndef EMU_BOARD_PLACE_H
#define EMU_BOARD_PLACE_H

#include "emu/kernel/sim.h"

/* Where one bit of a CPU byte lives. */
typedef struct {
    uint32_t part; /* NONE: in no memory chip. */
    uint32_t word;
    uint8_t bit;
    bool inverted;
} BitPlace;

typedef struct Placer Placer;

/* For the board freshly powered with this setup (NULL: its default). */
Placer *placer_new(const Circuit *circuit, const Setup *setup);
/* For a healthy board as it stands now, paging latches included. `sim` is copied, not disturbed. */
Placer *placer_of(const Sim *sim);
void placer_free(Placer *placer);

/* Fills `bits`, D0 first. False if no bit of the address is in a memory chip. */
bool placer_find(Placer *placer, uint32_t address, BitPlace bits[8]);

/* Bits of one word of one chip. */
typedef struct {
    uint32_t part, word;
    uint8_t mask, value;
} Poke;

typedef struct {
    Poke *items; /* free() it. */
    size_t count;
} Pokes;

/* Appends what makes the CPU read `bytes` from `address` on. Fails at the first address that no memory answers. */
bool placer_plan(Placer *placer, uint32_t address, const uint8_t *bytes, size_t length, Pokes *pokes, Problem *problem);
void pokes_apply(const Pokes *pokes, Sim *sim);
/* Writes the bytes by bus cycles, through whatever faults the board has, as a real bench would. Only the RAMs change.
 */
void place_by_cycles(Sim *sim, uint32_t address, const uint8_t *bytes, size_t length);

#endif
