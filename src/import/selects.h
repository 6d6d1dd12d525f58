/* The chip selects of a board's memory map. The netlist says which pins they are and which address lines reach them;
 * the map says where they must be active. */
#ifndef SRC_IMPORT_SELECTS_H
#define SRC_IMPORT_SELECTS_H

#include "emu/board/board.h"

typedef struct {
    Point pin;
    bool high;
    const Region *region; /* The first that its chip serves. */
    bool *active;         /* By address. */
} Select;

typedef struct {
    uint32_t space; /* How many addresses the bus has, up to 64K. */
    Select *items;
    size_t count;
    bool *served; /* By region: whether a chip was found for it. */
} Selects;

/* The board must have a bus with this setup. */
Selects selects_find(const Board *board, const Setup *setup);
void selects_free(Selects *selects);

/* Whether a pin is a chip select or an output enable. */
bool selects_is_pin(const Pin *pin);
/* Whether the part at `index` has registers, and all its selects are active now. */
bool selects_peripheral_is_on(const Sim *sim, uint32_t index);

/* For each of `count` addresses, the index of its region with this setup, or NONE. Where regions overlap, the smaller
 * wins. free() it. */
uint32_t *selects_paint_map(const Board *board, const Setup *setup, uint32_t count);

#endif
