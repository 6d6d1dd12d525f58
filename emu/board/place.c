#include "emu/board/place.h"

#include "emu/kernel/bus.h"
#include "emu/kernel/kernel.h"

#include <stdlib.h>
#include <string.h>

enum { ANSWERING_MAX = 64 };

/* Which CPU bits one chip's bits reach. It is taken to hold for a 256-byte page. */
typedef struct {
    uint32_t page; /* Plus one, so that 0 is unknown. */
    uint8_t reaches[8];
    uint8_t inverted;
} DataPath;

struct Placer {
    Sim *sim;
    DataPath *paths; /* By part. */
};

static Placer *adopt(Sim *sim) {
    Placer *placer = mem_zeroed(1, sizeof *placer);
    placer->sim = sim;
    placer->paths = mem_zeroed(sim->circuit->part_count, sizeof *placer->paths);
    return placer;
}

Placer *placer_new(const Circuit *circuit, const Setup *setup) {
    return adopt(sim_new(circuit, setup, NULL, 0));
}

Placer *placer_of(const Sim *sim) {
    Sim *copy = sim_clone(sim);
    copy->header->fault_count = 0;
    kernel_rewire(copy);
    return adopt(copy);
}

void placer_free(Placer *placer) {
    if (placer) {
        sim_free(placer->sim);
        free(placer->paths);
        free(placer);
    }
}

static uint8_t read_holding(Sim *sim, uint32_t address, uint8_t *word, uint8_t value) {
    uint8_t data = 0;
    *word = value;
    sim_refresh(sim);
    bus_cycle(sim, address, false, &data);
    return data;
}

/* False if the chip's word does not reach the CPU at this address. */
static bool learn_path(Placer *placer, uint32_t address, uint32_t part, uint32_t word_index) {
    DataPath *path = &placer->paths[part];
    if (path->page == (address >> 8) + 1) {
        return true;
    }
    Sim *sim = placer->sim;
    uint8_t *word = sim_memory(sim, part) + word_index;
    const uint8_t kept = *word;
    const uint8_t zeros = read_holding(sim, address, word, 0);
    const bool reaches = read_holding(sim, address, word, 0xFF) != zeros;
    if (reaches) {
        *path = (DataPath){.page = (address >> 8) + 1, .inverted = zeros};
        for (uint32_t bit = 0; bit < sim->sockets[part].type->memory.bits; bit++) {
            path->reaches[bit] = read_holding(sim, address, word, (uint8_t)(1U << bit)) ^ zeros;
        }
    }
    *word = kept;
    sim_refresh(sim);
    return reaches;
}

bool placer_find(Placer *placer, uint32_t address, BitPlace bits[8]) {
    Sim *sim = placer->sim;
    for (uint32_t i = 0; i < 8; i++) {
        bits[i] = (BitPlace){.part = NONE};
    }
    uint8_t data = 0;
    if (address >> BUS_ADDRESS_MAX || bus_cycle(sim, address, false, &data) != BUS_DONE) {
        return false;
    }
    BitPlace answering[ANSWERING_MAX];
    uint32_t count = 0;
    for (const Cell *cell = sim->cells; cell < sim->cells + sim->cell_count && count < ANSWERING_MAX; cell++) {
        const Socket *socket = &sim->sockets[cell->part];
        if (cell->live && socket->memory_size && (cell->landed.driven || cell->model->open)) {
            answering[count++] = (BitPlace){.part = cell->part, .word = cell->last_address};
        }
    }
    bool found = false;
    for (BitPlace *chip = answering; chip < answering + count; chip++) {
        if (!learn_path(placer, address, chip->part, chip->word)) {
            continue;
        }
        const DataPath *path = &placer->paths[chip->part];
        for (chip->bit = 0; chip->bit < 8; chip->bit++) {
            for (Signals reached = path->reaches[chip->bit]; reached; found = true) {
                const uint32_t cpu_bit = signals_take(&reached);
                chip->inverted = signal_high(path->inverted, cpu_bit);
                bits[cpu_bit] = *chip;
            }
        }
    }
    return found;
}

bool placer_plan(Placer *placer, uint32_t address, const uint8_t *bytes, size_t length, Pokes *pokes,
                 Problem *problem) {
    for (size_t i = 0; i < length; i++, address++) {
        BitPlace bits[8];
        if (!placer_find(placer, address, bits)) {
            return problem_set(problem, "no memory answers at $%04X with these options", address);
        }
        Poke *poke = NULL;
        for (uint32_t bit = 0; bit < 8; bit++) {
            if (bits[bit].part == NONE) {
                continue;
            }
            if (!poke || poke->part != bits[bit].part) {
                poke = APPEND(pokes->items, pokes->count);
                *poke = (Poke){.part = bits[bit].part, .word = bits[bit].word};
            }
            const uint8_t mask = (uint8_t)(1U << bits[bit].bit);
            poke->mask |= mask;
            poke->value |= signal_high(bytes[i], bit) != bits[bit].inverted ? mask : 0;
        }
    }
    return true;
}

void pokes_apply(const Pokes *pokes, Sim *sim) {
    for (size_t i = 0; i < pokes->count; i++) {
        const Poke *poke = &pokes->items[i];
        uint8_t *word = sim_memory(sim, poke->part) + poke->word;
        *word = (uint8_t)((*word & ~poke->mask) | poke->value);
    }
    sim_refresh(sim);
}

void place_by_cycles(Sim *sim, uint32_t address, const uint8_t *bytes, size_t length) {
    Sim *copy = sim_clone(sim);
    for (uint32_t i = 0; i < length && bus_cycle(copy, address + i, true, &(uint8_t){bytes[i]}) == BUS_DONE; i++) {
    }
    sim_settle(copy); /* A RAM takes its byte just after the cycle. */
    for (uint32_t part = 0; part < sim->circuit->part_count; part++) {
        if (sim->sockets[part].memory_size) {
            memcpy(sim_memory(sim, part), sim_memory(copy, part), sim->sockets[part].memory_size);
        }
    }
    sim_free(copy);
    sim_refresh(sim);
}
