#include "src/train/walk.h"

#include <stdlib.h>
#include <string.h>

enum { PROBINGS_MAX = 70, GATE_INPUTS_MAX = 4, PULLED_MAX = 12 };
#define SCOPE_SWEEP US(200)
static const double TRIM_RANGE = 2;

static const Pin *pin_at(const Walk *walk, uint32_t pin) {
    return &walk->exercise->circuit->pins[pin];
}

static const Part *part_at(const Walk *walk, uint32_t pin) {
    return &walk->exercise->circuit->parts[pin_at(walk, pin)->part];
}

static const Difference *difference_at(const Walk *walk, uint32_t pin) {
    return &walk->stretch->differences[pin];
}

static bool is_on_a_track_of(const Sim *wiring, const Pins *pins, uint32_t pin) {
    for (size_t i = 0; i < pins->count; i++) {
        if (sim_joined(wiring, pins->items[i], pin)) {
            return true;
        }
    }
    return false;
}

/* A track that is being examined. */
typedef struct {
    uint32_t pin;    /* Where it was found wrong. */
    uint32_t output; /* What should drive it, or NONE. */
    const Sim *wiring;
    Pins outputs;
    bool loops; /* An input of the output's part is wrong too, but the walk has come from there. */
    uint32_t next;
} Track;

/* Of a chip that should be silent, only what could turn it on is read; and each such track once. */
static bool could_turn_on(const Walk *walk, const Track *track, uint32_t input, size_t input_count) {
    const Pin *pin = pin_at(walk, input);
    return (input_count <= GATE_INPUTS_MAX || (pin->name[0] == '/' && pin_is_control(pin)) ||
            strstr(pin->name, "CS")) &&
           !is_on_a_track_of(track->wiring, &walk->right, input);
}

static Pins unread_inputs(const Walk *walk, Track *track, uint32_t output) {
    const Pins inputs = causes_inputs(track->wiring, output);
    const bool own = output == track->output;
    const bool small = part_kind_is_discrete(part_at(walk, output)->type->kind);
    Pins unread = {0};
    for (const uint32_t *pin = inputs.items; pin < inputs.items + inputs.count; pin++) {
        const bool tied = sim_class(track->wiring, *pin) == CLASS_RAIL;
        const bool came_from = pins_hold(&walk->wrong, *pin) || sim_joined(track->wiring, *pin, output) ||
                               (small && is_on_a_track_of(track->wiring, &walk->wrong, *pin));
        track->loops |= own && pins_hold(&walk->wrong, *pin) && *pin != track->pin &&
                        (!is_watching(walk) || difference_at(walk, *pin)->since <= difference_at(walk, output)->since);
        if (!came_from &&
            (own ? !tied || !small : !tied && (small || could_turn_on(walk, track, *pin, inputs.count)))) {
            pins_add(&unread, *pin);
        }
    }
    return unread;
}

static bool finds_wrong_input(Walk *walk, Track *track, const Pins *inputs) {
    for (size_t i = 0; i < inputs->count; i++) {
        if (take_reading(walk, inputs->items[i], track->pin)) {
            track->next = inputs->items[i];
            return true;
        }
    }
    return false;
}

static bool follows_own_input(Walk *walk, Track *track) {
    const Pins inputs = unread_inputs(walk, track, track->output);
    const Part *part = part_at(walk, track->output);
    if (inputs.count) {
        path_reason(walk->exercise, &walk->path, "%s is an output of %s (%s). %s", pin_at(walk, track->output)->label,
                    part->ref, part->marking,
                    inputs.count == 1 ? "Is its input right?"
                    : pin_is_control(pin_at(walk, inputs.items[inputs.count - 1])) || inputs.count < 6
                        ? "Are its inputs right?"
                        : "Are its inputs right? Take those that control it first.");
    }
    return finds_wrong_input(walk, track, &inputs);
}

static bool follows_other_input(Walk *walk, Track *track) {
    for (const uint32_t *output = track->outputs.items; output < track->outputs.items + track->outputs.count;
         output++) {
        const Pins inputs = *output == track->output ? (Pins){0} : unread_inputs(walk, track, *output);
        const Part *part = part_at(walk, *output);
        if (inputs.count) {
            path_reason(walk->exercise, &walk->path,
                        part->type->kind == PART_RESISTOR ? "The track goes on through %s. Is the far end right?"
                        : part_kind_is_discrete(part->type->kind) ? "%s can drive this track. Is it being told to?"
                                                                  : "%s can drive this track, and should be off. Is it "
                                                                    "being turned on?",
                        part->ref);
        }
        if (finds_wrong_input(walk, track, &inputs)) {
            return true;
        }
    }
    return false;
}

/* With no output that should be on: where the bench's lead is, or else the resistor or the like that sets the level. */
static uint32_t source_of(const Walk *walk, const Track *track) {
    if (replay_drives(walk->replay, track->pin) || difference_at(walk, track->pin)->model.level == LEVEL_FLOATING) {
        return NONE;
    }
    const Pins fellows = causes_fellows(track->wiring, track->pin);
    uint32_t source = NONE;
    for (size_t i = fellows.count; i-- > 0;) {
        source = part_kind_is_discrete(part_at(walk, fellows.items[i])->type->kind) ? fellows.items[i] : source;
    }
    for (uint32_t pin = 0; pin < walk->exercise->circuit->pin_count; pin++) {
        source = replay_drives(walk->replay, pin) && sim_joined(track->wiring, pin, track->pin) ? pin : source;
    }
    return source;
}

/* True if the far end is right, so that the walk ends on this track. */
static bool ends_between(Walk *walk, const Track *track) {
    const uint32_t source = track->output != NONE ? track->output : source_of(walk, track);
    if (source == NONE || source == track->pin) {
        return false;
    }
    const char *label = pin_at(walk, track->pin)->label;
    path_reason(walk->exercise, &walk->path,
                track->output == NONE ? "%s gets its level from %s. Is it wrong there too?"
                : track->outputs.count > 1
                    ? "%s is on a shared line, which %s should be driving now. Is it wrong there?"
                    : "%s is driven by %s. Is it wrong there too?",
                label, pin_at(walk, source)->label);
    if (take_reading(walk, source, track->pin)) {
        return false;
    }
    path_reason(walk->exercise, &walk->path, "It is right at one end of the track and wrong at the other.");
    test_track(walk, source, track->pin);
    return true;
}

/* The Level at which the board's pin rests throughout; or NONE. */
static uint32_t resting_level(const Walk *walk, uint32_t pin) {
    const uint8_t levels = walk->stretch->board[pin].levels;
    return levels && !(levels & (levels - 1)) ? (uint32_t)__builtin_ctz(levels) : NONE;
}

static bool test_held(Walk *walk, uint32_t pin) {
    const uint32_t level = resting_level(walk, pin);
    return (level == LEVEL_LOW || level == LEVEL_HIGH) && test_short_to_rail(walk, pin, level == LEVEL_HIGH);
}

static bool test_far_end(Walk *walk, const Track *track, uint32_t pin) {
    const Pins fellows = causes_fellows(track->wiring, pin);
    if (!fellows.count || !kit_has(walk->exercise, KIT_METER)) {
        return false;
    }
    path_reason(walk->exercise, &walk->path, "Is %s on the track that it should be on?", pin_at(walk, pin)->label);
    return test_track(walk, pin != track->pin ? track->pin : fellows.items[0], pin);
}

static bool replace_own(Walk *walk, const Track *track) {
    const Part *part = track->output == NONE ? NULL : part_at(walk, track->output);
    return part && !part->external &&
           try_repair(walk, TRAINEE_REPLACE, pin_at(walk, track->output)->part,
                      phrase_format("Nothing outside %s accounts for it, so the fault is inside", part->ref).text);
}

static bool is_other_chip(const Walk *walk, const Track *track, uint32_t output) {
    const Part *part = part_at(walk, output);
    return part_kind_is_chip(part->type->kind) && !part->external &&
           (track->output == NONE || part != part_at(walk, track->output));
}

static bool replace_others(Walk *walk, const Track *track) {
    for (const uint32_t *pin = track->outputs.items; pin < track->outputs.items + track->outputs.count; pin++) {
        if (is_other_chip(walk, track, *pin) &&
            try_repair(walk, TRAINEE_REPLACE, pin_at(walk, *pin)->part,
                       phrase_format("%s is on this track, and could be holding it", part_at(walk, *pin)->ref).text)) {
            return true;
        }
    }
    return false;
}

/* What a scope shows on the board as it stands, with the parts of these pins out. */
static bool shows_fight(const Walk *walk, uint32_t pin, const uint32_t *out, size_t count) {
    Sim *sim = sim_clone(replay_board(walk->replay));
    Setup setup = *sim_setup(sim);
    PinSurvey *surveys = mem_zeroed(walk->exercise->circuit->pin_count, sizeof *surveys);
    for (size_t i = 0; i < count; i++) {
        setup_fit(&setup, pin_at(walk, out[i])->part, false);
    }
    sim_arrange(sim, &setup);
    sim_settle(sim);
    sim_survey(sim, SCOPE_SWEEP, surveys);
    const bool fight = signal_high(surveys[pin].levels, LEVEL_CONTENDED);
    free(surveys);
    sim_free(sim);
    return fight;
}

/* True if it has found a fault, or a wrong input to go on from. */
static bool pull_others(Walk *walk, Track *track, uint32_t pin) {
    Pins others = {0};
    for (size_t i = 0; i < track->outputs.count; i++) {
        pins_add(&others, is_other_chip(walk, track, track->outputs.items[i]) ? track->outputs.items[i] : NONE);
    }
    if (!others.count || !shows_fight(walk, pin, NULL, 0)) {
        return false;
    }
    path_reason(walk->exercise, &walk->path,
                "Is another chip on the line the other side? Take them out, half at a time, and `refit` them after.");
    for (size_t first = 0, count = others.count; count;) {
        const size_t half = count / 2 >= PULLED_MAX ? PULLED_MAX : (count + 1) / 2;
        const bool goes_on = shows_fight(walk, pin, &others.items[first], half);
        Problem refs = {0};
        for (size_t i = first; i < first + half; i++) {
            problem_set(&refs, "%s %s", refs.text, part_at(walk, others.items[i])->ref);
        }
        path_probing(walk->exercise, &walk->path, TONE_PLAIN, "pull%s, scope %s: the fight %s.", refs.text,
                     pin_at(walk, pin)->label, goes_on ? "goes on" : "has gone");
        if (!goes_on && half == 1) {
            Track one = *track;
            one.outputs = (Pins){{others.items[first]}, 1};
            const bool found = follows_other_input(walk, &one) || replace_others(walk, &one);
            track->next = one.next;
            return found;
        }
        first += goes_on ? half : 0;
        count = goes_on ? count - half : half;
    }
    return false;
}

/* Whether the pin is ever between the levels, which only a scope shows for sure. */
static bool sees_fight(Walk *walk, uint32_t pin) {
    const Activity *board = &walk->stretch->board[pin];
    const bool fight = is_watching(walk) ? difference_at(walk, pin)->board.level == LEVEL_CONTENDED
                                         : signal_high(board->levels, LEVEL_CONTENDED);
    if (!kit_has(walk->exercise, KIT_SCOPE)) {
        return false;
    }
    if (!is_watching(walk) && board->moved) {
        path_reason(walk->exercise, &walk->path, "Is something else fighting it? The scope would show a third level.");
        path_probing(walk->exercise, &walk->path, fight ? TONE_BAD : TONE_PLAIN, "scope %s: %s.",
                     pin_at(walk, pin)->label, fight ? "at times it is between the levels" : "its levels are clean");
    } else if (fight) {
        path_reason(walk->exercise, &walk->path,
                    "%s is between the levels: either two outputs are fighting, or its own is too weak.",
                    pin_at(walk, pin)->label);
    }
    return fight;
}

/* Another output on the track, or a bridge to one. */
static bool test_intruders(Walk *walk, Track *track, uint32_t pin, bool fight) {
    if (fight && track->outputs.count > 2) {
        return pull_others(walk, track, pin) || test_bridges(walk, pin) || follows_other_input(walk, track);
    }
    return follows_other_input(walk, track) || test_bridges(walk, pin);
}

/* The output that should drive the track has its inputs right. */
static bool examine_driven(Walk *walk, Track *track, bool shared) {
    const uint32_t pin = track->output;
    const Activity *board = &walk->stretch->board[pin];
    const bool fight = sees_fight(walk, pin);
    const bool has_scope = kit_has(walk->exercise, KIT_SCOPE);
    const bool suspects_intruder = fight || (!has_scope && !shared);
    const bool floats = kit_seen(walk->exercise, activity_seen(board)) == SEEN_FLOATING;
    /* Two pins that are wrong in the same way are most likely joined. */
    const bool alike = floats || (pin != track->pin && board->levels == walk->stretch->board[track->pin].levels);
    return (!fight && !board->moved && test_supply(walk, pin_at(walk, pin)->part)) ||
           (!shared && test_held(walk, pin)) || (suspects_intruder && test_intruders(walk, track, pin, fight)) ||
           test_timing(walk, pin) || (!alike && test_far_end(walk, track, pin)) || replace_own(walk, track) ||
           (!suspects_intruder && test_intruders(walk, track, pin, false)) ||
           (alike && test_far_end(walk, track, pin)) || replace_others(walk, track);
}

/* The bench or a resistor should set its level. */
static bool examine_undriven(Walk *walk, Track *track) {
    const uint32_t pin = track->pin;
    return (track->outputs.count > 2 && sees_fight(walk, pin) && pull_others(walk, track, pin)) ||
           follows_other_input(walk, track) || test_far_end(walk, track, pin) || test_bridges(walk, pin) ||
           test_small_parts(walk, pin) || replace_others(walk, track);
}

static void say_inputs_are_right(Walk *walk, const Track *track) {
    const char *ref = part_at(walk, track->output)->ref;
    walk->path.guessed |= track->loops;
    path_reason(walk->exercise, &walk->path,
                track->loops ? "The only wrong input of %s is one that we came by. In a loop all is wrong together, so "
                               "examine this part of it."
                : causes_inputs(track->wiring, track->output).count
                    ? "So %s has its inputs right and its output wrong: the fault is here, or on this track."
                    : "%s has no input, so the fault is here, or on this track.",
                ref);
}

/* Gives the wrong pin to go on from, or NONE at the end. */
static uint32_t examine(Walk *walk, uint32_t wrong) {
    const Difference *difference = difference_at(walk, wrong);
    Track track = {.pin = wrong, .output = difference->model.driver, .wiring = difference->wiring, .next = NONE};
    track.outputs = causes_outputs(track.wiring, wrong, track.output);
    if (sim_class(track.wiring, wrong) == CLASS_RAIL) {
        path_reason(walk->exercise, &walk->path, "%s should be tied to a rail.", pin_at(walk, wrong)->label);
        (void)(test_track(walk, sim_node(track.wiring, wrong), wrong) || test_rail(walk, wrong));
        return NONE;
    }
    if (ends_between(walk, &track)) {
        return NONE;
    }
    const bool driven = track.output != NONE;
    /* A shared line has too many inputs behind it to read before the one test for a short. */
    const bool shared = track.outputs.count > 2 || !driven;
    if (shared && test_held(walk, driven ? track.output : wrong)) {
        return NONE;
    }
    if (!driven) {
        examine_undriven(walk, &track);
        return track.next;
    }
    /* No input can put an output between the levels, and a large part has many to read. */
    const bool fights = kit_has(walk->exercise, KIT_SCOPE) &&
                        (is_watching(walk) ? difference_at(walk, track.output)->board.level == LEVEL_CONTENDED
                                           : activity_seen(&walk->stretch->board[track.output]) == SEEN_CONTENDED);
    if (!fights || causes_inputs(track.wiring, track.output).count <= GATE_INPUTS_MAX) {
        if (follows_own_input(walk, &track)) {
            return track.next;
        }
        say_inputs_are_right(walk, &track);
    }
    examine_driven(walk, &track, shared);
    return track.next;
}

bool walk_needs_no_signal(const Failure *failure, const Circuit *circuit) {
    const Request *check = &failure->check.statement->request;
    const uint32_t net = check->point_count ? circuit_point_net(circuit, check->points[0]) : NONE;
    return check->quantity == QUANTITY_RESISTANCE ||
           (check->quantity == QUANTITY_VOLTAGE && net != NONE && circuit->nets[net].net_class == CLASS_RAIL);
}

static uint32_t first_wrong_pin(Walk *walk) {
    const Request *check = &walk->failure->check.statement->request;
    const Pins pins = causes_of_failure(walk->exercise->session->board, replay_model(walk->replay), walk->failure);
    Problem words;
    /* The check has taken this very reading. */
    if (pins.count == 1 && walk->method == BY_PROBE &&
        (check->quantity == QUANTITY_LEVEL || check->quantity == QUANTITY_PULSING)) {
        pins_add(&walk->wrong, pins.items[0]);
        return look_at(walk, pins.items[0], &words) ? pins.items[0] : NONE;
    }
    const bool bits = walk->failure->wrong_bits && pins.count > 1 && !walk->failure->check.board.reading.is_text &&
                      check->quantity != QUANTITY_DECODE && !quantity_is_traced(check->quantity);
    path_reason(walk->exercise, &walk->path, "%s",
                bits                 ? "Begin with the line of a bit that is wrong."
                : check->point_count ? "Begin at the pin that failed."
                                     : "Begin with the signals that reach it.");
    for (size_t i = 0; i < pins.count; i++) {
        if (take_reading(walk, pins.items[i], NONE)) {
            return pins.items[i];
        }
    }
    return NONE;
}

void walk_short_cut(Walk *walk) {
    const Failure *failure = walk->failure;
    const Statement *statement = failure->check.statement;
    const double board = failure->check.board.reading.value;
    const double model = failure->check.model.reading.value;
    if (failure->bad_chip != NONE) {
        const uint8_t byte = (uint8_t)failure->cycles[0].byte;
        const char *ref = walk->exercise->circuit->parts[failure->bad_chip].ref;
        path_reason(
            walk->exercise, &walk->path,
            "Only bit %d is wrong, and %s holds it. A fault on a pin would spoil every address, so try another.",
            __builtin_ctz(failure->wrong_bits), ref);
        path_probing(walk->exercise, &walk->path, TONE_PLAIN,
                     "write $%04X $%02X, read $%04X: board $%02X, model $%02X. Right.", failure->good_address, byte,
                     failure->good_address, byte, byte);
        try_repair(walk, TRAINEE_REPLACE, failure->bad_chip, "So its pins and tracks work, and it has bad cells");
    } else if (statement->kind == STATEMENT_ADJUST && failure->check.board.reading.status == READ_OK &&
               board < TRIM_RANGE * model && model < TRIM_RANGE * board) {
        path_probing(walk->exercise, &walk->path, TONE_BAD, "measure %s %s: board %s, model %s. Wrong.",
                     statement->label, quantity_name(statement->request.quantity), failure->check.board.shown,
                     failure->check.model.shown);
        try_repair(walk, TRAINEE_TURN, statement->a,
                   "The signal is there and not far out, and the step has a trimpot for it. Turn that a little, "
                   "measure, and go on the way that helps");
    }
}

void walk_back(Walk *walk) {
    const Request *check = &walk->failure->check.statement->request;
    if (walk_needs_no_signal(walk->failure, walk->exercise->circuit)) {
        (void)(check->quantity == QUANTITY_RESISTANCE ? test_resistance(walk, check->points[0], check->points[1])
                                                      : test_rail(walk, check->points[0]));
        return;
    }
    for (uint32_t pin = first_wrong_pin(walk); pin != NONE && walk->path.probings < PROBINGS_MAX;) {
        pin = examine(walk, pin);
    }
}
