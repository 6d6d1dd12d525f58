/* Bus cycles that the operator types at a monitor: the board's own, or for a card its host's. */
#include "probes/serial/monitor.h"
#include "src/adapt/ways.h"

enum { BYTES_A_WRITE_MAX = 16, FILL_PATTERN_MAX = 2, LAST_ADDRESS = 0xFFFF };

static bool is_card(const Translation *translation) {
    return board_is_card(translation->job->circuit);
}

static const Dialogue *own_monitor(const Translation *translation) {
    const Dialogues *monitors = &translation->job->monitors;
    for (size_t i = 0; i < monitors->count; i++) {
        if (condition_holds(&monitors->items[i].needs, translation->setup.options)) {
            return &monitors->items[i];
        }
    }
    return NULL;
}

static bool is_line(const Circuit *circuit, Point point) {
    const uint32_t net = circuit_point_net(circuit, point);
    return net != NONE && (circuit->nets[net].net_class == CLASS_RS232 || circuit->nets[net].net_class == CLASS_LOOP);
}

bool monitor_is_possible(const Translation *translation) {
    const Circuit *circuit = translation->job->circuit;
    const Setup *setup = &translation->setup;
    const uint32_t console = translation->job->session->board->console;
    if (is_card(translation)) {
        return true;
    }
    bool possible = own_monitor(translation) && console != NONE && setup_is_fitted(setup, circuit, console);
    for (uint32_t i = 0; i < translation->bus->park_count; i++) {
        possible &= setup_is_fitted(setup, circuit, translation->bus->parks[i]);
    }
    /* A wire on a serial line takes the terminal's place. */
    for (uint32_t i = 0; i < setup->wire_count; i++) {
        possible &= !is_line(circuit, setup->wires[i].a) && !is_line(circuit, setup->wires[i].b);
    }
    return possible;
}

/* What a host has at other addresses is not known. Which of the board's monitors is running is not known either. */
static bool can_reach(const Translation *translation, uint32_t first, uint32_t last, bool writing) {
    const Dialogues *monitors = &translation->job->monitors;
    bool can =
        last <= LAST_ADDRESS &&
        (!is_card(translation) || (translation_region(translation, first) && translation_region(translation, last)));
    for (size_t i = 0; i < monitors->count && !is_card(translation); i++) {
        can &= !condition_holds(&monitors->items[i].needs, translation->setup.options) ||
               monitor_obstacle(&monitors->items[i], first, last, writing) == NONE;
    }
    return can;
}

static const char *spell_keys(const Job *job, const Problem *keys) {
    Problem words = {0};
    for (const char *key = keys->text; *key; key++) {
        problem_set(&words, *key == '\r' ? "%s Return" : "%s%c", words.text, *key);
    }
    return pool_string(job->pool, words.text);
}

/* `bytes` is NULL for a read. */
static Request at_monitor(const Translation *translation, Request request, const char *bytes, size_t count) {
    const Dialogue *dialogue = is_card(translation) ? NULL : own_monitor(translation);
    request.monitor = dialogue ? "the board's monitor" : "the host's monitor";
    if (dialogue) {
        Problem keys = {0};
        dialogue_keys(dialogue, bytes ? PHRASE_WRITE_START : PHRASE_READ_START, request.address, 0, &keys);
        for (size_t i = 0; i < count; i++) {
            dialogue_keys(dialogue, PHRASE_WRITE_NEXT, request.address, (uint8_t)bytes[i], &keys);
        }
        dialogue_keys(dialogue, bytes ? PHRASE_WRITE_END : PHRASE_READ_END, request.address, 0, &keys);
        request.keys = spell_keys(translation->job, &keys);
    }
    return request;
}

static bool add_write(Translation *translation, const Request *write, const char *text) {
    const bool fills = write->last_address > write->address;
    const uint32_t last = fills ? write->last_address : write->address + (uint32_t)write->data_length - 1;
    if ((fills ? !is_card(translation) || write->data_length > FILL_PATTERN_MAX
               : write->data_length > BYTES_A_WRITE_MAX) ||
        !can_reach(translation, write->address, last, true)) {
        return false;
    }
    const Region *region = translation_region(translation, write->address);
    const Request request = at_monitor(translation, *write, write->data, write->data_length);
    translation_add_request(translation, &request, region && region->kind == REGION_RAM ? ROLE_STORE : ROLE_STIMULUS,
                            text)
        ->address = write->address;
    return true;
}

/* Only in a host, whose reset ends the loop and leaves the card's registers as they are. The code runs anywhere. */
static bool add_loop(Translation *translation, const Request *loop, const char *text) {
    const bool writes = loop->action == ACTION_LOOP_WRITE;
    if (!is_card(translation) || loop->address > LAST_ADDRESS ||
        (writes && !can_reach(translation, loop->address, loop->address, true))) {
        return false;
    }
    const Job *job = translation->job;
    const uint32_t high = loop->address >> 8;
    const uint32_t low = loop->address & UINT8_MAX;
    Request request = at_monitor(translation, *loop, NULL, 0);
    if (translation->bus->style == BUS_6502) {
        request.keys = job_printf(job, "A9 %02X %s %02X %02X 18 90 FA", loop->byte, writes ? "8D" : "AD", low, high);
    } else {
        request.keys = job_printf(job, "86 %02X %s %02X %02X 20 F9", loop->byte, writes ? "B7" : "B6", high, low);
    }
    translation_add_request(translation, &request, ROLE_LOOP, text);
    return true;
}

static Item *add_byte(Translation *translation, const Statement *of, uint32_t address, uint8_t byte) {
    const Request request = at_monitor(translation, (Request){.quantity = QUANTITY_BYTE, .address = address}, NULL, 0);
    Limit limit = limit_exactly(byte, job_printf(translation->job, "$%02X", byte));
    Item *item = translation_add_check(translation, of, &request, limit, THE_POD);
    item->worth = WORTH_SAMPLE;
    item->address = address;
    return item;
}

/* A dead chip reads as a 1 or as the last bit on the bus, and a stuck one as either: so zeros, and then ones. */
static bool add_memory(Translation *translation, const Statement *check) {
    static const char PATTERNS[] = {0x00, (char)0xFF};
    const Request *request = &check->request;
    bool any = false;
    for (uint32_t first = request->address; first <= request->last_address;) {
        const uint32_t top = first | (translation_bank_size(translation, first) - 1);
        const uint32_t address = top < request->last_address ? top : request->last_address;
        for (size_t i = 0; i < COUNT(PATTERNS); i++) {
            const Request write = {.action = ACTION_WRITE, .address = address, .data = &PATTERNS[i], .data_length = 1};
            if (add_write(translation, &write,
                          job_printf(translation->job, "write $%04X $%02X", address, (uint8_t)PATTERNS[i]))) {
                Item *item = add_byte(translation, check, address, (uint8_t)PATTERNS[i]);
                item->statement.limit.however_wired = translation_region(translation, address) != NULL;
                item->extra = i > 0;
                any = true;
            }
        }
        first = top + 1;
    }
    return any;
}

static bool add_decodes(Translation *translation, const Statement *check) {
    Request loop = {.action = check->request.decode_writes ? ACTION_LOOP_WRITE : ACTION_LOOP_READ};
    if (!decoded_range(check, 0, &loop.address, &(uint32_t){0})) {
        return false;
    }
    const char *words =
        job_printf(translation->job, "loop %s $%04X", check->request.decode_writes ? "write" : "read", loop.address);
    Item *item = add_loop(translation, &loop, words) ? weaker_add_pulsing(translation, check, THE_POD) : NULL;
    if (item) {
        item->statement.note = words;
    }
    return item != NULL;
}

static bool add_crc(Translation *translation, const Statement *check) {
    uint32_t address = 0;
    const uint8_t *byte = first_programmed_byte(&check->request, &address);
    return byte && can_reach(translation, address, address, false) && add_byte(translation, check, address, *byte);
}

bool monitor_add(Translation *translation, const Statement *statement) {
    const Request *request = &statement->request;
    switch (request->action) {
    case ACTION_WRITE: return add_write(translation, request, statement->text);
    case ACTION_LOOP_READ:
    case ACTION_LOOP_WRITE: return add_loop(translation, request, statement->text);
    case ACTION_MEASURE: break;
    default: return false;
    }
    if (request->quantity != QUANTITY_BYTE) {
        return statement->limit.kind != LIMIT_NONE &&
               (request->quantity == QUANTITY_MEMORY ? add_memory(translation, statement)
                : request->quantity == QUANTITY_CRC  ? add_crc(translation, statement)
                                                     : add_decodes(translation, statement));
    }
    if (!can_reach(translation, request->address, request->address, false)) {
        return false;
    }
    /* A read with no limit is there for what it does to a register. */
    Item *item =
        translation_add(translation, statement, statement->limit.kind == LIMIT_NONE ? ROLE_STIMULUS : ROLE_CHECK);
    item->statement.request = at_monitor(translation, *request, NULL, 0);
    item->address = request->address;
    return true;
}
