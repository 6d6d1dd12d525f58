#include "src/aids/program.h"

#include "emu/circuit/catalog.h"

#include <stdlib.h>
#include <string.h>

/* Each word tested is filled with the pattern. Then, in each round, it is compared and shifted left before the next is
 * looked at, so two addresses that reach one word are found out. Over the four rounds ($4B, $96, $2C, $58) every bit is
 * both high and low, and no two bits are alike throughout. */
enum { PATTERN = 0x4B, ROUNDS = 4 };
enum { OFFSETS = 9, OFFSET_LINES = 0xFF };
enum { ERASED = 0xFF, BRANCH_REACH = 126, FAILURE_LOOP_FIRST = ADDRESS_SPACE - (1 << STEADY_LINE) };
/* In a text, these stand for the digits of the test's number. */
enum { TENS = 0x80, UNITS = 0x81 };

typedef struct {
    const Targets *targets;
    const Contents *contents;
    Program *program;
    uint32_t at;
    bool fits;
    bool report_is_near;    /* Taken to be within reach of every test's branch. */
    uint32_t repeats;       /* How often what is being written will run. */
    uint32_t number;        /* What N will hold here, or NONE. */
    uint32_t way_out;       /* The latest jump to the report, or NONE. */
    uint32_t report, texts; /* Known from the first pass. */
} Writer;

static void put_byte(Writer *writer, uint32_t byte) {
    writer->fits &= writer->at < ADDRESS_SPACE && writer->targets->in_rom[writer->at];
    if (writer->fits) {
        writer->program->memory[writer->at] = (uint8_t)byte;
    }
    writer->at++;
}

static void put_code(Writer *writer, const char *code, uint32_t address, uint32_t value) {
    char word[WORD_MAX];
    while (writer->fits && words_next(&code, word)) {
        put_byte(writer, !strcmp(word, "hi")   ? address >> 8
                         : !strcmp(word, "lo") ? address
                         : !strcmp(word, "to") ? address - (writer->at + 1)
                         : !strcmp(word, "nn") ? value
                                               : (uint32_t)strtoul(word, NULL, 16));
    }
}

/* `operand` is the address or the value, whichever the operation takes. */
static void put(Writer *writer, Op op, uint32_t operand) {
    const Instruction *instruction = &writer->targets->processor->ops[op];
    put_code(writer, instruction->code, operand, operand);
    writer->program->cycles += (uint64_t)instruction->cycles * writer->repeats;
}

typedef struct {
    Op op;
    uint32_t at;
} Branch;

static Branch branch_ahead(Writer *writer, Op op) {
    const Branch branch = {op, writer->at};
    put(writer, op, writer->at);
    return branch;
}

static void land(Writer *writer, Branch branch) {
    const uint32_t here = writer->at;
    writer->at = branch.at;
    put_code(writer, writer->targets->processor->ops[branch.op].code, here, 0);
    writer->at = here;
}

/* For a branch that cannot reach. Gives the address of the jump. */
static uint32_t jump_if(Writer *writer, Op branch, uint32_t to) {
    const Op opposite = branch == OP_IF_CARRY ? OP_IF_NO_CARRY : branch == OP_IF_ZERO ? OP_IF_NOT_ZERO : OP_IF_ZERO;
    const Branch otherwise = branch_ahead(writer, opposite);
    const uint32_t jump = writer->at;
    put(writer, OP_JUMP, to);
    land(writer, otherwise);
    return jump;
}

static void loop_if(Writer *writer, Op branch, uint32_t top) {
    if (writer->at - top <= BRANCH_REACH) {
        put(writer, branch, top);
    } else {
        jump_if(writer, branch, top);
    }
}

static void fail_if(Writer *writer, Op branch) {
    if (writer->report_is_near) {
        writer->fits &= writer->report <= writer->at + BRANCH_REACH;
        put(writer, branch, writer->report);
    } else if (writer->way_out != NONE && writer->at - writer->way_out <= BRANCH_REACH) {
        put(writer, branch, writer->way_out);
    } else {
        writer->way_out = jump_if(writer, branch, writer->report);
    }
}

static void set_number(Writer *writer, size_t number) {
    if (writer->number != number) {
        put(writer, writer->number != NONE && writer->number + 1 == number ? OP_NEXT_NUMBER : OP_SET_NUMBER,
            (uint32_t)number);
    }
    writer->number = (uint32_t)number;
}

static uint32_t test_count(const Writer *writer) {
    return (uint32_t)(writer->contents->bank_count + writer->contents->peripheral_count);
}

/* N holds this once the last test has passed. */
static uint32_t all_passed(const Writer *writer) {
    return test_count(writer) + 1;
}

/* A processor that strays in here without having passed falls through to the tests. */
static void write_success_loop(Writer *writer) {
    const uint32_t top = writer->at;
    for (size_t i = 0; i < writer->contents->read_count; i++) {
        put(writer, OP_TOUCH, writer->contents->reads[i]);
    }
    put(writer, OP_COMPARE_NUMBER, all_passed(writer));
    put(writer, OP_IF_ZERO, top);
}

static bool uses_offsets(const Targets *targets, size_t bank) {
    return targets->processor->ops[OP_FIRST_OFFSET].code && targets->banks[bank].has_page;
}

uint32_t program_bank_lines(const Targets *targets, const Contents *contents, size_t bank) {
    return bank < contents->whole_banks ? targets->banks[bank].lines : uses_offsets(targets, bank) ? OFFSET_LINES : 0;
}

static void write_word(Writer *writer, size_t bank, uint32_t line, bool by_offset, bool filling) {
    const uint32_t address = writer->targets->banks[bank].first ^ line;
    if (filling) {
        put(writer, by_offset ? OP_WRITE_OFFSET : OP_WRITE, address);
        return;
    }
    set_number(writer, bank + 1);
    put(writer, by_offset ? OP_COMPARE_OFFSET : OP_COMPARE, address);
    fail_if(writer, OP_IF_NOT_ZERO);
    put(writer, by_offset ? OP_SHIFT_OFFSET : OP_SHIFT_MEMORY, address);
}

/* Visits once each word that is tested, in all the banks. */
static void write_round(Writer *writer, bool filling) {
    const Targets *targets = writer->targets;
    const uint32_t repeats = writer->repeats;
    uint32_t top = NONE;
    writer->number = NONE;
    for (size_t bank = 0; bank < writer->contents->bank_count; bank++) {
        if (uses_offsets(targets, bank) && top == NONE) {
            put(writer, OP_FIRST_OFFSET, 0);
            top = writer->at;
            writer->repeats *= OFFSETS;
        }
        if (uses_offsets(targets, bank)) {
            write_word(writer, bank, 0, true, filling);
        }
    }
    if (top != NONE) {
        put(writer, OP_NEXT_OFFSET, 0);
        loop_if(writer, OP_IF_CARRY, top);
        writer->repeats = repeats;
        writer->number = NONE;
    }
    for (size_t bank = 0; bank < writer->contents->bank_count; bank++) {
        uint32_t lines = program_bank_lines(targets, writer->contents, bank);
        if (uses_offsets(targets, bank)) {
            lines &= ~(uint32_t)OFFSET_LINES;
        } else {
            write_word(writer, bank, 0, false, filling);
        }
        for (; lines; lines &= lines - 1) {
            write_word(writer, bank, lines & -lines, false, filling);
        }
    }
}

static void write_ram_tests(Writer *writer) {
    put(writer, OP_LOAD, PATTERN);
    write_round(writer, true);
    const uint32_t top = writer->at;
    writer->repeats = ROUNDS;
    write_round(writer, false);
    put(writer, OP_SHIFT_LEFT, 0);
    put(writer, OP_COMPARE_VALUE, PATTERN << ROUNDS);
    loop_if(writer, OP_IF_NOT_ZERO, top);
    writer->repeats = 1;
}

static void write_register_test(Writer *writer, const PeripheralChip *chip) {
    uint32_t held = NONE; /* What A will hold. */
    for (const RegisterStep *step = chip->test->steps; step->kind != STEP_END; step++) {
        const uint32_t address = chip->registers[step->index];
        if (held != step->value && (step->kind == STEP_WRITE || step->value)) {
            put(writer, OP_LOAD, step->value);
        }
        if (step->kind == STEP_WRITE) {
            put(writer, OP_WRITE, address);
            held = step->value;
            continue;
        }
        put(writer, step->value ? OP_XOR : OP_READ, address);
        put(writer, OP_AND, step->mask);
        fail_if(writer, step->kind == STEP_EXPECT ? OP_IF_NOT_ZERO : OP_IF_ZERO);
        held = step->kind == STEP_EXPECT ? 0 : NONE;
    }
}

/* Half as long again as a character, in case the processor's clock is fast. */
static uint32_t pause_turns(const Targets *targets) {
    const Time turn = targets->shortest_cycle * targets->processor->ops[OP_PAUSE].cycles;
    return (uint32_t)((targets->character_time * 3 / 2 + turn - 1) / turn);
}

bool program_can_print(const Targets *targets) {
    return targets->console && pause_turns(targets) <= UINT8_MAX;
}

/* Turns TENS or UNITS in A into that digit of N. */
static void write_digit(Writer *writer) {
    if (test_count(writer) <= 9) {
        put(writer, OP_ONLY_DIGIT, 0);
        return;
    }
    Branch done[PROGRAM_TESTS_MAX / 10 + 1];
    uint32_t count = 0;
    put(writer, OP_COMPARE_VALUE, UNITS);
    const Branch units = branch_ahead(writer, OP_IF_ZERO);
    for (; count <= test_count(writer) / 10; count++) {
        put(writer, OP_LOAD, '0' + count);
        put(writer, OP_COMPARE_NUMBER, 10 * (count + 1));
        done[count] = branch_ahead(writer, OP_IF_BELOW);
    }
    land(writer, units);
    put(writer, OP_LAST_DIGIT, 0);
    while (count) {
        land(writer, done[--count]);
    }
}

static const char PASSED_LINE[] = PROGRAM_PASSED "\r\n";

static void put_text(Writer *writer, const char *text, size_t length) {
    for (size_t i = 0; i < length; i++) {
        put_byte(writer, (uint8_t)text[i]);
    }
}

static void point_at_text(Writer *writer, uint32_t offset) {
    put_code(writer, writer->targets->processor->ops[OP_TEXT_START].code, writer->texts + offset, offset);
}

/* Characters are paced by time and not by the ACIA's status, which a fault or CTS could hold up for ever. */
static void write_message(Writer *writer) {
    const Targets *targets = writer->targets;
    const uint32_t *registers = targets->console->registers;
    put(writer, OP_LOAD, ACIA_MASTER_RESET);
    put(writer, OP_WRITE, registers[ACIA_CONTROL]);
    put(writer, OP_LOAD, targets->console_mode);
    put(writer, OP_WRITE, registers[ACIA_CONTROL]);
    point_at_text(writer, 0);
    put(writer, OP_COMPARE_NUMBER, all_passed(writer));
    const Branch passed = branch_ahead(writer, OP_IF_ZERO);
    point_at_text(writer, sizeof PASSED_LINE);
    land(writer, passed);

    const uint32_t top = writer->at;
    writer->repeats = (uint32_t)strlen(PROGRAM_FAILED "\r\n") + (test_count(writer) > 9 ? 2 : 1);
    put(writer, OP_TEXT_READ, writer->texts);
    const Branch ended = branch_ahead(writer, OP_IF_ZERO);
    const Branch plain = branch_ahead(writer, OP_IF_ASCII);
    write_digit(writer);
    land(writer, plain);
    put(writer, OP_WRITE, registers[ACIA_DATA]);
    const uint32_t characters = writer->repeats;
    writer->repeats *= pause_turns(targets);
    put(writer, OP_PAUSE, pause_turns(targets));
    writer->repeats = characters;
    put(writer, OP_TEXT_NEXT, 0);
    put(writer, OP_IF_NOT_ZERO, top); /* Always. */
    writer->repeats = 1;

    writer->texts = writer->at;
    put_text(writer, PASSED_LINE, sizeof PASSED_LINE);
    put_text(writer, PROGRAM_FAILED, strlen(PROGRAM_FAILED));
    if (test_count(writer) > 9) {
        put_byte(writer, TENS);
    }
    put_byte(writer, UNITS);
    put_text(writer, "\r\n", sizeof "\r\n");
    land(writer, ended);
}

/* Every address here has A7 to A15 high, but for one read with a line low for each bit that is set in N. */
static void write_failure_loop(Writer *writer) {
    if (writer->at < FAILURE_LOOP_FIRST) {
        const Branch onward = branch_ahead(writer, OP_JUMP);
        writer->at = writer->at > FAILURE_LOOP_FIRST ? writer->at : FAILURE_LOOP_FIRST;
        land(writer, onward);
    }
    const uint32_t top = writer->at;
    put(writer, OP_GET_NUMBER, 0);
    for (uint32_t bit = 0; test_count(writer) >> bit; bit++) {
        put(writer, OP_SHIFT_RIGHT, 0);
        const Branch clear = branch_ahead(writer, OP_IF_NO_CARRY);
        put(writer, OP_TOUCH, writer->contents->number_reads[bit]);
        land(writer, clear);
        writer->program->number_lines = bit + 1;
    }
    put(writer, OP_JUMP, top);
}

static void write_all(Writer *writer) {
    const Contents *contents = writer->contents;
    const Processor *processor = writer->targets->processor;
    writer->at = writer->program->start;
    writer->number = writer->way_out = NONE;
    writer->program->cycles = 0;
    write_success_loop(writer);
    const uint32_t entry = writer->at;
    if (contents->bank_count) {
        write_ram_tests(writer);
    }
    for (size_t i = 0; i < contents->peripheral_count; i++) {
        set_number(writer, contents->bank_count + i + 1);
        write_register_test(writer, &writer->targets->peripherals[i]);
    }
    set_number(writer, all_passed(writer));
    writer->report = writer->at;
    if (contents->console) {
        write_message(writer);
    }
    put(writer, OP_COMPARE_NUMBER, all_passed(writer));
    const Branch failed = branch_ahead(writer, OP_IF_NOT_ZERO);
    put(writer, OP_JUMP, writer->program->start);
    land(writer, failed);
    write_failure_loop(writer);
    writer->fits &= writer->at <= processor->vectors;
    /* An interrupt, or a crash into one, starts the tests again. */
    for (writer->at = processor->vectors; writer->fits && writer->at < ADDRESS_SPACE;) {
        put_code(writer, processor->vector, entry, 0);
    }
}

static bool write_twice(const Targets *targets, const Contents *contents, Program *program, bool report_is_near) {
    Writer writer = {.targets = targets,
                     .contents = contents,
                     .program = program,
                     .fits = true,
                     .report_is_near = report_is_near,
                     .repeats = 1};
    write_all(&writer);
    if (writer.fits) {
        memset(program->memory, ERASED, ADDRESS_SPACE);
        write_all(&writer);
    }
    return writer.fits;
}

bool program_write(const Targets *targets, const Contents *contents, Program *program) {
    *program = (Program){.memory = mem_resize(NULL, ADDRESS_SPACE, 1)};
    /* The higher it lies, the fewer address lines must work for it to run. */
    for (program->start = ADDRESS_SPACE - PAGE_BYTES; program->start >> TOP_LINE; program->start -= PAGE_BYTES) {
        if (write_twice(targets, contents, program, true) || write_twice(targets, contents, program, false)) {
            return true;
        }
    }
    free(program->memory);
    *program = (Program){0};
    return false;
}
