#include "src/train/replay.h"

#include "emu/kernel/bus.h"
#include "probes/simulated/simulated.h"
#include "src/train/causes.h"

#include <stdlib.h>

/* In events. Time beyond these passes unlogged, so that the kernel may pause its clocks. */
enum { EVENTS_EARLIER = 1500000, EVENTS_IN_CHECK = 3000000, EVENTS_STANDING = 1500000, EVENTS_A_SLICE = 100000 };
enum { MODEL, BOARD, SIDES };
#define FIRST_SLICE US(50)
/* A wait for a motor, a timer or a disk's turn would use up the allowance, so only its end is logged. */
#define LONG_WAIT MS(100)
#define WAIT_TAIL MS(2)

struct Replay {
    const Circuit *circuit;
    Probe *probes[SIDES];
    PinLog *logs[SIDES];
    Stretch whole, check, standing;
    Stretch *open;
    Time opened_at;
    uint64_t allowance; /* The count of events at which logging ends. */
    bool *alike;        /* By pin: it has not differed in the open stretch. */
    bool *driven;
    struct Wiring {
        Sim *sim;
    } * wirings;
    size_t wiring_count;
    uint32_t rewirings;
    const Pins *enough; /* It ends once one of these has differed; or NULL. */
    bool stopped;
    Pool pool;
};

static Sim *sim_of(const Replay *replay, size_t side) {
    return simulated_sim(replay->probes[side]);
}

static uint64_t events_of(const Replay *replay) {
    const uint64_t model = sim_events(sim_of(replay, MODEL));
    const uint64_t board = sim_events(sim_of(replay, BOARD));
    return model > board ? model : board;
}

static const Sim *wiring_now(Replay *replay) {
    if (replay->rewirings != pin_log_rewirings(replay->logs[MODEL])) {
        replay->rewirings = pin_log_rewirings(replay->logs[MODEL]);
        APPEND(replay->wirings, replay->wiring_count)->sim = sim_clone(sim_of(replay, MODEL));
    }
    return replay->wirings[replay->wiring_count - 1].sim;
}

static void compare_pin(Replay *replay, uint32_t pin, Time until) {
    size_t counts[SIDES];
    size_t next[SIDES] = {0, 0};
    const PinChange *changes[] = {pin_log_changes(replay->logs[MODEL], pin, &counts[MODEL]),
                                  pin_log_changes(replay->logs[BOARD], pin, &counts[BOARD])};
    Difference *difference = &replay->open->differences[pin];
    while (replay->alike[pin]) {
        Time now = until;
        for (size_t side = 0; side < SIDES; side++) {
            now = next[side] < counts[side] && changes[side][next[side]].time < now ? changes[side][next[side]].time
                                                                                    : now;
        }
        if (now == until) {
            return;
        }
        for (size_t side = 0; side < SIDES; side++) {
            while (next[side] < counts[side] && changes[side][next[side]].time == now) {
                *(side == MODEL ? &difference->model : &difference->board) = changes[side][next[side]++];
            }
        }
        if (difference->model.level != difference->board.level) {
            difference->since = now - replay->opened_at;
            difference->wiring = wiring_now(replay);
            replay->alike[pin] = false;
        }
    }
}

static void compare(Replay *replay) {
    const Time model_full = pin_log_full_at(replay->logs[MODEL]);
    const Time board_full = pin_log_full_at(replay->logs[BOARD]);
    for (uint32_t pin = 0; pin < replay->circuit->pin_count; pin++) {
        compare_pin(replay, pin, model_full < board_full ? model_full : board_full);
    }
    pin_log_forget_changes(replay->logs[MODEL]);
    pin_log_forget_changes(replay->logs[BOARD]);
}

static void perform(Replay *replay, Probe *probe, const Request *request) {
    Reading reading;
    probe_perform(probe, request, &reading);
    trace_free(&reading.trace);
    replay->stopped |= reading.status == READ_STOPPED;
}

/* Whichever board is done first waits for the other. */
static void perform_on_both(Replay *replay, const Request *request) {
    perform(replay, replay->probes[MODEL], request);
    perform(replay, replay->probes[BOARD], request);
    const Time lead = sim_now(sim_of(replay, MODEL)) - sim_now(sim_of(replay, BOARD));
    if (lead) {
        sim_run(sim_of(replay, lead > 0 ? BOARD : MODEL), lead > 0 ? lead : -lead);
    }
    compare(replay);
}

static void listen(const Replay *replay, bool on) {
    pin_log_listen(replay->logs[MODEL], on);
    pin_log_listen(replay->logs[BOARD], on);
}

static bool is_over(const Replay *replay) {
    bool over = replay->stopped;
    for (size_t i = 0; replay->enough && i < replay->enough->count; i++) {
        over |= !replay->alike[replay->enough->items[i]];
    }
    return over;
}

/* Gives what is left of the span when the allowance is spent. */
static Time pass_logged(Replay *replay, Time span) {
    for (Time slice = FIRST_SLICE; span > 0 && !is_over(replay) && events_of(replay) < replay->allowance;) {
        const uint64_t events = events_of(replay);
        const Request wait = {.action = ACTION_WAIT, .duration = slice < span ? slice : span};
        perform_on_both(replay, &wait);
        span -= wait.duration;
        slice *= events_of(replay) - events < EVENTS_A_SLICE ? 2 : 1;
    }
    return span;
}

static void pass_unlogged(Replay *replay, const Request *request, Time span) {
    const uint64_t events = events_of(replay);
    if (span <= 0 || is_over(replay)) {
        return;
    }
    listen(replay, false);
    perform_on_both(replay, &(Request){.action = ACTION_WAIT,
                                       .duration = span,
                                       .later_points = request->later_points,
                                       .later_point_count = request->later_point_count});
    replay->allowance += events_of(replay) - events;
    listen(replay, true);
    compare(replay);
}

static void pass(Replay *replay, const Request *request, Time span) {
    const bool idle = span > LONG_WAIT && (request->action == ACTION_WAIT || request->quantity == QUANTITY_SERIAL);
    const Time logged = idle ? WAIT_TAIL : span;
    pass_unlogged(replay, request, span - logged);
    pass_unlogged(replay, request, pass_logged(replay, logged));
}

static void open_stretch(Replay *replay, Stretch *stretch, uint64_t events) {
    const uint32_t count = replay->circuit->pin_count;
    if (!stretch->differences) {
        *stretch = (Stretch){pool_keep(&replay->pool, mem_zeroed(count, sizeof(Difference))),
                             pool_keep(&replay->pool, mem_zeroed(count, sizeof(Activity))),
                             pool_keep(&replay->pool, mem_zeroed(count, sizeof(Activity)))};
    }
    for (uint32_t pin = 0; pin < count; pin++) {
        stretch->differences[pin] = (Difference){.since = TIME_NEVER};
        replay->alike[pin] = true;
    }
    replay->open = stretch;
    replay->opened_at = sim_now(sim_of(replay, MODEL));
    replay->allowance = events_of(replay) + events;
    pin_log_take_activity(replay->logs[MODEL], stretch->model);
    pin_log_take_activity(replay->logs[BOARD], stretch->board);
}

static void close_stretch(Replay *replay) {
    compare(replay);
    pin_log_take_activity(replay->logs[MODEL], replay->open->model);
    pin_log_take_activity(replay->logs[BOARD], replay->open->board);
    for (uint32_t pin = 0; pin < replay->circuit->pin_count; pin++) {
        if (replay->alike[pin]) {
            replay->open->differences[pin].wiring = wiring_now(replay);
        }
    }
}

static void note_driven(Replay *replay, const Point *points, size_t count) {
    for (size_t i = 0; i < count; i++) {
        const uint32_t pin = points[i] == NONE ? NONE : circuit_point_pin(replay->circuit, points[i]);
        if (pin != NONE) {
            replay->driven[pin] = true;
        }
    }
}

static void note_plug(Replay *replay) {
    const Sim *model = sim_of(replay, MODEL);
    const Bus *bus = setup_bus(sim_setup(model), replay->circuit);
    if (bus && bus_is_taken(model)) {
        const Point controls[] = {bus->rw, bus->vma, bus->e, bus->e_inverted, bus->q};
        note_driven(replay, bus->address, bus->address_count);
        note_driven(replay, bus->data, COUNT(bus->data));
        note_driven(replay, controls, COUNT(controls));
    }
}

/* A measurement lasts as long as it needs, which would put the boards out of step. So the pilot, a third board that is
 * healthy, makes it, and the two wait as long. */
static void play_move(Replay *replay, Probe *pilot, const Request *request) {
    const Time began = sim_now(simulated_sim(pilot));
    perform(replay, pilot, request);
    if (request->action == ACTION_WAIT ||
        (request->action == ACTION_MEASURE && !quantity_uses_bus(request->quantity))) {
        pass(replay, request, sim_now(simulated_sim(pilot)) - began);
    } else if (request->action == ACTION_SEND && replay->enough) {
        /* Key by key, so as to stop at the first wrong echo. */
        for (size_t i = 0; i < request->data_length && !is_over(replay); i++) {
            perform_on_both(replay, &(Request){.action = ACTION_SEND, .data = request->data + i, .data_length = 1});
        }
    } else if (request->action != ACTION_ARM) {
        perform_on_both(replay, request);
        note_driven(replay, request->points, request->action == ACTION_MEASURE ? 0 : request->point_count);
    }
}

static void join_stretches(Replay *replay, Time gap) {
    for (uint32_t pin = 0; pin < replay->circuit->pin_count; pin++) {
        Difference *difference = &replay->whole.differences[pin];
        if (difference->since == TIME_NEVER) {
            *difference = replay->check.differences[pin];
            difference->since += difference->since == TIME_NEVER ? 0 : gap;
        }
        replay->whole.model[pin].levels |= replay->check.model[pin].levels;
        replay->whole.board[pin].levels |= replay->check.board[pin].levels;
    }
}

static void play_moves(Replay *replay, Probe *pilot, const Move *first, const Move *end) {
    for (const Move *move = first; move < end && !is_over(replay); move++) {
        if (move_is_request(move) && !move_is_long_check(move)) {
            play_move(replay, pilot, &move->request);
        }
    }
}

static void play(Replay *replay, Probe *pilot, const Plan *plan, const Failure *failure, bool brief) {
    const Move *failed = &plan->moves[failure_move(failure, plan)];
    const Move *stimulus = failed;
    while (!failure->cycle_count && stimulus > plan->moves + 1 && !move_is_check(stimulus - 1)) {
        stimulus--;
    }
    open_stretch(replay, &replay->whole, EVENTS_EARLIER);
    play_moves(replay, pilot, plan->moves, stimulus);
    close_stretch(replay);
    const Time began = replay->opened_at;
    open_stretch(replay, &replay->check, EVENTS_IN_CHECK);
    pin_log_forget_changes(replay->logs[MODEL]);
    pin_log_forget_changes(replay->logs[BOARD]);
    const Pins symptom = causes_of_failure(pilot->board, sim_of(replay, MODEL), failure);
    replay->enough = brief ? &symptom : NULL;
    play_moves(replay, pilot, stimulus, failed);
    for (size_t i = 0; i < failure->cycle_count; i++) {
        const Request cycle = cycle_request(&failure->cycles[i]);
        perform_on_both(replay, &cycle);
    }
    if (!failure->cycle_count && !is_over(replay)) {
        play_move(replay, pilot, &failed->request);
    }
    replay->enough = NULL;
    close_stretch(replay);
    join_stretches(replay, replay->opened_at - began);
    note_plug(replay);
}

Replay *replay_new(const Session *session, const Person *person, const Failure *failure, const Fault *faults,
                   size_t count, bool brief) {
    Replay *replay = mem_zeroed(1, sizeof *replay);
    replay->circuit = session->board->circuit;
    replay->alike = pool_keep(&replay->pool, mem_zeroed(replay->circuit->pin_count, sizeof(bool)));
    replay->driven = pool_keep(&replay->pool, mem_zeroed(replay->circuit->pin_count, sizeof(bool)));
    Fault held[SIM_FAULTS_MAX];
    for (size_t i = 0; i < count; i++) {
        held[i] = faults[i];
        held[i].flaky = false;
    }
    for (size_t side = 0; side < SIDES; side++) {
        replay->probes[side] = simulated_open(session->board, &session->setup, held, side == BOARD ? count : 0, person);
        replay->logs[side] = pin_log_new(sim_of(replay, side), replay->alike);
    }
    Probe *pilot = simulated_open(session->board, &session->setup, NULL, 0, person);
    Plan *plan = plan_new(failure->sequence, &session->setup, &session->image);
    play(replay, pilot, plan, failure, brief);
    plan_free(plan);
    probe_close(pilot);
    if (replay->stopped) {
        replay_free(replay);
        return NULL;
    }
    return replay;
}

void replay_free(Replay *replay) {
    if (!replay) {
        return;
    }
    for (size_t side = 0; side < SIDES; side++) {
        pin_log_free(replay->logs[side]);
        probe_close(replay->probes[side]);
    }
    for (size_t i = 0; i < replay->wiring_count; i++) {
        sim_free(replay->wirings[i].sim);
    }
    free(replay->wirings);
    pool_free(&replay->pool);
    free(replay);
}

const Stretch *replay_whole(const Replay *replay) {
    return &replay->whole;
}

const Stretch *replay_check(const Replay *replay) {
    return &replay->check;
}

const Stretch *replay_stand(Replay *replay, const Request *loop) {
    if (loop) {
        perform_on_both(replay, loop);
        note_plug(replay);
    }
    open_stretch(replay, &replay->standing, EVENTS_STANDING);
    pin_log_forget_changes(replay->logs[MODEL]);
    pin_log_forget_changes(replay->logs[BOARD]);
    pass_logged(replay, HOLD_TIME);
    close_stretch(replay);
    return &replay->standing;
}

const Sim *replay_model(const Replay *replay) {
    return sim_of(replay, MODEL);
}

const Sim *replay_board(const Replay *replay) {
    return sim_of(replay, BOARD);
}

bool replay_drives(const Replay *replay, uint32_t pin) {
    return replay->driven[pin];
}
