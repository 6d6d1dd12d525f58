/* A board: its circuit, and what the bench needs to know beside the wiring. src/board reads one from a file. It is
 * constant once read, and owns everything that it points to (strings are in the circuit's pool). */
#ifndef EMU_BOARD_BOARD_H
#define EMU_BOARD_BOARD_H

#include "emu/board/place.h"

/* Bytes with addresses, as a ROM file holds them. */
typedef struct {
    struct ImageBlock {
        uint32_t address;
        uint8_t *bytes;
        size_t length;
    } * blocks;
    size_t count;
} Image;

/* Appends bytes, to the last block if they follow on from it. A zeroed Image is empty. */
void image_add(Image *image, uint32_t address, const uint8_t *bytes, size_t length);
void image_free(Image *image);
/* placer_plan() for every block. */
bool image_plan(const Image *image, Placer *placer, Pokes *pokes, Problem *problem);

typedef enum { REGION_RAM, REGION_ROM, REGION_IO } RegionKind;

typedef struct {
    Condition when;
    RegionKind kind;
    uint32_t first, last;
    const char *name;
} Region;

typedef struct {
    const char *name;
    const char *title;
    const char *manual; /* The title of its manual, or "". */
    const char *path;
    Circuit *circuit;
    Region *regions; /* The memory map. */
    size_t region_count;
    struct BoardFirmware {
        Condition when;
        Pokes pokes;
        Image image; /* Of a `firmware` line, the file by the CPU's addresses; of a `rom` line, empty. */
    } * firmware;    /* In memory at every power-up. */
    size_t firmware_count;
    uint32_t console; /* The terminal part that is the serial console, or NONE. */
    Point reset;      /* Held at `reset_high` for `reset_time` to reset the board, or NONE. */
    bool reset_high;
    Time reset_time;
} Board;

/* With an empty circuit, no console and no reset. */
Board *board_new(void);
/* The region of that kind at the address, with these options; or NULL. */
const Region *board_region_at(const Board *board, const Setup *setup, RegionKind kind, uint32_t address);
void board_free(Board *board);

/* A simulation with the firmware in its memories. The arguments are those of sim_new(). */
Sim *board_simulate(const Board *board, const Setup *setup, const Fault *faults, size_t fault_count);
/* sim_power_up(), and the firmware again. */
void board_power_up(const Board *board, Sim *sim);
/* Whether its CPUs read nothing but NOPs. They do in any case while the Setup has a NOP socket. */
void board_run_free(Sim *sim, bool on);

#endif
