#include "src/diagnose/pattern.h"

#include "emu/board/hidden.h"

#include <stdlib.h>
#include <string.h>

enum { LINES_MAX = 64, DATA_LINES = BUS_ADDRESS_MAX };

bool pattern_suits(const Request *check) {
    return check->action == ACTION_MEASURE && quantity_uses_bus(check->quantity) && check->quantity != QUANTITY_BYTE;
}

bool ranges_hold(const char *ranges, uint32_t address) {
    for (const char *next = ranges ? strchr(ranges, '$') : NULL; next && strchr(next + 1, '$');) {
        const char *last = strchr(next + 1, '$');
        if (address >= strtoul(next + 1, NULL, 16) && address <= strtoul(last + 1, NULL, 16)) {
            return true;
        }
        next = strchr(last + 1, '$');
    }
    return false;
}

static uint32_t step_of(const Request *check) {
    return check->address_step ? check->address_step : 1;
}

uint32_t ranges_first_difference(const Request *check, const char *a, const char *b) {
    for (uint32_t address = check->address; address <= check->last_address; address += step_of(check)) {
        if (ranges_hold(a, address) != ranges_hold(b, address)) {
            return address;
        }
    }
    return check->address;
}

static void add(Pattern *pattern, uint32_t address, bool write, uint8_t byte, size_t line) {
    if (pattern->count < PATTERN_CYCLES_MAX) {
        pattern->cycles[pattern->count++] = (struct PatternCycle){address, write, byte, (uint8_t)(line % LINES_MAX)};
    }
}

/* The opposite byte goes to the other address before the read, or a floating bus would hold the right answer. */
static void add_memory_try(Pattern *pattern, uint32_t address, uint32_t other, uint8_t byte, size_t line, bool wide) {
    add(pattern, address, true, byte, line);
    if (other != address) {
        add(pattern, other, true, (uint8_t)~byte, line);
    }
    add(pattern, address, false, 0, line);
    if (wide) {
        add(pattern, other, false, 0, line);
    }
}

/* The addresses that differ from one in a single line. Gives how many. */
static size_t list_neighbours(const Board *board, const Setup *setup, const Request *check, uint32_t address,
                              uint32_t others[BUS_ADDRESS_MAX]) {
    size_t count = 0;
    for (uint32_t line = 0; line < BUS_ADDRESS_MAX; line++) {
        const uint32_t other = address ^ 1U << line;
        others[count] = other;
        count += other >= check->address && other <= check->last_address &&
                 (other - check->address) % step_of(check) == 0 &&
                 (check->quantity == QUANTITY_DECODE || !hidden_at(board, setup, other));
    }
    return count;
}

static void add_reads_around(Pattern *pattern, const Board *board, const Setup *setup, uint32_t address) {
    uint32_t others[BUS_ADDRESS_MAX];
    const size_t count = list_neighbours(board, setup, &pattern->check, address, others);
    add(pattern, address, false, 0, pattern->count);
    for (size_t i = 0; i < count; i++) {
        add(pattern, others[i], false, 0, pattern->count);
    }
}

Pattern *pattern_new(const Board *board, const Setup *setup, const Request *check, uint32_t address, bool wide) {
    Pattern *pattern = mem_zeroed(1, sizeof *pattern);
    pattern->check = *check;
    if (check->quantity != QUANTITY_MEMORY) {
        const uint32_t selected =
            check->quantity == QUANTITY_DECODE ? ranges_first_difference(check, check->awaited, "") : address;
        if (check->quantity == QUANTITY_DECODE || !hidden_at(board, setup, address)) {
            add_reads_around(pattern, board, setup, address);
        }
        if (selected != address) {
            add_reads_around(pattern, board, setup, selected);
        }
        return pattern;
    }
    static const uint8_t for_data_lines[] = {0x00, 0xFF, 0x33, 0xCC, 0x0F, 0xF0};
    uint32_t others[BUS_ADDRESS_MAX];
    const size_t count = list_neighbours(board, setup, check, address, others);
    for (size_t i = 0; i < COUNT(for_data_lines); i++) {
        add_memory_try(pattern, address, count ? others[0] : address, for_data_lines[i], DATA_LINES, false);
    }
    for (size_t i = 0; i < count; i++) {
        const size_t line = (size_t)__builtin_ctz(address ^ others[i]);
        add_memory_try(pattern, address, others[i], 0x55, line, wide);
        add_memory_try(pattern, address, others[i], 0xAA, line, wide);
    }
    return pattern;
}

static Request request_of(const Pattern *pattern, const struct PatternCycle *cycle) {
    if (pattern->check.quantity == QUANTITY_DECODE) {
        Request sample = pattern->check;
        sample.address = sample.last_address = cycle->address;
        sample.address_step = 1;
        return sample;
    }
    return cycle->write ? (Request){.action = ACTION_WRITE,
                                    .address = cycle->address,
                                    .data = (const char *)&cycle->byte,
                                    .data_length = 1}
                        : (Request){.quantity = QUANTITY_BYTE, .address = cycle->address};
}

bool pattern_play(const Pattern *pattern, bool (*perform)(void *context, const Request *request, Reading *reading),
                  void *context, PatternReading *reading) {
    *reading = (PatternReading){{0}};
    for (size_t i = 0; i < pattern->count; i++) {
        const Request request = request_of(pattern, &pattern->cycles[i]);
        Reading answer;
        if (!perform(context, &request, &answer)) {
            return false;
        }
        reading->got[i] =
            request.quantity == QUANTITY_DECODE ? ranges_hold(answer.text, request.address) : (uint8_t)answer.bits;
    }
    return true;
}

PatternReading pattern_from_ranges(const Pattern *pattern, const char *ranges) {
    PatternReading reading = {{0}};
    for (size_t i = 0; i < pattern->count; i++) {
        reading.got[i] = ranges_hold(ranges, pattern->cycles[i].address);
    }
    return reading;
}

PatternFault pattern_compare(const Pattern *pattern, const PatternReading *healthy, const PatternReading *reading) {
    PatternFault fault = {0};
    for (size_t i = 0; i < pattern->count; i++) {
        const uint8_t wrong =
            pattern->cycles[i].write ? 0 : (uint8_t)((healthy->got[i] ^ reading->got[i]) & ~pattern->ignored);
        fault.bits |= wrong;
        fault.lines |= (uint64_t)(wrong != 0) << pattern->cycles[i].line;
    }
    return fault;
}

void pattern_add_wrong_bits(const PatternReading *healthy, const PatternReading *reading, PatternReading *sum) {
    for (size_t i = 0; i < PATTERN_CYCLES_MAX; i++) {
        sum->got[i] = healthy->got[i] ^ ((healthy->got[i] ^ sum->got[i]) | (healthy->got[i] ^ reading->got[i]));
    }
}

uint32_t pattern_address_lines(const Pattern *pattern, PatternFault fault) {
    uint64_t tried = 0;
    for (size_t i = 0; i < pattern->count && pattern->check.quantity == QUANTITY_MEMORY; i++) {
        tried |= (uint64_t)(pattern->cycles[i].line != DATA_LINES) << pattern->cycles[i].line;
    }
    const uint64_t wrong = tried & fault.lines;
    return __builtin_popcountll(wrong) <= __builtin_popcountll(tried & ~wrong) ? (uint32_t)wrong : 0;
}
