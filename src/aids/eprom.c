#include "src/aids/eprom.h"

#include "emu/board/hidden.h"
#include "emu/kernel/bus.h"
#include "src/aids/program.h"
#include "src/formats/rom_writer.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    const Board *board;
    const Circuit *circuit;
    const Setup *setup;
    Targets targets;
    Contents contents;
    Program program;
    Eprom *eprom;
} Maker;

static bool is_read(const Contents *contents, const Select *select) {
    for (size_t i = 0; i < contents->read_count; i++) {
        if (select->active[contents->reads[i]]) {
            return true;
        }
    }
    return false;
}

/* One read for each select that the program's own fetches do not work. The first keeps the top line pulsing. */
static void choose_reads(Maker *maker) {
    Contents *contents = &maker->contents;
    const uint32_t steady = 1U << STEADY_LINE;
    uint32_t low = 0;
    while (low < (1U << TOP_LINE) && ((low & steady) || hidden_at(maker->board, maker->setup, low))) {
        low++;
    }
    contents->reads[contents->read_count++] = low;
    for (size_t i = 0; i < maker->targets.selects.count && contents->read_count < PROGRAM_READS_MAX; i++) {
        const Select *select = &maker->targets.selects.items[i];
        if (maker->circuit->pins[select->pin].part == maker->targets.rom || is_read(contents, select)) {
            continue;
        }
        for (uint32_t address = select->region->first; address <= select->region->last && address < ADDRESS_SPACE;
             address++) {
            if (select->active[address] && !(address & steady)) {
                contents->reads[contents->read_count++] = address;
                break;
            }
        }
    }
}

/* Each has one line of the number low and the steady line high, and keeps clear of I/O where its page allows. */
static void choose_number_reads(Maker *maker) {
    for (uint32_t bit = 0; bit < NUMBER_LINES; bit++) {
        uint32_t address = (ADDRESS_SPACE - 1) ^ (1U << (FIRST_NUMBER_LINE + bit));
        while (address % PAGE_BYTES > (1U << STEADY_LINE) && hidden_at(maker->board, maker->setup, address)) {
            address--;
        }
        maker->contents.number_reads[bit] = address;
    }
}

/* Tries with the address lines of ever fewer banks, down to `least`. */
static bool write_with_lines(Maker *maker, size_t least) {
    Contents *contents = &maker->contents;
    for (size_t whole = contents->bank_count + 1; whole-- > least;) {
        contents->whole_banks = whole;
        if (program_write(&maker->targets, contents, &maker->program)) {
            return true;
        }
    }
    return false;
}

/* Drops what is least missed until the program fits: address lines that other banks share, the console, the last
 * address lines, the reads of selects, the peripherals, and the banks. */
static bool write_what_fits(Maker *maker) {
    const Targets *targets = &maker->targets;
    Contents *contents = &maker->contents;
    contents->bank_count = targets->bank_count < PROGRAM_TESTS_MAX ? targets->bank_count : PROGRAM_TESTS_MAX;
    const size_t numbers_left = PROGRAM_TESTS_MAX - contents->bank_count;
    contents->peripheral_count = targets->peripheral_count < numbers_left ? targets->peripheral_count : numbers_left;
    const bool lines_cost_room = targets->bank_count && !program_bank_lines(targets, contents, 0);
    contents->console = program_can_print(targets);
    if (contents->console && write_with_lines(maker, lines_cost_room)) {
        return true;
    }
    contents->console = false;
    if (write_with_lines(maker, 0)) {
        return true;
    }
    while (!program_write(targets, contents, &maker->program)) {
        if (contents->read_count > 1) {
            contents->read_count--;
        } else if (contents->peripheral_count) {
            contents->peripheral_count--;
        } else if (contents->bank_count > 1) {
            contents->bank_count--;
        } else {
            return false;
        }
    }
    return true;
}

static bool is_bus_line(const Pin *pin) {
    return (*pin->name == 'A' || *pin->name == 'D') && isdigit((unsigned char)pin->name[1]);
}

static bool has_guess(const Circuit *circuit, uint32_t index, bool (*is_wanted)(const Pin *pin)) {
    const Part *part = &circuit->parts[index];
    for (const Pin *pin = &circuit->pins[part->first_pin]; pin < &circuit->pins[part->first_pin + part->pin_count];
         pin++) {
        if (is_wanted(pin) && pin_is_guess(pin) && pin->net != NONE &&
            circuit->nets[pin->net].net_class != CLASS_RAIL) {
            return true;
        }
    }
    return false;
}

static bool fill_chip(Maker *maker, Problem *problem) {
    Eprom *eprom = maker->eprom;
    for (uint32_t address = 0; address < ADDRESS_SPACE; address++) {
        image_add(&eprom->image, address, &maker->program.memory[address], maker->targets.in_rom[address]);
    }
    eprom->rom = maker->targets.rom;
    eprom->order_inferred = has_guess(maker->circuit, eprom->rom, is_bus_line);
    eprom->length = maker->circuit->parts[eprom->rom].type->memory.words;
    eprom->bytes = memset(mem_resize(NULL, eprom->length, 1), HIDDEN_FILLER, eprom->length);
    Placer *placer = placer_new(maker->circuit, maker->setup);
    Pokes pokes = {0};
    const bool placed = image_plan(&eprom->image, placer, &pokes, problem);
    for (size_t i = 0; i < pokes.count; i++) {
        const Poke *poke = &pokes.items[i];
        if (poke->part == eprom->rom) {
            eprom->bytes[poke->word] = (uint8_t)((eprom->bytes[poke->word] & ~poke->mask) | poke->value);
        }
    }
    free(pokes.items);
    placer_free(placer);
    return placed;
}

static Point address_pin(const Maker *maker, uint32_t line) {
    char name[16];
    snprintf(name, sizeof name, "A%u", line);
    return circuit_find_pin(maker->circuit, maker->targets.cpu, name);
}

static void describe_pins(const Maker *maker) {
    Eprom *eprom = maker->eprom;
    eprom->result[0] = (struct EpromPin){address_pin(maker, TOP_LINE), SEEN_PULSING, SEEN_HIGH};
    eprom->result[1] = (struct EpromPin){address_pin(maker, STEADY_LINE), SEEN_LOW, SEEN_HIGH};
    eprom->result[2] =
        (struct EpromPin){circuit_find_pin(maker->circuit, maker->targets.cpu, "R/W"), SEEN_HIGH, SEEN_HIGH};
    eprom->number_pin_count = maker->program.number_lines;
    for (uint32_t bit = 0; bit < eprom->number_pin_count; bit++) {
        eprom->number_pins[bit] = address_pin(maker, FIRST_NUMBER_LINE + bit);
    }
}

/* Those that the netlist makes differ between the loop's own address and one that it reads. A pin that only writes
 * move, such as some RAMs' /OE, is thus left out. */
static void list_selects(const Maker *maker) {
    const Selects *selects = &maker->targets.selects;
    bool *resting = mem_zeroed(selects->count + 1, sizeof *resting);
    bool *moved = mem_zeroed(selects->count + 1, sizeof *moved);
    Sim *sim = sim_new(maker->circuit, maker->setup, NULL, 0);
    for (size_t read = 0; read <= maker->contents.read_count; read++) {
        bus_cycle(sim, read ? maker->contents.reads[read - 1] : maker->program.start, false, &(uint8_t){0});
        for (size_t i = 0; i < selects->count; i++) {
            const bool high = sim_reads_high(sim, selects->items[i].pin);
            resting[i] = read ? resting[i] : high;
            moved[i] |= high != resting[i];
        }
    }
    for (size_t i = 0; i < selects->count; i++) {
        if (moved[i]) {
            *APPEND(maker->eprom->selects, maker->eprom->select_count) = selects->items[i].pin;
        }
    }
    sim_free(sim);
    free(resting);
    free(moved);
}

static void add_test(const Maker *maker, char *words, const uint32_t *chips, uint32_t chip_count) {
    Eprom *eprom = maker->eprom;
    EpromTest *test = APPEND(eprom->tests, eprom->test_count);
    *test = (EpromTest){
        .number = (uint32_t)eprom->test_count, .words = pool_keep(&eprom->pool, words), .chip_count = chip_count};
    for (uint32_t i = 0; i < chip_count; i++) {
        test->chips[i] = chips[i];
        test->inferred |= has_guess(maker->circuit, chips[i], selects_is_pin);
    }
}

static void describe_tests(const Maker *maker) {
    for (size_t i = 0; i < maker->contents.bank_count; i++) {
        const RamBank *bank = &maker->targets.banks[i];
        add_test(maker, mem_printf("RAM at $%04X..$%04X", bank->first, bank->last), bank->chips, bank->chip_count);
    }
    for (size_t i = 0; i < maker->contents.peripheral_count; i++) {
        const PeripheralChip *chip = &maker->targets.peripherals[i];
        add_test(maker, mem_printf("%s at $%04X", chip->test->words, chip->first), &chip->part, 1);
    }
}

static void omit(Eprom *eprom, char *sentence) {
    *APPEND(eprom->omissions, eprom->omission_count) = pool_keep(&eprom->pool, sentence);
}

static bool is_among(const uint32_t *parts, uint32_t count, uint32_t part) {
    while (count && parts[count - 1] != part) {
        count--;
    }
    return count != 0;
}

/* Why a chip that could have a test has none, or NULL. */
static const char *why_untested(const Maker *maker, uint32_t index) {
    const Part *part = &maker->circuit->parts[index];
    const bool is_ram = part->type->memory.words && !part->type->memory.rom;
    if ((!is_ram && !register_test_of(part)) || part->external ||
        !setup_is_fitted(maker->setup, maker->circuit, index)) {
        return NULL;
    }
    for (size_t i = 0; i < maker->eprom->test_count; i++) {
        if (is_among(maker->eprom->tests[i].chips, maker->eprom->tests[i].chip_count, index)) {
            return NULL;
        }
    }
    bool found = false;
    for (size_t i = 0; i < maker->targets.bank_count; i++) {
        found |= is_among(maker->targets.banks[i].chips, maker->targets.banks[i].chip_count, index);
    }
    for (size_t i = 0; i < maker->targets.peripheral_count; i++) {
        found |= maker->targets.peripherals[i].part == index;
    }
    return found    ? "for lack of room"
           : is_ram ? "since the memory map does not reach them after a reset"
                    : "since the addresses of their registers are not certain";
}

static void name_untested_chips(const Maker *maker) {
    const Circuit *circuit = maker->circuit;
    const char **reasons = mem_zeroed(circuit->part_count, sizeof *reasons);
    for (uint32_t part = 0; part < circuit->part_count; part++) {
        reasons[part] = why_untested(maker, part);
    }
    for (uint32_t first = 0; first < circuit->part_count; first++) {
        const char *reason = reasons[first];
        char *list = reason ? mem_printf("These chips are not tested, %s:", reason) : NULL;
        for (uint32_t part = first; list && part < circuit->part_count; part++) {
            if (reasons[part] == reason) {
                list = mem_printf("%s %s", (char *)pool_keep(&maker->eprom->pool, list), circuit->parts[part].ref);
                reasons[part] = NULL;
            }
        }
        if (list) {
            omit(maker->eprom, mem_printf("%s.", list));
            free(list);
        }
    }
    free(reasons);
}

static void describe_omissions(const Maker *maker) {
    const Targets *targets = &maker->targets;
    const Contents *contents = &maker->contents;
    name_untested_chips(maker);
    for (size_t i = 0; i < contents->bank_count; i++) {
        if (program_bank_lines(targets, contents, i) != targets->banks[i].lines) {
            omit(maker->eprom,
                 mem_printf("For lack of room, the RAM tests from number %zu on leave out some address lines.", i + 1));
            break;
        }
    }
    if (!contents->console && maker->board->console != NONE) {
        omit(maker->eprom,
             mem_printf("It prints nothing, %s.",
                        program_can_print(targets) ? "for lack of room"
                        : targets->console         ? "since the terminal is too slow"
                                                   : "since no ACIA reaches the terminal at its rate after a reset"));
    }
}

static bool make(Maker *maker, Problem *problem) {
    Eprom *eprom = maker->eprom;
    if (!maker->targets.bank_count && !maker->targets.peripheral_count) {
        return problem_set(problem, "its memory map has no RAM or peripheral to test; add `memory` lines to its file");
    }
    choose_reads(maker);
    choose_number_reads(maker);
    if (!write_what_fits(maker)) {
        return problem_set(problem, "too little of %s is in view below the reset vector",
                           maker->circuit->parts[maker->targets.rom].ref);
    }
    /* A quarter more allows for a clock that is set slow. */
    eprom->duration = (Time)maker->program.cycles * maker->targets.longest_cycle * 5 / 4;
    eprom->console_passed = maker->contents.console ? PROGRAM_PASSED : NULL;
    eprom->console_failed = maker->contents.console ? PROGRAM_FAILED : NULL;
    describe_pins(maker);
    list_selects(maker);
    describe_tests(maker);
    describe_omissions(maker);
    return fill_chip(maker, problem);
}

bool eprom_make(const Board *board, const Setup *setup, Eprom *eprom, Problem *problem) {
    *eprom = (Eprom){0};
    Maker maker = {.board = board, .circuit = board->circuit, .setup = setup, .eprom = eprom};
    const bool made = targets_find(board, setup, &maker.targets, problem) && make(&maker, problem);
    free(maker.program.memory);
    targets_free(&maker.targets);
    if (!made) {
        eprom_free(eprom);
        problem_prefix(problem, "%s can have no diagnostic EPROM: ", board->name);
    }
    return made;
}

void eprom_free(Eprom *eprom) {
    image_free(&eprom->image);
    free(eprom->bytes);
    free(eprom->tests);
    free(eprom->selects);
    free(eprom->omissions);
    pool_free(&eprom->pool);
    *eprom = (Eprom){0};
}

bool eprom_save(const Eprom *eprom, const char *path, Problem *problem) {
    RomFormat format = ROM_RAW;
    return rom_format(NULL, path, &format, problem) &&
           rom_save(path, format, &(struct ImageBlock){.bytes = eprom->bytes, .length = eprom->length}, problem);
}
