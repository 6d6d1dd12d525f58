/* Static tests: the CPU is out, and wires in its socket hold one bus cycle for as long as the probe needs.
 *
 * Only memory is written this way. The NMOS peripherals have a longest clock cycle, which a hand cannot keep to. */
#include "emu/circuit/catalog.h"
#include "src/adapt/ways.h"

#include <string.h>

enum { CONTROL_LINES_MAX = 6, RANGES_TRIED = 4, BYTES_A_WRITE_MAX = 2 };

bool jumpers_are_possible(const Translation *translation) {
    const Bus *bus = translation->bus;
    return !board_is_card(translation->job->circuit) && bus->e != NONE && bus->rw != NONE &&
           bus->address_count + CONTROL_LINES_MAX <= REQUEST_POINTS_MAX;
}

static bool is_bipolar(const Part *part) {
    const char *number = strstr(part->marking, "74");
    return number && !strpbrk(number, "CcVv");
}

/* An open TTL input is a 1, so such a line needs a wire only for a 0. */
static bool drifts_high(const Translation *translation, Point point) {
    const Circuit *circuit = translation->job->circuit;
    const uint32_t net = circuit_point_net(circuit, point);
    for (uint32_t pin = 0; net != NONE && pin < circuit->pin_count; pin++) {
        const Part *part = &circuit->parts[circuit->pins[pin].part];
        if (circuit->pins[pin].net == net && (circuit->pins[pin].roles & PIN_INPUT) && part->type->kind == PART_CHIP &&
            !part->hidden && !is_bipolar(part)) {
            return false;
        }
    }
    return true;
}

typedef struct {
    Request released, driven;
} Wires;

static void put_wire(const Translation *translation, Wires *wires, Point point, bool high) {
    if (point == NONE || circuit_point_net(translation->job->circuit, point) == NONE) {
        return;
    }
    Request *request = high && drifts_high(translation, point) ? &wires->released : &wires->driven;
    request->levels |= high ? (uint32_t)SIGNAL(request->point_count) : 0;
    request->points[request->point_count++] = point;
}

/* `address` is that of a store, or NONE. */
static void add_wires(Translation *translation, Wires wires, Role role, uint32_t address, const char *text) {
    wires.released.action = wires.driven.action = ACTION_DRIVE;
    wires.released.levels = 0;
    wires.driven.drive = DRIVE_HIGH;
    const Request *const both[] = {&wires.released, &wires.driven};
    for (size_t i = 0; i < COUNT(both); i++) {
        if (both[i]->point_count > 0) {
            translation_add_request(translation, both[i], role, text)->address = address;
        }
    }
    translation->wired = true;
}

static Wires clock_wires(const Translation *translation, bool high) {
    Wires wires = {0};
    put_wire(translation, &wires, translation->bus->e, high);
    put_wire(translation, &wires, translation->bus->e_inverted, !high);
    return wires;
}

static void put_address(const Translation *translation, Wires *wires, uint32_t address, bool write) {
    const Bus *bus = translation->bus;
    for (uint32_t i = 0; i < bus->address_count; i++) {
        put_wire(translation, wires, bus->address[i], signal_high(address, i));
    }
    for (uint32_t i = 0; i < bus->select_count; i++) {
        const bool within = address >= bus->selects[i].first && address <= bus->selects[i].last;
        put_wire(translation, wires, bus->selects[i].point, within == bus->selects[i].active_high);
    }
    put_wire(translation, wires, bus->vma, true);
    put_wire(translation, wires, bus->rw, !write);
}

static void hold(Translation *translation, uint32_t address, bool write, Role role) {
    Wires wires = clock_wires(translation, true);
    put_address(translation, &wires, address, write);
    add_wires(translation, wires, role, NONE,
              job_printf(translation->job, "wires hold a %s $%04X", write ? "write to" : "read of", address));
}

void jumpers_rest(Translation *translation) {
    hold(translation, translation->bus->idle_address, false, ROLE_WIRES);
}

/* The clock's wire is the only one that moves while a chip is selected, so bouncing does no harm. */
static void store(Translation *translation, uint32_t address, uint8_t byte) {
    const char *text = job_printf(translation->job, "wires write $%02X to $%04X", byte, address);
    Wires cycle = {0};
    Wires data = {0};
    Wires after = {0};
    put_address(translation, &cycle, address, true);
    for (uint32_t i = 0; i < COUNT(translation->bus->data); i++) {
        put_wire(translation, &data, translation->bus->data[i], signal_high(byte, i));
        after.released.points[after.released.point_count++] = translation->bus->data[i];
    }
    put_wire(translation, &after, translation->bus->rw, true);
    const Wires moves[] = {clock_wires(translation, false), cycle, data, clock_wires(translation, true),
                           clock_wires(translation, false), after};
    for (size_t i = 0; i < COUNT(moves); i++) {
        add_wires(translation, moves[i], ROLE_STORE, address, text);
    }
}

static const Part *static_memory_at(Translation *translation, uint32_t address, BitPlace bits[8]) {
    const Region *region = translation_region(translation, address);
    const Part *part = region && region->kind != REGION_IO && translation_place(translation, address, bits)
                           ? &translation->job->circuit->parts[bits[0].part]
                           : NULL;
    /* Dynamic RAM needs its refresh, and the RAM in a port chip that chip's clock. */
    return part && words_find(part->type->pinout, "/RAS") == NONE && words_find(part->type->pinout, "PA0") == NONE
               ? part
               : NULL;
}

static bool can_store(Translation *translation, uint32_t address) {
    BitPlace bits[8];
    const Part *chip = static_memory_at(translation, address, bits);
    return chip && !chip->type->memory.rom && bench_trusts(translation->job->session->unit, translation->bus->data[0]);
}

static void finish(Item *item, const char *note, uint32_t address, bool extra) {
    item->statement.note = note;
    item->worth = WORTH_SAMPLE;
    item->address = address;
    item->extra = extra;
}

static void add_sample(Translation *translation, const Statement *check, uint32_t address, bool extra) {
    const Request *request = &check->request;
    bool selected = false;
    uint32_t first = 0;
    uint32_t last = 0;
    for (size_t i = 0; decoded_range(check, i, &first, &last); i++) {
        selected |= address >= first && address <= last;
    }
    hold(translation, address, request->decode_writes, ROLE_WIRES);
    finish(translation_add_level(translation, check, request->points[0], selected == request->select_high, THE_POD),
           job_printf(translation->job, "%s $%04X", request->decode_writes ? "writing" : "at", address), NONE, extra);
}

/* The last address of a range, which needs the fewest wires, and then each that is one wire from it. */
static bool add_decodes(Translation *translation, const Statement *check) {
    const Request *request = &check->request;
    uint32_t first = request->address;
    uint32_t last = request->last_address;
    const bool ever = decoded_range(check, 0, &(uint32_t){0}, &(uint32_t){0});
    for (size_t i = 0; i < RANGES_TRIED && (ever ? decoded_range(check, i, &first, &last) : i == 0); i++) {
        const uint32_t base = last + 1 - request->address_step;
        bool needs_a_miss = ever && i == 0;
        add_sample(translation, check, base, i > 0);
        for (uint32_t line = 1; ever && line <= request->last_address; line *= 2) {
            const uint32_t next = base ^ line;
            const bool tried = next >= request->address && next <= request->last_address &&
                               (next - request->address) % request->address_step == 0;
            if (tried && (next < first || next > last)) {
                add_sample(translation, check, next, !needs_a_miss);
                needs_a_miss = false;
            }
        }
    }
    return true;
}

static bool is_data_output(const Pin *pin) {
    return (pin->roles & PIN_OUTPUT) && pin->net != NONE;
}

static bool has_stated_select(const Circuit *circuit, const Part *chip) {
    for (uint32_t pin = chip->first_pin; pin < chip->first_pin + chip->pin_count; pin++) {
        if (!circuit->pins[pin].inferred &&
            (strncmp(circuit->pins[pin].name, "/CE", 3) == 0 || strncmp(circuit->pins[pin].name, "/CS", 3) == 0)) {
            return true;
        }
    }
    return false;
}

/* A pin that the manual puts on the net of the chip's first output; or the output itself, if the manual says
 * what selects the chip. */
static Point data_pin(const Circuit *circuit, const Part *chip, bool *own) {
    uint32_t output = chip->first_pin;
    while (output + 1 < chip->first_pin + chip->pin_count && !is_data_output(&circuit->pins[output])) {
        output++;
    }
    const uint32_t best = circuit_point_pin(circuit, point_of_net(circuit->pins[output].net));
    *own = has_stated_select(circuit, chip) || !circuit->pins[output].inferred || circuit->pins[best].inferred;
    return *own ? output : best;
}

/* Whatever a memory holds, it drives its outputs while it is read. */
static bool add_answers(Translation *translation, const Statement *check, uint32_t address) {
    const Circuit *circuit = translation->job->circuit;
    BitPlace bits[8];
    if (!signal_high(translation->job->kit, KIT_LOGIC) || !static_memory_at(translation, address, bits)) {
        return false;
    }
    hold(translation, address, false, ROLE_WIRES);
    for (size_t i = 0; i < COUNT(bits); i++) {
        if (bits[i].part == NONE || (i > 0 && bits[i].part == bits[i - 1].part)) {
            continue;
        }
        const Part *chip = &circuit->parts[bits[i].part];
        bool own = false;
        const Request request = {
            .quantity = QUANTITY_LEVEL, .points = {data_pin(circuit, chip, &own)}, .point_count = 1};
        Item *item = translation_add_check(translation, check, &request, limit_driven(), THE_POD);
        finish(item, job_printf(translation->job, "the memory at $%04X answers", address), NONE, false);
        item->statement.any_order = own && has_stated_select(circuit, chip);
        item->statement.limit.however_wired |= check->request.quantity == QUANTITY_MEMORY;
    }
    return true;
}

static void add_byte(Translation *translation, const Statement *check, uint32_t address, uint32_t byte, uint32_t mask,
                     bool extra) {
    const char *note = job_printf(translation->job, "$%02X at $%04X", byte, address);
    bool asked[] = {extra, extra}; /* A 0, and a 1. */
    hold(translation, address, false, ROLE_WIRES);
    for (uint32_t i = 0; i < COUNT(translation->bus->data); i++) {
        if (signal_high(mask, i)) {
            finish(translation_add_level(translation, check, translation->bus->data[i], signal_high(byte, i), THE_POD),
                   note, address, asked[signal_high(byte, i)]);
            asked[signal_high(byte, i)] = true;
        }
    }
}

/* Each bank answers, and the first keeps a 0 and a 1. */
static bool add_memory(Translation *translation, const Statement *check) {
    const Request *request = &check->request;
    bool any = false;
    for (uint32_t first = request->address; first <= request->last_address;) {
        const uint32_t top = first | (translation_bank_size(translation, first) - 1);
        const uint32_t address = top < request->last_address ? top : request->last_address;
        any |= add_answers(translation, check, address);
        for (uint32_t byte = 0xFE; byte <= 0xFF && first == request->address && can_store(translation, address);
             byte++) {
            store(translation, address, (uint8_t)byte);
            add_byte(translation, check, address, byte, 1, byte == 0xFF);
            any = true;
        }
        first = top + 1;
    }
    return any;
}

static bool add_crc(Translation *translation, const Statement *check) {
    uint32_t address = 0;
    const uint8_t *byte = first_programmed_byte(&check->request, &address);
    const bool answers = add_answers(translation, check, check->request.last_address);
    if (byte && static_memory_at(translation, address, (BitPlace[8]){0})) {
        add_byte(translation, check, address, *byte, UINT8_MAX, answers);
    }
    return answers || byte;
}

bool jumpers_add(Translation *translation, const Statement *statement) {
    const Request *request = &statement->request;
    if (request->action == ACTION_WRITE) {
        if (request->last_address > request->address || request->data_length > BYTES_A_WRITE_MAX ||
            !can_store(translation, request->address)) {
            return false;
        }
        for (uint32_t i = 0; i < request->data_length; i++) {
            store(translation, request->address + i, (uint8_t)request->data[i]);
        }
        return true;
    }
    if (request->action != ACTION_MEASURE || statement->limit.kind == LIMIT_NONE) {
        return false;
    }
    switch (request->quantity) {
    case QUANTITY_DECODE: return add_decodes(translation, statement);
    case QUANTITY_MEMORY: return add_memory(translation, statement);
    case QUANTITY_CRC: return add_crc(translation, statement);
    default: break;
    }
    if (!static_memory_at(translation, request->address, (BitPlace[8]){0})) {
        return false;
    }
    add_byte(translation, statement, request->address, statement->limit.bits, statement->limit.mask, false);
    return true;
}
