#include "src/run/grouping.h"

#include <stdlib.h>

/* It only looks, with the power on, and waits for nothing that the next check could depend on. */
static bool is_order_free(const Move *move) {
    if (!move_is_check(move) || move->statement->kind == STATEMENT_ADJUST || move->request.window > 0) {
        return false;
    }
    switch (move->request.quantity) {
    case QUANTITY_LEVEL:
    case QUANTITY_PULSING:
    case QUANTITY_BITS:
    case QUANTITY_VOLTAGE:
    case QUANTITY_FREQUENCY:
    case QUANTITY_PERIOD: return true;
    default: return false;
    }
}

static struct EarlyReading *find(const Grouping *grouping, const Move *move) {
    for (size_t i = 0; i < grouping->count; i++) {
        if (grouping->items[i].move == move) {
            return &grouping->items[i];
        }
    }
    return NULL;
}

void grouping_read_ahead(Grouping *grouping, Bench *unit, const Sim *model, const Move *move, const Move *end,
                         void (*read)(void *context, const Move *move, Reading *reading), void *context) {
    if (!is_order_free(move) || find(grouping, move) || bench_is_in_place(unit, &move->request, model)) {
        return;
    }
    for (const Move *later = move + 1; later < end && is_order_free(later); later++) {
        if (!find(grouping, later) && bench_is_in_place(unit, &later->request, model)) {
            struct EarlyReading *early = APPEND(grouping->items, grouping->count);
            early->move = later;
            read(context, later, &early->reading);
            if (early->reading.status == READ_FAILED || early->reading.status == READ_STOPPED) {
                return;
            }
        }
    }
}

bool grouping_take(Grouping *grouping, const Move *move, Reading *reading) {
    struct EarlyReading *early = find(grouping, move);
    if (early) {
        *reading = early->reading;
        *early = (struct EarlyReading){0};
    }
    return early != NULL;
}

void grouping_free(Grouping *grouping) {
    for (size_t i = 0; i < grouping->count; i++) {
        trace_free(&grouping->items[i].reading.trace);
    }
    free(grouping->items);
    *grouping = (Grouping){0};
}
