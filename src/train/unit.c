#include "probes/simulated/simulated.h"
#include "src/train/state.h"

#include <stdio.h>
#include <stdlib.h>

typedef struct {
    Probe probe;
    Probe *simulated;
    const Exercise *owner;
    Exercise *exercise; /* The same, if this is the board that the trainee sees; or NULL. */
} HiddenUnit;

static uint32_t fit(Probe *probe, const Request *request, Problem *why) {
    Probe *simulated = ((HiddenUnit *)probe)->simulated;
    return simulated->ops->fit(simulated, request, why);
}

static void note_turn(Exercise *exercise, uint32_t part) {
    const TraineeAction *last = exercise->action_count ? &exercise->actions[exercise->action_count - 1] : NULL;
    if (last && last->kind == TRAINEE_TURN && last->target == part) {
        return;
    }
    TraineeAction *action = action_add(exercise, TRAINEE_TURN, part, "Turned %s", exercise->circuit->parts[part].ref);
    for (size_t i = 0; i < exercise->hidden_count; i++) {
        action->useful |= repair_cures(exercise, TRAINEE_TURN, part, &exercise->hidden[i].fault);
    }
}

/* Looking at what an owner can see is free. A reading of several pins at once is a probing for each. */
static void note_probing(Exercise *exercise, const Request *request, const Reading *reading) {
    const Quantity quantity = request->quantity;
    if (quantity == QUANTITY_CONSOLE || quantity == QUANTITY_SHOWS || quantity == QUANTITY_ANSWER ||
        (reading->status != READ_OK && reading->status != READ_NO_SIGNAL)) {
        return;
    }
    char shown[SHOWN_MAX];
    char address[16];
    reading_show(request, reading, shown);
    snprintf(address, sizeof address, "$%04X", request->address);
    const bool between = request->point_count == 2 && quantity != QUANTITY_BITS;
    for (uint32_t i = 0; i < (quantity == QUANTITY_BITS ? request->point_count : 1); i++) {
        action_add(exercise, TRAINEE_PROBING, 0, "%s%s%s %s: %s",
                   request->point_count ? circuit_point_label(exercise->circuit, request->points[i]) : address,
                   between ? " to " : "", between ? circuit_point_label(exercise->circuit, request->points[1]) : "",
                   quantity_name(quantity), shown);
    }
}

static void perform(Probe *probe, const Request *request, Reading *reading) {
    HiddenUnit *unit = (HiddenUnit *)probe;
    probe_perform(unit->simulated, request, reading);
    Exercise *exercise = unit->exercise;
    const bool by_hand = exercise && exercise->by_hand;
    if (by_hand && exercise->averaging && request->action == ACTION_MEASURE && request->quantity == QUANTITY_VOLTAGE) {
        reading->value = meter_rounded(mean_volts(exercise->faulty, request->points[0]));
    }
    if (!unit->owner->in_use) {
        kit_limit(unit->owner, request, by_hand, reading);
    }
    if (!exercise) {
        return;
    }
    exercise->left_out += kit_lacks(exercise, request, by_hand) != 0;
    if (request->action == ACTION_NUDGE) {
        note_turn(exercise, request->part);
        replay_forget(exercise);
    } else if (request->action == ACTION_MEASURE && by_hand) {
        note_probing(exercise, request, reading);
    }
}

static bool picture(Probe *probe, uint32_t part, Picture *result) {
    Probe *simulated = ((HiddenUnit *)probe)->simulated;
    return simulated->ops->picture(simulated, part, result);
}

static void close_unit(Probe *probe) {
    probe_close(((HiddenUnit *)probe)->simulated);
    free(probe);
}

Probe *unit_open_unseen(const Exercise *exercise, const Hidden *hidden, size_t count) {
    static const ProbeOps ops = {
        .name = "sim", .simulated = true, .fit = fit, .perform = perform, .picture = picture, .close = close_unit};
    const Session *session = exercise->session;
    Fault faults[HIDDEN_MAX];
    for (size_t i = 0; i < count; i++) {
        faults[i] = hidden[i].fault;
    }
    HiddenUnit *unit = mem_zeroed(1, sizeof *unit);
    *unit = (HiddenUnit){{.ops = &ops, .board = session->board, .person = exercise->person},
                         simulated_open(session->board, &session->setup, faults, count, exercise->person),
                         exercise,
                         NULL};
    return &unit->probe;
}

Probe *unit_open(Exercise *exercise) {
    HiddenUnit *unit = (HiddenUnit *)unit_open_unseen(exercise, exercise->hidden, exercise->hidden_count);
    unit->exercise = exercise;
    exercise->faulty = simulated_sim(unit->simulated);
    return &unit->probe;
}
