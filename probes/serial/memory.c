/* Reads, writes, loads and memory tests through whichever monitor answers; and the bootstrap that puts one there. */
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

#include "probes/prompt/prompt.h"
#include "probes/serial/state.h"

static bool applies(const Serial *serial, const Dialogue *dialogue) {
    return !dialogue->by_hand && condition_holds(&dialogue->needs, serial->setup.options);
}

bool serial_memory_fits(const Serial *serial, const Request *request, Problem *why) {
    if (request->action == ACTION_LOOP_READ || request->action == ACTION_LOOP_WRITE ||
        (request->action == ACTION_MEASURE && request->quantity == QUANTITY_DECODE)) {
        return false;
    }
    for (size_t i = 0; i < serial->spec.dialogues.count; i++) {
        if (applies(serial, &serial->spec.dialogues.items[i])) {
            return true;
        }
    }
    return problem_set(why, serial->spec.dialogues.count ? "no monitor runs with these options"
                                                         : "the board's folder has no .monitor file");
}

static bool is_well(const Serial *serial) {
    return serial->wire.reading->status == READ_OK;
}

bool serial_find_monitor(Serial *serial) {
    if (!serial->at_prompt && serial->dialogue && applies(serial, serial->dialogue)) {
        serial->at_prompt = monitor_identify(&(Monitor){&serial->wire, serial->dialogue});
    }
    for (size_t i = 0; !serial->at_prompt && is_well(serial) && i < serial->spec.dialogues.count; i++) {
        const Dialogue *dialogue = &serial->spec.dialogues.items[i];
        if (dialogue != serial->dialogue && applies(serial, dialogue) &&
            monitor_identify(&(Monitor){&serial->wire, dialogue})) {
            serial->dialogue = dialogue;
            serial->at_prompt = true;
        }
    }
    return serial->at_prompt;
}

static bool can_boot(const Serial *serial, const Dialogue *dialogue) {
    return dialogue->bootstrap.monitor.count > 0 && applies(serial, dialogue) &&
           setup_is_fitted(&serial->setup, serial->probe.board->circuit, dialogue->bootstrap.rom);
}

static size_t boot_length(const Dialogue *dialogue) {
    return dialogue->bootstrap.last - dialogue->bootstrap.first + 1;
}

static void copy_for_boot(Serial *serial, uint32_t address, const uint8_t *bytes, size_t length) {
    const Dialogue *dialogue = serial->dialogue;
    for (uint32_t i = 0; i < length; i++) {
        if (address + i >= dialogue->bootstrap.first && address + i <= dialogue->bootstrap.last) {
            serial->boot_copy[address + i - dialogue->bootstrap.first] = bytes[i];
        }
    }
}

/* Keeps what the next bootstrap must bring back: the monitor, and whatever has been stored over or beside it. */
static void remember(Serial *serial, uint32_t address, const uint8_t *bytes, size_t length) {
    const Image *monitor = &serial->dialogue->bootstrap.monitor;
    if (monitor->count == 0) {
        return;
    }
    if (!serial->boot_copy) {
        serial->boot_copy = mem_zeroed(0x10000, 1);
        for (size_t i = 0; i < monitor->count; i++) {
            copy_for_boot(serial, monitor->blocks[i].address, monitor->blocks[i].bytes, monitor->blocks[i].length);
        }
    }
    copy_for_boot(serial, address, bytes, length);
}

static bool move_switch(Serial *serial, const Setup *from, const Setup *to, const char *note, bool reset) {
    Prompt prompt = prompt_begin(serial->probe.board, serial->probe.person);
    if (note) {
        prompt_note(&prompt, "%s", note);
    }
    prompt_arrange(&prompt, from, to);
    if (reset) {
        prompt_reset(&prompt);
    }
    if (!prompt_ask(&prompt)) {
        reading_refuse(serial->wire.reading, READ_UNABLE, "%s It was skipped", note ? note : "The bootstrap has run.");
    }
    return is_well(serial);
}

static bool boot(Serial *serial, const char *note, bool then_reset) {
    const Dialogue *dialogue = serial->dialogue;
    Wire *wire = &serial->wire;
    Setup booting = serial->setup;
    booting.options[dialogue->bootstrap.option] = dialogue->bootstrap.value;
    remember(serial, 0, NULL, 0);
    serial->at_prompt = false;
    serial->in_use = true;
    return move_switch(serial, &serial->setup, &booting, note, true) && wire_await_silence(wire, 0, 0) &&
           wire_send(wire, serial->boot_copy, boot_length(dialogue)) &&
           wire_await_silence(wire, WIRE_LATENCY_MS, wire->active_ms + WIRE_LATENCY_MS) &&
           move_switch(serial, &booting, &serial->setup, NULL, then_reset);
}

/* Some boards have no power-on reset. One that has been typed at or written to is left as it is. */
static bool answers_after_reset(Serial *serial) {
    if (serial->in_use || serial->reset_asked || serial->probe.board->reset == NONE || !is_well(serial)) {
        return false;
    }
    serial->reset_asked = true;
    Prompt prompt = prompt_begin(serial->probe.board, serial->probe.person);
    prompt_note(&prompt, "no monitor answers, and the board may not have reset itself.");
    prompt_reset(&prompt);
    return prompt_ask(&prompt) && serial_find_monitor(serial);
}

static bool reach_monitor(Serial *serial) {
    if (serial->replaced) {
        reading_refuse(serial->wire.reading, READ_UNABLE, "a program has been loaded over the monitor");
        return false;
    }
    if (serial_find_monitor(serial)) {
        return true;
    }
    for (size_t i = 0; is_well(serial) && !serial->in_use && i < serial->spec.dialogues.count; i++) {
        if (can_boot(serial, &serial->spec.dialogues.items[i])) {
            serial->dialogue = &serial->spec.dialogues.items[i];
            if (boot(serial, "no monitor answers, so the board's bootstrap will load one.", true) &&
                serial_find_monitor(serial)) {
                return true;
            }
        }
    }
    if (answers_after_reset(serial)) {
        return true;
    }
    if (is_well(serial)) {
        reading_refuse(serial->wire.reading, READ_UNABLE,
                       "no monitor answers on %s at %u baud: the wrong port or rate, noise, or a board that does not "
                       "run. Try `boardwalk probes BOARD --probe serial:PORT --self-test`",
                       port_name(serial->wire.port), serial->wire.baud);
    }
    return false;
}

static bool refuse_address(Serial *serial, uint32_t address) {
    reading_refuse(serial->wire.reading, READ_UNABLE, "the monitor itself uses $%04X, or cannot reach it", address);
    return false;
}

static bool is_clear(Serial *serial, uint32_t first, uint32_t last, bool writing) {
    const uint32_t obstacle = monitor_obstacle(serial->dialogue, first, last, writing);
    return obstacle == NONE || refuse_address(serial, obstacle);
}

static Monitor monitor_of(Serial *serial) {
    return (Monitor){&serial->wire, serial->dialogue};
}

static bool store(Serial *serial, uint32_t address, const uint8_t *bytes, size_t length) {
    const Monitor monitor = monitor_of(serial);
    serial->in_use = true;
    remember(serial, address, bytes, length);
    return monitor_write(&monitor, address, bytes, length);
}

static bool boots_over(const Serial *serial, uint32_t address, size_t length) {
    const Dialogue *dialogue = serial->dialogue;
    return can_boot(serial, dialogue) && address >= dialogue->bootstrap.first &&
           address + length - 1 <= dialogue->bootstrap.last;
}

/* Whether the next bootstrap brings the monitor as it is, so that memory can still be read afterwards. */
static bool boot_keeps_monitor(const Serial *serial) {
    const Image *monitor = &serial->dialogue->bootstrap.monitor;
    const uint32_t first = serial->dialogue->bootstrap.first;
    for (size_t i = 0; i < monitor->count; i++) {
        const struct ImageBlock *block = &monitor->blocks[i];
        if (!boots_over(serial, block->address, block->length) ||
            memcmp(serial->boot_copy + (block->address - first), block->bytes, block->length) != 0) {
            return false;
        }
    }
    return true;
}

/* The bootstrap is the board's, whichever monitor's file describes it. It would undo what has been stored so far. */
static bool borrow_bootstrap(Serial *serial, const struct ImageBlock *block) {
    const Dialogue *resident = serial->dialogue;
    for (size_t i = 0; !serial->in_use && i < serial->spec.dialogues.count; i++) {
        serial->dialogue = &serial->spec.dialogues.items[i];
        if (boots_over(serial, block->address, block->length)) {
            return true;
        }
    }
    serial->dialogue = resident;
    return false;
}

static bool boot_program(Serial *serial) {
    serial->replaced = serial->just_loaded = !boot_keeps_monitor(serial);
    return boot(serial, "the program lies where the monitor does, so the board's bootstrap will load it.", false);
}

static void write_bytes(Serial *serial, const Request *request) {
    const size_t span = request->last_address > request->address ? request->last_address - request->address + 1 : 0;
    const size_t length = span > request->data_length ? span : request->data_length;
    uint8_t *bytes = mem_zeroed(length, 1);
    for (size_t i = 0; i < length; i++) {
        bytes[i] = (uint8_t)request->data[i % request->data_length];
    }
    if (serial->just_loaded && boots_over(serial, request->address, length)) {
        remember(serial, request->address, bytes, length);
        boot_program(serial);
    } else if (reach_monitor(serial) &&
               is_clear(serial, request->address, request->address + (uint32_t)length - 1, true)) {
        store(serial, request->address, bytes, length);
    }
    free(bytes);
}

static bool holds(Serial *serial, const struct ImageBlock *block, bool *same) {
    const Monitor monitor = monitor_of(serial);
    uint8_t *bytes = mem_zeroed(block->length, 1);
    const bool read = monitor_read(&monitor, block->address, bytes, block->length);
    *same = memcmp(bytes, block->bytes, block->length) == 0;
    free(bytes);
    return read;
}

/* A block over the monitor is in place already if it is the monitor; otherwise it is left to the bootstrap. */
static bool load_block(Serial *serial, const struct ImageBlock *block, bool *needs_boot) {
    const uint32_t last = block->address + (uint32_t)block->length - 1;
    bool same = false;
    if (serial->just_loaded && boots_over(serial, block->address, block->length)) {
        remember(serial, block->address, block->bytes, block->length);
        return *needs_boot = true;
    }
    if (!reach_monitor(serial) || !is_clear(serial, block->address, last, false)) {
        return false;
    }
    const uint32_t obstacle = monitor_obstacle(serial->dialogue, block->address, last, true);
    if ((obstacle == NONE && !store(serial, block->address, block->bytes, block->length)) ||
        !holds(serial, block, &same)) {
        return false;
    }
    if (same) {
        return true;
    }
    if (obstacle == NONE) {
        reading_refuse(serial->wire.reading, READ_UNABLE,
                       "$%04X..$%04X did not keep what was loaded: it is ROM, "
                       "protected or faulty",
                       block->address, last);
        return false;
    }
    if (!boots_over(serial, block->address, block->length) && !borrow_bootstrap(serial, block)) {
        return refuse_address(serial, obstacle);
    }
    remember(serial, block->address, block->bytes, block->length);
    return *needs_boot = true;
}

static void load(Serial *serial, const Image *image) {
    bool needs_boot = false;
    for (size_t i = 0; i < image->count; i++) {
        if (!load_block(serial, &image->blocks[i], &needs_boot)) {
            return;
        }
    }
    if (needs_boot) {
        boot_program(serial);
    }
}

static bool is_memory(const Serial *serial, uint32_t address) {
    const Board *board = serial->probe.board;
    for (size_t i = 0; i < board->region_count; i++) {
        const Region *region = &board->regions[i];
        if (address >= region->first && address <= region->last &&
            condition_holds(&region->when, serial->setup.options)) {
            return region->kind != REGION_IO;
        }
    }
    return false;
}

/* A monitor sends no checksum, and noise can turn one digit into another; so memory is read twice. */
static void read_bytes(Serial *serial, const Request *request, Reading *reading) {
    const uint32_t last = request->last_address > request->address ? request->last_address : request->address;
    if (!is_clear(serial, request->address, last, false)) {
        return;
    }
    const Monitor monitor = monitor_of(serial);
    const struct ImageBlock block = {request->address, mem_zeroed(last - request->address + 1, 1),
                                     last - request->address + 1};
    bool same = true;
    if (monitor_read(&monitor, block.address, block.bytes, block.length) &&
        (!is_memory(serial, block.address) || holds(serial, &block, &same))) {
        reading->bits =
            request->quantity == QUANTITY_CRC ? (uint32_t)crc32(0, block.bytes, (uInt)block.length) : block.bytes[0];
        if (request->quantity == QUANTITY_BYTE && block.length > 1) {
            reading_append(reading, block.bytes, block.length);
        }
        if (!same) {
            reading_refuse(reading, READ_UNABLE, "two reads differ: noise on the line, or memory that does not hold");
        }
    }
    free(block.bytes);
}

/* Of a block that runs into the monitor, the part before is tested: that can fail, but not pass. */
static void test_memory(Serial *serial, const Request *request, Reading *reading) {
    const Monitor monitor = monitor_of(serial);
    const uint32_t obstacle = monitor_obstacle(serial->dialogue, request->address, request->last_address, true);
    if (obstacle == request->address) {
        refuse_address(serial, obstacle);
        return;
    }
    const uint32_t last = obstacle == NONE ? request->last_address : obstacle - 1;
    serial->in_use = true;
    if (monitor_test(&monitor, request->address, last) && !reading->bits && obstacle != NONE) {
        reading_refuse(reading, READ_UNABLE, "$%04X..$%04X is good, but the monitor itself uses $%04X",
                       request->address, last, obstacle);
    }
}

void serial_memory_perform(Serial *serial, const Request *request, Reading *reading) {
    Wire *wire = &serial->wire;
    if (!wire_await_silence(wire, 0, 0)) {
        return;
    }
    /* What the console has not taken yet is put aside, and the dialogue leaves nothing of its own there. */
    const size_t unread_count = wire->heard_count;
    uint8_t *unread = mem_copy(wire->heard, sizeof wire->heard);
    wire->heard_count = 0;
    if (request->action == ACTION_WRITE) {
        write_bytes(serial, request);
    } else if (request->action == ACTION_LOAD) {
        load(serial, request->image);
    } else if (reach_monitor(serial)) {
        (request->quantity == QUANTITY_MEMORY ? test_memory : read_bytes)(serial, request, reading);
    }
    serial->at_prompt &= reading->status == READ_OK || reading->status == READ_UNABLE;
    memcpy(wire->heard, unread, unread_count);
    wire->heard_count = unread_count;
    free(unread);
}
