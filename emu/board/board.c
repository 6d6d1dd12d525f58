#include "emu/board/board.h"

#include <stdlib.h>

void image_add(Image *image, uint32_t address, const uint8_t *bytes, size_t length) {
    struct ImageBlock *block = image->count ? &image->blocks[image->count - 1] : NULL;
    if (length && (!block || block->address + block->length != address)) {
        block = APPEND(image->blocks, image->count);
        block->address = address;
    }
    for (size_t i = 0; i < length; i++) {
        *APPEND(block->bytes, block->length) = bytes[i];
    }
}

void image_free(Image *image) {
    for (size_t i = 0; i < image->count; i++) {
        free(image->blocks[i].bytes);
    }
    free(image->blocks);
    *image = (Image){0};
}

bool image_plan(const Image *image, Placer *placer, Pokes *pokes, Problem *problem) {
    for (size_t i = 0; i < image->count; i++) {
        const struct ImageBlock *block = &image->blocks[i];
        if (!placer_plan(placer, block->address, block->bytes, block->length, pokes, problem)) {
            return false;
        }
    }
    return true;
}

Board *board_new(void) {
    Board *board = mem_zeroed(1, sizeof *board);
    *board = (Board){.name = "",
                     .title = "",
                     .manual = "",
                     .path = "",
                     .circuit = circuit_new(),
                     .console = NONE,
                     .reset = NONE,
                     .reset_time = US(50)};
    return board;
}

void board_free(Board *board) {
    if (!board) {
        return;
    }
    for (size_t i = 0; i < board->firmware_count; i++) {
        free(board->firmware[i].pokes.items);
        image_free(&board->firmware[i].image);
    }
    free(board->firmware);
    free(board->regions);
    circuit_free(board->circuit);
    free(board);
}

static void put_firmware(const Board *board, Sim *sim) {
    for (size_t i = 0; i < board->firmware_count; i++) {
        if (condition_holds(&board->firmware[i].when, sim_setup(sim)->options)) {
            pokes_apply(&board->firmware[i].pokes, sim);
        }
    }
}

Sim *board_simulate(const Board *board, const Setup *setup, const Fault *faults, size_t fault_count) {
    Sim *sim = sim_new(board->circuit, setup, faults, fault_count);
    put_firmware(board, sim);
    return sim;
}

void board_power_up(const Board *board, Sim *sim) {
    sim_power_up(sim);
    put_firmware(board, sim);
    if (sim_setup(sim)->aid == AID_NOP_SOCKET) {
        board_run_free(sim, true);
    }
}

void board_run_free(Sim *sim, bool on) {
    const Circuit *circuit = sim_circuit(sim);
    const bool nops = on || sim_setup(sim)->aid == AID_NOP_SOCKET;
    const Operation operation = {.action = "freerun", .number = nops, .text = nops ? "1" : "0", .length = 1};
    for (uint32_t part = 0; part < circuit->part_count; part++) {
        if (circuit->parts[part].type->kind == PART_CPU) {
            sim_operate(sim, part, &operation, NULL);
        }
    }
}

const Region *board_region_at(const Board *board, const Setup *setup, RegionKind kind, uint32_t address) {
    for (size_t i = 0; i < board->region_count; i++) {
        const Region *region = &board->regions[i];
        if (region->kind == kind && address >= region->first && address <= region->last &&
            condition_holds(&region->when, setup->options)) {
            return region;
        }
    }
    return NULL;
}
