/* Draws the faults that diagnosis.py hides, and judges what is blamed for them. TWIN is a twin's seed, or "-".
 *
 * real_faults BOARD TWIN draw MIX SEED COUNT   prints faults, a line each. MIX is "logs" for the proportions of repair
 *                                              logs, or "ram" for dead and open RAM chips.
 * real_faults BOARD TWIN cures SUSPECT FAULT   exits 0 if mending the suspect would cure the fault, and else 1. */
#include "emu/circuit/catalog.h"
#include "emu/circuit/fault_list.h"
#include "src/board/fault_names.h"
#include "src/board/library.h"
#include "tests/rigs/twin/twin.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef enum { JOINT, CHIP, RAM, OUTPUT, TRACK, ROM, CROSSED, BACKWARDS, SUPPLY, WRONG, HEAT, BRIDGE, KINDS } Kind;

/* In how many of 31 public repair logs each kind came up. */
static const uint32_t LOGS[KINDS] = {10, 10, 8, 7, 7, 5, 3, 3, 3, 2, 1, 1};
enum { TRIES = 100000, FLAKY_JOINTS_ONE_IN = 3 };

typedef struct {
    const Circuit *circuit;
    Setup setup;
    Fault *listed;
    size_t count;
    uint64_t seed;
} Urn;

static uint32_t below(Urn *urn, size_t limit) {
    return (uint32_t)(random_next(&urn->seed) % limit);
}

/* The fitted part that the fault is in or at; or NULL. */
static const Part *part_of(const Urn *urn, const Fault *fault) {
    const uint32_t part = fault_part(urn->circuit, fault);
    return part != NONE && setup_is_fitted(&urn->setup, urn->circuit, part) ? &urn->circuit->parts[part] : NULL;
}

static bool is_memory(const Part *part, bool rom) {
    return part && part->type->memory.words > 0 && part->type->memory.rom == rom;
}

/* One word, or a run of up to the whole chip. The list has only samples. */
static void draw_cells(Urn *urn, const Part *part, Fault *fault) {
    const uint32_t words = part->type->memory.words;
    const uint32_t runs[] = {1, words / 32 + 1, words / 2, words};
    const uint32_t run = runs[below(urn, COUNT(runs))];
    fault->b = below(urn, words / run) * run;
    fault->cells.more = run - 1;
    fault->cells.bits = (uint8_t)(1U << below(urn, part->type->memory.bits) & ~1U);
    fault->cells.how = (CellFailure)below(urn, CELL_READS_1 + 1);
}

/* Another of the board's chips that fits the socket. */
static bool draw_wrong_type(Urn *urn, const Part *part, Fault *fault) {
    const Part *other = &urn->circuit->parts[below(urn, urn->circuit->part_count)];
    *fault = (Fault){.kind = FAULT_WRONG, .a = fault->a, .type = other->type};
    return other->type != part->type && other->type->kind == PART_CHIP && other->pin_count == part->pin_count;
}

/* Whether a listed fault is of this kind. It may be made into one that is on no list. */
static bool make(Urn *urn, Kind kind, Fault *fault) {
    const Part *part = part_of(urn, fault);
    const bool dead_chip = fault->kind == FAULT_DEAD && part && part_kind_is_chip(part->type->kind);
    const bool inside = fault->kind == FAULT_INSIDE && part;
    if (fault->kind == FAULT_CELL && part) {
        draw_cells(urn, part, fault);
    }
    fault->flaky = kind == HEAT || (kind == JOINT && below(urn, FLAKY_JOINTS_ONE_IN) == 0);
    switch (kind) {
    case JOINT: return fault->kind == FAULT_OPEN && part && part_kind_is_chip(part->type->kind);
    case CHIP:
    case HEAT: return dead_chip;
    case RAM:
        /* The list has some ten faults at pins for each in the cells. */
        return is_memory(part, false) && (fault->kind == FAULT_CELL || (inside && below(urn, 20) == 0));
    case OUTPUT:
        return (inside || (fault->kind == FAULT_WEAK && part)) && (urn->circuit->pins[fault->a].roles & PIN_OUTPUT);
    case TRACK: return fault->kind == FAULT_CUT && part;
    case ROM: return fault->kind == FAULT_CELL && is_memory(part, true);
    case CROSSED: return fault->kind == FAULT_SWAP && part;
    case BACKWARDS: return fault->kind == FAULT_REVERSED && part;
    case SUPPLY:
        return fault->kind == FAULT_RAIL || (fault->kind == FAULT_STUCK0 && point_is_net(fault->a) &&
                                             urn->circuit->nets[point_index(fault->a)].net_class == CLASS_RAIL);
    case WRONG: return dead_chip && draw_wrong_type(urn, part, fault);
    default: return fault->kind == FAULT_BRIDGE && part;
    }
}

static Kind draw_kind(Urn *urn) {
    uint32_t total = 0;
    for (size_t i = 0; i < KINDS; i++) {
        total += LOGS[i];
    }
    Kind kind = JOINT;
    for (uint32_t left = below(urn, total); left >= LOGS[kind]; kind++) {
        left -= LOGS[kind];
    }
    return kind;
}

/* False if the board has no fault of the kind that was drawn. */
static bool draw(Urn *urn, bool only_ram, Fault *fault) {
    const Kind kind = only_ram ? (below(urn, 2) ? CHIP : JOINT) : draw_kind(urn);
    for (int tries = 0; tries < TRIES; tries++) {
        *fault = urn->listed[below(urn, urn->count)];
        if (!fault->flaky && make(urn, kind, fault) &&
            (!only_ram || (!fault->flaky && is_memory(part_of(urn, fault), false)))) {
            return true;
        }
    }
    return false;
}

static void print_draws(Urn *urn, bool only_ram, unsigned long count) {
    urn->listed = fault_list(urn->circuit, FAULTS_ALL, &urn->count);
    for (unsigned long drawn = 0, vain = 0; drawn < count && vain < count + KINDS;) {
        Fault fault;
        char name[FAULT_NAME_MAX];
        if (draw(urn, only_ram, &fault)) {
            fault_name(urn->circuit, &fault, name);
            puts(name);
            drawn++;
        } else {
            vain++;
        }
    }
    free(urn->listed);
}

/* A twin may lack what our board's suspect names. */
static bool cures(const Board *board, const Setup *setup, const char *suspect_name, const Fault *fault) {
    Fault suspect;
    if (!name_fault(board, setup, suspect_name, &suspect, NULL)) {
        return false;
    }
    const Handwork work = fault_repair(board->circuit, &suspect);
    return fault_is_cured_by(board->circuit, fault, &work);
}

int main(int argc, char **argv) {
    const bool drawing = argc == 7 && strcmp(argv[3], "draw") == 0;
    if (!drawing && (argc != 6 || strcmp(argv[3], "cures") != 0)) {
        fputs("usage: real_faults BOARD TWIN|- draw logs|ram SEED COUNT\n"
              "       real_faults BOARD TWIN|- cures SUSPECT FAULT\n",
              stderr);
        return 2;
    }
    Problem problem;
    Board *board = strcmp(argv[2], "-") == 0 ? library_board(argv[1], &problem)
                                             : twin_read(argv[1], strtoull(argv[2], NULL, 10), &problem);
    Urn urn = {.circuit = board ? board->circuit : NULL};
    Fault fault;
    if (board) {
        setup_init(&urn.setup, board->circuit);
    }
    int status = 0;
    if (!board || (!drawing && !name_fault(board, &urn.setup, argv[5], &fault, &problem))) {
        fprintf(stderr, "%s\n", problem.text);
        status = 2;
    } else if (drawing) {
        urn.seed = strtoull(argv[5], NULL, 10);
        print_draws(&urn, strcmp(argv[4], "ram") == 0, strtoul(argv[6], NULL, 10));
    } else {
        status = !cures(board, &urn.setup, argv[4], &fault);
    }
    board_free(board);
    return status;
}
