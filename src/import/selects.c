#include "src/import/selects.h"

#include "emu/circuit/catalog.h"
#include "emu/kernel/bus.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { SPACE_BITS_MAX = 16, PAGE_MASK = 0xFF, FAN_MAX = 64 };

typedef struct {
    const Board *board;
    const Circuit *circuit;
    const Bus *bus;
    Sim *sim;
    uint32_t *owners; /* By address, the region. */
    bool **answers;   /* By part, NULL or the addresses that the map gives it. */
    Selects found;
} Search;

uint32_t *selects_paint_map(const Board *board, const Setup *setup, uint32_t count) {
    uint32_t *owners = mem_resize(NULL, count, sizeof *owners);
    memset(owners, 0xFF, count * sizeof *owners);
    for (uint32_t i = 0; i < board->region_count; i++) {
        const Region *region = &board->regions[i];
        if (!condition_holds(&region->when, setup->options)) {
            continue;
        }
        for (uint32_t address = region->first; address <= region->last && address < count; address++) {
            const Region *other = owners[address] == NONE ? NULL : &board->regions[owners[address]];
            if (!other || other->last - other->first >= region->last - region->first) {
                owners[address] = i;
            }
        }
    }
    return owners;
}

bool selects_is_pin(const Pin *pin) {
    const char *name = pin->name + (*pin->name == '/');
    return (pin->roles & PIN_INPUT) && (!strncmp(name, "CS", 2) || !strncmp(name, "CE", 2) || !strcmp(name, "OE"));
}

/* A mask ROM's selects are set by its `part` line, and its first is low unless set. */
static bool is_active_high(const Circuit *circuit, const Pin *pin) {
    const Part *part = &circuit->parts[pin->part];
    if (words_find(part->type->settings, pin->name) == NONE) {
        return *pin->name != '/';
    }
    const char key[] = {'c', 's', pin->name[2], 0};
    const char *level = part_setting(part, key);
    return level ? !strcasecmp(level, "high") : key[2] != '1';
}

bool selects_peripheral_is_on(const Sim *sim, uint32_t index) {
    const Circuit *circuit = sim_circuit(sim);
    const Part *part = &circuit->parts[index];
    bool any = false;
    for (Point pin = part->first_pin; pin < part->first_pin + part->pin_count; pin++) {
        const Pin *select = &circuit->pins[pin];
        if (selects_is_pin(select) && sim_reads_high(sim, pin) != is_active_high(circuit, select)) {
            return false;
        }
        any |= selects_is_pin(select);
    }
    return any && sim_is_live(sim, index) && words_find(part->type->pinout, "R/W") != NONE &&
           (!part->type->memory.words || words_find(part->type->pinout, "PA0") != NONE);
}

static void give(Search *search, uint32_t part, uint32_t first, uint32_t last) {
    const uint32_t region = search->owners[first];
    bool **answers = &search->answers[part];
    *answers = *answers ? *answers : mem_zeroed(search->found.space, sizeof **answers);
    for (uint32_t address = first; address <= last && address < search->found.space; address++) {
        (*answers)[address] |= search->owners[address] == region;
    }
    search->found.served[region] = true;
}

/* The chips that answer at the start of a piece of a region are given all of it: as much as they hold, or for I/O the
 * whole region. Returns the piece's last address. */
static uint32_t find_chips(Search *search, Placer *placer, uint32_t address) {
    const Region *region = &search->board->regions[search->owners[address]];
    uint32_t last = address | PAGE_MASK;
    BitPlace bits[8];
    if (region->kind == REGION_IO) {
        last = region->last;
        const bool cycled = bus_cycle(search->sim, address, false, &(uint8_t){0}) == BUS_DONE;
        for (uint32_t part = 0; cycled && part < search->circuit->part_count; part++) {
            if (selects_peripheral_is_on(search->sim, part)) {
                give(search, part, address, last);
            }
        }
    } else if (placer_find(placer, address, bits)) {
        for (const BitPlace *bit = bits; bit < bits + COUNT(bits); bit++) {
            if (bit->part != NONE) {
                last = address | (search->circuit->parts[bit->part].type->memory.words - 1);
                give(search, bit->part, address, last);
            }
        }
    }
    return last < region->last ? last : region->last;
}

/* Whether the search back ends at this point; *lines gains the address lines that it stands for. */
static bool is_source(const Search *search, Point point, uint32_t *lines) {
    const Bus *bus = search->bus;
    for (uint32_t i = 0; i < bus->address_count; i++) {
        if (sim_joined(search->sim, point, bus->address[i])) {
            *lines |= 1U << i;
            return true;
        }
    }
    for (uint32_t i = 0; i < bus->select_count; i++) {
        if (sim_joined(search->sim, point, bus->selects[i].point)) {
            *lines |= NONE << __builtin_ctz(bus->selects[i].first | (bus->selects[i].last + 1));
            return true;
        }
    }
    for (size_t i = 0; i < COUNT(bus->data); i++) {
        if (sim_joined(search->sim, point, bus->data[i])) {
            return true;
        }
    }
    return sim_class(search->sim, point) == CLASS_RAIL;
}

/* The channel of a buffer's or latch's data pin, such as 1A3 or Q3, if its letter is among these; or -1. */
static int channel(const Pin *pin, const char *letters) {
    const char *name = pin->name + (isdigit((unsigned char)*pin->name) != 0);
    return *name && strchr(letters, *name) && isdigit((unsigned char)name[1]) ? name[1] - '0' : -1;
}

/* The address lines from which some path of gates leads to the pin. */
static uint32_t lines_behind(const Search *search, Point pin) {
    const Circuit *circuit = search->circuit;
    bool *seen = mem_zeroed(circuit->pin_count, sizeof *seen);
    Point *waiting = mem_zeroed(circuit->pin_count + 1, sizeof *waiting);
    size_t waiting_count = 0;
    uint32_t lines = 0;
    for (waiting[waiting_count++] = pin; waiting_count;) {
        const Point point = waiting[--waiting_count];
        uint32_t outputs[FAN_MAX];
        size_t count = is_source(search, point, &lines) ? 0 : sim_outputs_on(search->sim, point, outputs, FAN_MAX);
        while (count--) {
            const Pin *output = &circuit->pins[outputs[count]];
            const Part *part = &circuit->parts[output->part];
            const int own = part->type->memory.words ? -1 : channel(output, "ABQY");
            uint32_t inputs[FAN_MAX];
            const bool master = part->hidden || part->type->kind == PART_CPU;
            for (size_t i = master ? 0 : sim_inputs_behind(search->sim, outputs[count], inputs, FAN_MAX); i--;) {
                const int other = channel(&circuit->pins[inputs[i]], "ABD");
                if (!seen[inputs[i]] && (own < 0 || other < 0 || other == own)) {
                    seen[inputs[i]] = true;
                    waiting[waiting_count++] = inputs[i];
                }
            }
        }
    }
    free(seen);
    free(waiting);
    return lines & (search->found.space - 1);
}

/* The addresses that the map gives to the chips that this pin's net selects. */
static bool *addresses_served(const Search *search, Point pin) {
    bool *served = mem_zeroed(search->found.space, sizeof *served);
    for (Point other = 0; other < search->circuit->pin_count; other++) {
        const Pin *select = &search->circuit->pins[other];
        const bool *answers = search->answers[select->part];
        if (answers && selects_is_pin(select) && (other == pin || sim_joined(search->sim, pin, other)) &&
            is_active_high(search->circuit, select) == is_active_high(search->circuit, &search->circuit->pins[pin])) {
            for (uint32_t address = 0; address < search->found.space; address++) {
                served[address] |= answers[address];
            }
        }
    }
    return served;
}

/* A select cannot tell apart addresses that differ only in lines that never reach it, so it repeats there. But a chip's
 * only select must stay off in every other region of the map. */
static bool *expected_pattern(const Search *search, Point pin, uint32_t lines, bool alone) {
    const uint32_t space = search->found.space;
    bool *served = addresses_served(search, pin);
    bool *decoded = mem_zeroed(space, sizeof *decoded);
    for (uint32_t address = 0; address < space; address++) {
        decoded[address & lines] |= served[address];
    }
    for (uint32_t address = 0; address < space; address++) {
        served[address] |= decoded[address & lines] && !(alone && search->owners[address] != NONE);
    }
    free(decoded);
    return served;
}

/* One pin is enough for a row of memory chips, since their contents are tested too. */
static bool is_repeat(const Search *search, const Part *part, const Select *select) {
    for (size_t i = 0; part->type->memory.words && i < search->found.count; i++) {
        const Select *other = &search->found.items[i];
        if (sim_joined(search->sim, other->pin, select->pin) &&
            !memcmp(other->active, select->active, search->found.space)) {
            return true;
        }
    }
    return false;
}

static void add_selects(Search *search, uint32_t index, const Region *region) {
    const Part *part = &search->circuit->parts[index];
    uint32_t *lines = mem_zeroed(part->pin_count, sizeof *lines);
    uint32_t decoded_pins = 0;
    for (uint32_t i = 0; i < part->pin_count; i++) {
        lines[i] =
            selects_is_pin(&search->circuit->pins[part->first_pin + i]) ? lines_behind(search, part->first_pin + i) : 0;
        decoded_pins += lines[i] != 0;
    }
    for (uint32_t i = 0; i < part->pin_count; i++) {
        const Point pin = part->first_pin + i;
        /* Beside a true select, /OE is free to be low at any address. */
        if (!lines[i] || (decoded_pins > 1 && !strcmp(search->circuit->pins[pin].name, "/OE"))) {
            continue;
        }
        const Select select = {pin, is_active_high(search->circuit, &search->circuit->pins[pin]), region,
                               expected_pattern(search, pin, lines[i], decoded_pins == 1)};
        if (is_repeat(search, part, &select)) {
            free(select.active);
        } else {
            *APPEND(search->found.items, search->found.count) = select;
        }
    }
    free(lines);
}

Selects selects_find(const Board *board, const Setup *setup) {
    const Circuit *circuit = board->circuit;
    const Bus *bus = setup_bus(setup, circuit);
    const uint32_t space = 1U << (bus->address_count < SPACE_BITS_MAX ? bus->address_count : SPACE_BITS_MAX);
    Search search = {.board = board,
                     .circuit = circuit,
                     .bus = bus,
                     .sim = board_simulate(board, setup, NULL, 0),
                     .owners = selects_paint_map(board, setup, space),
                     .answers = mem_zeroed(circuit->part_count, sizeof(bool *)),
                     .found = {.space = space, .served = mem_zeroed(board->region_count + 1, sizeof(bool))}};
    Placer *placer = placer_of(search.sim);
    uint32_t *next = mem_zeroed(board->region_count + 1, sizeof *next);
    for (uint32_t address = 0; address < space; address++) {
        const uint32_t region = search.owners[address];
        if (region != NONE && address >= next[region]) {
            next[region] = find_chips(&search, placer, address) + 1;
        }
    }
    for (uint32_t part = 0; part < circuit->part_count; part++) {
        const bool *first = search.answers[part] ? memchr(search.answers[part], true, space) : NULL;
        if (first) {
            add_selects(&search, part, &board->regions[search.owners[first - search.answers[part]]]);
        }
    }
    for (uint32_t part = 0; part < circuit->part_count; part++) {
        free(search.answers[part]);
    }
    free(next);
    free(search.answers);
    free(search.owners);
    placer_free(placer);
    sim_free(search.sim);
    return search.found;
}

void selects_free(Selects *selects) {
    for (size_t i = 0; i < selects->count; i++) {
        free(selects->items[i].active);
    }
    free(selects->items);
    free(selects->served);
    *selects = (Selects){0};
}
