#include "src/aids/targets.h"

#include "emu/board/hidden.h"
#include "emu/circuit/catalog.h"
#include "emu/kernel/bus.h"
#include "emu/parts/devices/terminal.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { SMALLEST_RAM_BYTES = 128 };
#define BAUD_TOLERANCE 0.04

typedef struct {
    const Board *board;
    const Circuit *circuit;
    const Setup *setup;
    Sim *sim;
    Placer *placer;
    bool **taken; /* By part, NULL or the words that already have an address. */
    Targets *found;
} Search;

/* Whether all eight bits at an address are in ROM, or all in RAM. */
static bool find_byte(Search *search, uint32_t address, bool rom, BitPlace bits[8]) {
    if (hidden_at(search->board, search->setup, address) || !placer_find(search->placer, address, bits)) {
        return false;
    }
    for (uint32_t i = 0; i < 8; i++) {
        if (bits[i].part == NONE || search->circuit->parts[bits[i].part].type->memory.rom != rom) {
            return false;
        }
    }
    return true;
}

/* False if the word was met before, at another address. */
static bool take_word(Search *search, const BitPlace *place) {
    bool **taken = &search->taken[place->part];
    *taken = *taken ? *taken : mem_zeroed(search->circuit->parts[place->part].type->memory.words, sizeof **taken);
    const bool fresh = !(*taken)[place->word];
    (*taken)[place->word] = true;
    return fresh;
}

static bool find_rom(Search *search, Problem *problem) {
    Targets *found = search->found;
    BitPlace bits[8];
    if (!find_byte(search, ADDRESS_SPACE - 1, true, bits)) {
        return problem_set(problem, "no ROM holds the reset vector with these options");
    }
    found->rom = bits[0].part;
    const Part *rom = &search->circuit->parts[found->rom];
    if (rom->type->memory.bits != 8 || rom->type->memory.words < PAGE_BYTES) {
        return problem_set(problem, "the reset vector is in %s, a %s of %u x %u bits, and the program needs %d x 8",
                           rom->ref, rom->marking, rom->type->memory.words, rom->type->memory.bits, PAGE_BYTES);
    }
    found->in_rom = mem_zeroed(ADDRESS_SPACE, sizeof *found->in_rom);
    for (uint32_t i = 1; i <= rom->type->memory.words && i <= ADDRESS_SPACE; i++) {
        found->in_rom[ADDRESS_SPACE - i] =
            find_byte(search, ADDRESS_SPACE - i, true, bits) && bits[0].part == found->rom && take_word(search, bits);
    }
    return true;
}

/* Gives the last address of the bank that starts here, or of the gap. */
static uint32_t find_bank(Search *search, uint32_t first, uint32_t limit) {
    BitPlace bits[8];
    if (!find_byte(search, first, false, bits)) {
        return hidden_at(search->board, search->setup, first) ? first : first | (SMALLEST_RAM_BYTES - 1);
    }
    RamBank bank = {.first = first, .last = limit};
    for (uint32_t i = 0; i < 8; i++) {
        const uint32_t last = first | (search->circuit->parts[bits[i].part].type->memory.words - 1);
        bank.last = last < bank.last ? last : bank.last;
        uint32_t chip = 0;
        while (chip < bank.chip_count && bank.chips[chip] != bits[i].part) {
            chip++;
        }
        bank.chips[chip] = bits[i].part;
        bank.chip_count += chip == bank.chip_count;
    }
    if (take_word(search, bits)) {
        for (uint32_t line = 1; line < ADDRESS_SPACE; line <<= 1) {
            const uint32_t address = first ^ line;
            if (address > first && address <= bank.last && find_byte(search, address, false, bits) &&
                bits[0].part == bank.chips[0] && take_word(search, bits)) {
                bank.lines |= line;
            }
        }
        const uint32_t page_last = first + PAGE_BYTES - 1;
        bank.has_page = (bank.lines + 1) % PAGE_BYTES == 0 &&
                        hidden_stretch_end(search->board, search->setup, first, page_last) == page_last;
        *APPEND(search->found->banks, search->found->bank_count) = bank;
    }
    return bank.last;
}

/* The one peripheral that a read of the address selects, or NONE. */
static uint32_t peripheral_at(Search *search, uint32_t address) {
    uint32_t selected = NONE;
    uint32_t count = 0;
    const bool cycled = bus_cycle(search->sim, address, false, &(uint8_t){0}) == BUS_DONE;
    for (uint32_t part = 0; cycled && part < search->circuit->part_count; part++) {
        if (register_test_of(&search->circuit->parts[part]) && selects_peripheral_is_on(search->sim, part)) {
            selected = part;
            count++;
        }
    }
    return count == 1 ? selected : NONE;
}

static void note_register(Search *search, uint32_t part, uint32_t address) {
    Targets *found = search->found;
    const RegisterTest *test = register_test_of(&search->circuit->parts[part]);
    uint32_t index = 0;
    const char *lines = test->lines;
    char name[WORD_MAX];
    for (uint32_t bit = 0; words_next(&lines, name); bit++) {
        const Point pin = circuit_find_pin(search->circuit, part, name);
        if (!test->any_order && pin_is_guess(&search->circuit->pins[pin])) {
            return;
        }
        index |= (uint32_t)sim_reads_high(search->sim, pin) << bit;
    }
    size_t known = 0;
    while (known < found->peripheral_count && found->peripherals[known].part != part) {
        known++;
    }
    if (known == found->peripheral_count) {
        PeripheralChip *chip = APPEND(found->peripherals, found->peripheral_count);
        *chip = (PeripheralChip){.part = part, .test = test, .first = address};
        memset(chip->registers, 0xFF, sizeof chip->registers);
    }
    uint32_t *slot = &found->peripherals[known].registers[index];
    *slot = *slot == NONE ? address : *slot;
}

static bool has_registers(const PeripheralChip *chip) {
    for (const RegisterStep *step = chip->test->steps; step->kind != STEP_END; step++) {
        if (chip->registers[step->index] == NONE) {
            return false;
        }
    }
    return true;
}

static void search_map(Search *search) {
    Targets *found = search->found;
    for (size_t i = 0; i < search->board->region_count; i++) {
        const Region *region = &search->board->regions[i];
        if (region->kind == REGION_ROM || !condition_holds(&region->when, search->setup->options)) {
            continue;
        }
        const uint32_t last = region->last < ADDRESS_SPACE ? region->last : ADDRESS_SPACE - 1;
        for (uint32_t address = region->first; address <= last; address++) {
            const uint32_t part = region->kind == REGION_IO ? peripheral_at(search, address) : NONE;
            if (part != NONE) {
                note_register(search, part, address);
            } else if (region->kind == REGION_RAM) {
                address = find_bank(search, address, last);
            }
        }
    }
    size_t kept = 0;
    for (size_t i = 0; i < found->peripheral_count; i++) {
        if (has_registers(&found->peripherals[i])) {
            found->peripherals[kept++] = found->peripherals[i];
        }
    }
    found->peripheral_count = kept;
}

/* The bits of an ACIA's control register for the terminal's frame, or NONE. A second stop bit never does harm. */
static uint32_t frame_mode(Frame frame) {
    const bool odd = frame.parity == 'O';
    if (frame.data_bits == 7 && frame.parity != 'N') {
        return odd ? 0x04 : 0x00;
    }
    if (frame.data_bits == 8) {
        return frame.parity == 'N' ? 0x10 : odd ? 0x1C : 0x18;
    }
    return NONE;
}

static bool reaches_terminal(const Search *search, const PeripheralChip *acia, uint8_t mode) {
    Sim *sim = sim_clone(search->sim);
    terminal_forget(sim, search->board->console);
    bus_cycle(sim, acia->registers[ACIA_CONTROL], true, &(uint8_t){ACIA_MASTER_RESET});
    bus_cycle(sim, acia->registers[ACIA_CONTROL], true, &mode);
    bus_cycle(sim, acia->registers[ACIA_DATA], true, &(uint8_t){'K'});
    sim_run(sim, search->found->character_time * 5 / 4);
    uint8_t byte = 0;
    const bool heard = terminal_take(sim, search->board->console, &byte, 1) == 1 && byte == 'K';
    sim_free(sim);
    return heard;
}

static void find_console(const Search *search, const TerminalStatus *terminal, const PinSurvey *pins) {
    enum { LONGEST_FRAME_BITS = 11, DIVIDE_BY_16 = 1, DIVIDE_BY_64 = 2 };
    Targets *found = search->found;
    const uint32_t frame = frame_mode(terminal->frame);
    found->character_time = time_from_seconds(LONGEST_FRAME_BITS / terminal->baud);
    for (size_t i = 0; i < found->peripheral_count && frame != NONE && !found->console; i++) {
        const PeripheralChip *chip = &found->peripherals[i];
        if (!chip->test->is_acia || chip->registers[ACIA_DATA] == NONE) {
            continue;
        }
        const PinSurvey *clock = &pins[circuit_find_pin(search->circuit, chip->part, "TXCLK")];
        const double ratio =
            clock->rises < 2
                ? 0
                : (clock->rises - 1) / time_to_seconds(clock->last_rise - clock->first_rise) / terminal->baud;
        const bool by_16 = fabs(ratio / 16 - 1) < BAUD_TOLERANCE;
        found->console_mode = (uint8_t)(frame | (by_16 ? DIVIDE_BY_16 : DIVIDE_BY_64));
        if ((by_16 || fabs(ratio / 64 - 1) < BAUD_TOLERANCE) && reaches_terminal(search, chip, found->console_mode)) {
            found->console = chip;
        }
    }
}

/* Some boards slow their clock for the ROM, so it is read meanwhile. */
static void find_clocks(Search *search) {
    Targets *found = search->found;
    const Bus *bus = setup_bus(search->setup, search->circuit);
    TerminalStatus terminal;
    const bool has_terminal =
        search->board->console != NONE && terminal_status(search->sim, search->board->console, &terminal);
    PinSurvey *pins = mem_zeroed(search->circuit->pin_count, sizeof *pins);
    bus_loop(search->sim, ADDRESS_SPACE - 1, false, 0);
    sim_survey(search->sim, US(200) + (has_terminal ? time_from_seconds(0.5 / terminal.baud) : 0), pins);
    bus_stop(search->sim);
    const uint32_t clock = bus->follows == NONE ? NONE : circuit_point_pin(search->circuit, bus->follows);
    const bool timed = clock != NONE && pins[clock].rises > 1;
    found->shortest_cycle = timed ? pins[clock].shortest : bus->period;
    found->longest_cycle = timed ? pins[clock].longest : bus->period;
    if (has_terminal) {
        find_console(search, &terminal, pins);
    }
    free(pins);
}

bool targets_find(const Board *board, const Setup *setup, Targets *targets, Problem *problem) {
    const Circuit *circuit = board->circuit;
    *targets = (Targets){.cpu = processor_find(circuit, setup)};
    if (targets->cpu == NONE) {
        return problem_set(problem, "it has no processor to run one with these options");
    }
    targets->processor = processor_of(&circuit->parts[targets->cpu]);
    if (!targets->processor) {
        return problem_set(problem, "Boardwalk writes no code for a %s", circuit->parts[targets->cpu].marking);
    }
    const Bus *bus = setup_bus(setup, circuit);
    if (!bus || (1U << bus->address_count) < ADDRESS_SPACE) {
        return problem_set(problem, "its board file needs a `bus` line with all sixteen address lines");
    }
    Search search = {.board = board,
                     .circuit = circuit,
                     .setup = setup,
                     .sim = sim_new(circuit, setup, NULL, 0),
                     .placer = placer_new(circuit, setup),
                     .taken = mem_zeroed(circuit->part_count, sizeof(bool *)),
                     .found = targets};
    const bool has_rom = find_rom(&search, problem);
    if (has_rom) {
        search_map(&search);
        find_clocks(&search);
        targets->selects = selects_find(board, setup);
    }
    for (uint32_t part = 0; part < circuit->part_count; part++) {
        free(search.taken[part]);
    }
    free(search.taken);
    placer_free(search.placer);
    sim_free(search.sim);
    return has_rom;
}

void targets_free(Targets *targets) {
    free(targets->in_rom);
    free(targets->banks);
    free(targets->peripherals);
    selects_free(&targets->selects);
    *targets = (Targets){0};
}
