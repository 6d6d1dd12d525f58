#include "src/tui/levels.h"

#include <stdlib.h>
#include <string.h>

/* As long as a `level` check watches. */
#define WATCH_TIME US(25)
/* Two cycles of 400 Hz. */
#define SURVEY_TIME MS(5)
/* Leaves room for the points that the model is watching already. */
enum { PINS_AT_ONCE = SIM_WATCHES_MAX - REQUEST_POINTS_MAX };

static const uint8_t seen_at[] = {[LEVEL_LOW] = SEEN_LOW,
                                  [LEVEL_HIGH] = SEEN_HIGH,
                                  [LEVEL_FLOATING] = SEEN_FLOATING,
                                  [LEVEL_CONTENDED] = SEEN_CONTENDED};

typedef struct {
    uint32_t first_pin;
    uint32_t changes[LEVELS_PINS_MAX];
} Activity;

static void count_change(void *context, Point point, Time time, Level level) {
    (void)time;
    (void)level;
    Activity *activity = context;
    if (point - activity->first_pin < LEVELS_PINS_MAX) {
        activity->changes[point - activity->first_pin]++;
    }
}

/* A stopped simulation shows a clock as a steady level, so a copy is run on to see which pins move. */
static void find_pulsing(Levels *levels, const Sim *model, uint32_t first_pin, uint32_t count) {
    Activity activity = {.first_pin = first_pin};
    for (uint32_t from = 0; from < count; from += PINS_AT_ONCE) {
        Sim *copy = sim_clone(model);
        sim_unfocus(copy);
        sim_observe(copy, count_change, &activity);
        for (uint32_t i = from; i < count && i < from + PINS_AT_ONCE; i++) {
            sim_watch(copy, first_pin + i, true);
        }
        sim_run(copy, WATCH_TIME);
        sim_free(copy);
    }
    for (uint32_t i = 0; i < count; i++) {
        if (activity.changes[i] >= 2) {
            levels->model[i] = SEEN_PULSING;
        }
    }
}

uint32_t levels_pin(const Circuit *circuit, Point point) {
    uint32_t pin = point == NONE ? NONE : circuit_point_pin(circuit, point);
    return pin == NONE || circuit->parts[circuit->pins[pin].part].hidden ? NONE : pin;
}

Levels levels_unknown(const Session *session, Point point) {
    const Circuit *circuit = session->board->circuit;
    Levels levels = {.part = NONE};
    uint32_t pin = levels_pin(circuit, point);
    if (pin == NONE) {
        return levels;
    }
    levels.part = circuit->pins[pin].part;
    levels.fitted = setup_is_fitted(runner_setup(session->runner), circuit, levels.part);
    memset(levels.model, LEVEL_UNKNOWN, sizeof levels.model);
    memset(levels.board, LEVEL_UNKNOWN, sizeof levels.board);
    return levels;
}

Levels levels_take(const Session *session, Point point, bool glance) {
    const Circuit *circuit = session->board->circuit;
    Levels levels = levels_unknown(session, point);
    if (levels.part == NONE) {
        return levels;
    }
    const Part *part = &circuit->parts[levels.part];
    const Sim *model = runner_model(session->runner);
    uint32_t count = part->pin_count < LEVELS_PINS_MAX ? part->pin_count : LEVELS_PINS_MAX;
    for (uint32_t i = 0; i < count; i++) {
        levels.model[i] = seen_at[sim_level(model, part->first_pin + i)];
    }
    find_pulsing(&levels, model, part->first_pin, count);
    for (uint32_t i = 0; glance && session->unit != NULL && i < count; i++) {
        Level level = LEVEL_FLOATING;
        if (bench_glance(session->unit, part->first_pin + i, &level)) {
            levels.has_board = true;
            /* One glance at a pin that should be pulsing says nothing, and would look like a fault. */
            levels.board[i] = levels.model[i] == SEEN_PULSING ? LEVEL_UNKNOWN : seen_at[level];
        }
    }
    return levels;
}

static void take_from_reading(uint8_t *seen, Quantity quantity, const Reading *reading) {
    bool is_level = quantity == QUANTITY_LEVEL || quantity == QUANTITY_PULSING;
    bool is_rate = quantity == QUANTITY_FREQUENCY || quantity == QUANTITY_PERIOD;
    if ((is_level && reading->status == READ_OK) || ((is_level || is_rate) && reading->status == READ_NO_SIGNAL)) {
        *seen = reading->bits == SEEN_UNTOLD ? LEVEL_UNKNOWN : (uint8_t)reading->bits;
    } else if (is_rate && reading->status == READ_OK) {
        *seen = SEEN_PULSING;
    }
}

Levels levels_at_check(const Session *session, const CheckResult *check) {
    const Circuit *circuit = session->board->circuit;
    const Request *request = &check->statement->request;
    Levels levels = levels_take(session, request->point_count > 0 ? request->points[0] : NONE, true);
    if (levels.part == NONE) {
        return levels;
    }
    uint32_t index = levels_pin(circuit, request->points[0]) - circuit->parts[levels.part].first_pin;
    if (index < LEVELS_PINS_MAX) {
        take_from_reading(&levels.model[index], request->quantity, &check->model.reading);
    }
    if (index < LEVELS_PINS_MAX && check->board.present) {
        take_from_reading(&levels.board[index], request->quantity, &check->board.reading);
        levels.has_board = levels.has_board || levels.board[index] != LEVEL_UNKNOWN;
    }
    return levels;
}

void levels_amend(Levels *levels, const Circuit *circuit, const CheckResult *check) {
    const Request *request = &check->statement->request;
    const uint32_t index =
        levels->part == NONE ? NONE : levels_pin(circuit, request->points[0]) - circuit->parts[levels->part].first_pin;
    if (index < LEVELS_PINS_MAX) {
        levels->board[index] = LEVEL_UNKNOWN;
        take_from_reading(&levels->board[index], request->quantity, &check->board.reading);
        levels->has_board = levels->has_board || levels->board[index] != LEVEL_UNKNOWN;
    }
}

uint8_t *levels_of_model(const Session *session) {
    const uint32_t count = session->board->circuit->pin_count;
    const Sim *model = runner_model(session->runner);
    uint8_t *levels = mem_zeroed(count, sizeof *levels);
    PinSurvey *survey = mem_zeroed(count, sizeof *survey);
    Sim *copy = sim_clone(model);
    sim_unfocus(copy);
    sim_survey(copy, SURVEY_TIME, survey);
    for (uint32_t pin = 0; pin < count; pin++) {
        levels[pin] = survey[pin].rises >= 2 ? SEEN_PULSING : seen_at[sim_level(model, pin)];
    }
    sim_free(copy);
    free(survey);
    return levels;
}

uint8_t levels_glance(const Session *session, uint32_t pin, uint8_t model) {
    Level level = LEVEL_FLOATING;
    const bool seen = session->unit != NULL && model != SEEN_PULSING && bench_glance(session->unit, pin, &level);
    return seen ? seen_at[level] : LEVEL_UNKNOWN;
}

const char *level_sign(uint8_t seen) {
    static const char *const signs[] = {
        [SEEN_LOW] = "0", [SEEN_HIGH] = "1", [SEEN_FLOATING] = "z", [SEEN_CONTENDED] = "X", [SEEN_PULSING] = "~"};
    return seen < COUNT(signs) ? signs[seen] : "";
}

void read_levels_add(ReadLevels *read, uint64_t work, const Circuit *circuit, const CheckResult *check) {
    const Request *request = check != NULL && check->board.present ? &check->statement->request : NULL;
    if (request == NULL) {
        return;
    }
    read->count = work - read->work <= 1 ? read->count : 0;
    read->work = work;
    uint8_t model = LEVEL_UNKNOWN;
    uint8_t board = LEVEL_UNKNOWN;
    take_from_reading(&model, request->quantity, &check->model.reading);
    take_from_reading(&board, request->quantity, &check->board.reading);
    if (request->point_count == 0 || board == LEVEL_UNKNOWN) {
        return;
    }
    if (read->count == READ_LEVELS_MAX) {
        memmove(read->items, read->items + 1, --read->count * sizeof *read->items);
    }
    read->items[read->count].pin = levels_pin(circuit, request->points[0]);
    read->items[read->count].model = model;
    read->items[read->count++].board = board;
}

void read_levels_apply(const ReadLevels *read, uint64_t work, uint32_t pin, uint8_t *model, uint8_t *board) {
    for (size_t i = 0; work == read->work + 1 && i < read->count; i++) {
        const uint8_t then = read->items[i].model;
        if (read->items[i].pin == pin && (then == *model || then == SEEN_PULSING || *model == SEEN_PULSING)) {
            *model = then;
            *board = read->items[i].board;
        }
    }
}
