#include "src/train/failure.h"

#include "emu/board/place.h"
#include "src/diagnose/pattern.h"

Failure failure_of(const Sequence *sequence, const StepResult *result, size_t check) {
    Failure failure = {.sequence = sequence,
                       .step = &sequence->steps[result->step - result->sequence->steps],
                       .check = result->checks[check],
                       .bad_chip = NONE};
    failure.check.statement = &failure.step->statements[failure.check.statement - result->step->statements];
    failure.check.model.reading.trace = failure.check.board.reading.trace = (Trace){0};
    failure.wrong_bits = failure.check.model.reading.bits ^ failure.check.board.reading.bits;
    return failure;
}

size_t failure_move(const Failure *failure, const Plan *plan) {
    size_t move = 0;
    while (move < plan->move_count && plan->moves[move].statement != failure->check.statement) {
        move++;
    }
    return move;
}

Request cycle_request(const BusCycle *cycle) {
    return cycle->write
               ? (Request){.action = ACTION_WRITE, .address = cycle->address, .data = &cycle->byte, .data_length = 1}
               : (Request){.quantity = QUANTITY_BYTE, .address = cycle->address};
}

/* Makes the cycles on both boards. True if the last reads differently. */
static bool goes_wrong(Failure *failure, Runner *runner) {
    Reading model = {0};
    Reading board = {0};
    for (size_t i = 0; i < failure->cycle_count; i++) {
        const Request request = cycle_request(&failure->cycles[i]);
        runner_both(runner, &request, &model, &board);
    }
    failure->wrong_bits = model.bits ^ board.bits;
    return failure->wrong_bits != 0;
}

/* A byte alone first; then with its opposite written at each address that differs in one line. */
static void narrow_memory_test(Failure *failure, Runner *runner, const Request *check) {
    static const uint8_t bytes[] = {0x00, 0xFF, 0x55, 0xAA};
    const uint32_t address = failure->check.board.reading.address;
    for (uint32_t line = 0; line <= BUS_ADDRESS_MAX; line++) {
        const uint32_t other = address ^ (1U << line >> 1);
        for (size_t i = 0; i < COUNT(bytes) && other >= check->address && other <= check->last_address; i++) {
            failure->cycle_count = 0;
            failure->cycles[failure->cycle_count++] = (BusCycle){address, true, (char)bytes[i]};
            if (other != address) {
                failure->cycles[failure->cycle_count++] = (BusCycle){other, true, (char)~bytes[i]};
            }
            failure->cycles[failure->cycle_count++] = (BusCycle){.address = address};
            if (goes_wrong(failure, runner)) {
                return;
            }
        }
    }
    failure->cycle_count = 0;
}

static void find_good_word(Failure *failure, Runner *runner, const Request *check) {
    const uint32_t address = failure->cycles[0].address;
    const uint32_t bits = failure->wrong_bits;
    if (failure->cycle_count != 2 || (bits & (bits - 1))) {
        return;
    }
    Placer *placer = placer_of(runner_model(runner));
    BitPlace bad[8];
    placer_find(placer, address, bad);
    const uint32_t chip = bad[__builtin_ctz(bits)].part;
    for (uint32_t line = BUS_ADDRESS_MAX; line-- > 0 && failure->bad_chip == NONE;) {
        Failure other = *failure;
        BitPlace places[8];
        failure->good_address = other.cycles[0].address = other.cycles[1].address = address ^ 1U << line;
        if (failure->good_address >= check->address && failure->good_address <= check->last_address) {
            placer_find(placer, failure->good_address, places);
            failure->bad_chip = places[__builtin_ctz(bits)].part == chip && !goes_wrong(&other, runner) ? chip : NONE;
        }
    }
    placer_free(placer);
}

static void narrow_checksum(Failure *failure, Runner *runner, const Request *check) {
    failure->cycle_count = 1;
    for (uint32_t address = check->address; address <= check->last_address; address++) {
        failure->cycles[0] = (BusCycle){.address = address};
        if (goes_wrong(failure, runner)) {
            return;
        }
    }
    failure->cycle_count = 0;
}

static void narrow(Failure *failure, Runner *runner) {
    const Request *check = &failure->check.statement->request;
    const Reading *model = &failure->check.model.reading;
    const Reading *board = &failure->check.board.reading;
    if (board->status != READ_OK && quantity_uses_bus(check->quantity)) {
        failure->cycles[failure->cycle_count++] = (BusCycle){.address = check->address};
    } else if (check->quantity == QUANTITY_MEMORY) {
        narrow_memory_test(failure, runner, check);
        find_good_word(failure, runner, check);
    } else if (check->quantity == QUANTITY_CRC) {
        narrow_checksum(failure, runner, check);
    } else if (check->quantity == QUANTITY_DECODE) {
        failure->cycles[failure->cycle_count++] =
            (BusCycle){.address = ranges_first_difference(check, model->text, board->text), check->decode_writes};
    }
}

bool failure_loop(const Failure *failure, Request *loop) {
    const Request *check = &failure->check.statement->request;
    const BusCycle cycle =
        failure->cycle_count ? failure->cycles[failure->cycle_count - 1] : (BusCycle){.address = check->address};
    *loop = (Request){.action = cycle.write ? ACTION_LOOP_WRITE : ACTION_LOOP_READ, .address = cycle.address};
    return failure->cycle_count || check->quantity == QUANTITY_BYTE;
}

bool failure_return_to(Failure *failure, Runner *runner, const Setup *setup, const Image *image) {
    Plan *plan = plan_new(failure->sequence, setup, image);
    const size_t move = failure_move(failure, plan);
    plan_free(plan);
    if (!runner_reach(runner, failure->sequence, move + 1, NULL)) {
        return false;
    }
    if (failure->visited) {
        const uint32_t wrong_bits = failure->wrong_bits;
        goes_wrong(failure, runner);
        failure->wrong_bits = wrong_bits;
    } else {
        narrow(failure, runner);
        failure->visited = true;
    }
    Request loop;
    if (failure_loop(failure, &loop)) {
        Reading model;
        Reading board;
        runner_both(runner, &loop, &model, &board);
    }
    return true;
}

Problem failure_cycles_text(const Failure *failure) {
    Problem text = {0};
    for (size_t i = 0; i < failure->cycle_count; i++) {
        const BusCycle *cycle = &failure->cycles[i];
        problem_set(&text, "%s%s`%s $%04X", text.text, i ? ", " : "", cycle->write ? "write" : "read", cycle->address);
        problem_set(&text, cycle->write ? "%s $%02X`" : "%s`", text.text, (uint8_t)cycle->byte);
    }
    return text;
}
