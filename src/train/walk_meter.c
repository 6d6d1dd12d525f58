/* The end of a walk: once the place is known, the meter says what is wrong there. */
#include "src/train/walk.h"

#include <math.h>
#include <stdlib.h>

enum { VAIN_MAX = 3, NEIGHBOURS_MAX = 12 };
static const double OHMS_APART = 0.1, SHORT_OHMS = 1, SUPPLY_APART = 0.05;

static const Circuit *circuit_of(const Walk *walk) {
    return walk->exercise->circuit;
}

static const char *label_of(const Walk *walk, Point point) {
    return circuit_point_label(circuit_of(walk), point);
}

static const Part *part_of(const Walk *walk, uint32_t pin) {
    return &circuit_of(walk)->parts[circuit_of(walk)->pins[pin].part];
}

static bool has_meter(const Walk *walk) {
    return kit_has(walk->exercise, KIT_METER) && walk->path.vain_count <= VAIN_MAX;
}

bool try_repair(Walk *walk, TraineeActionKind kind, uint32_t target, const char *finding) {
    Path *path = &walk->path;
    for (size_t i = 0; i < path->vain_count; i++) {
        if (i == VAIN_MAX || (path->vain[i].kind == kind && path->vain[i].target == target)) {
            return false;
        }
    }
    for (size_t i = 0; i < walk->hidden_count && !path->found; i++) {
        path->found = repair_cures(walk->exercise, kind, target, &walk->hidden[i].fault);
        path->fault = i;
    }
    const Phrase command = phrase_of_repair(circuit_of(walk), kind, target);
    if (path->found) {
        path_reason(walk->exercise, path, "%s: `%s` cures it.", finding, command.text);
        path->lines[path->line_count - 1].tone = TONE_GOOD;
    } else {
        path_reason(walk->exercise, path, "%s.", finding);
        path_probing(walk->exercise, path, TONE_PLAIN, "%s, and run the check again: no better.", command.text);
        *APPEND(path->vain, path->vain_count) = (TraineeAction){.kind = kind, .target = target};
    }
    return path->found;
}

/* Gives whether it is wrong. */
static bool note_meter(Walk *walk, Quantity quantity, Point a, const char *b, double board, double model) {
    const double apart = quantity == QUANTITY_VOLTAGE ? fmax(fabs(model), 1) * SUPPLY_APART
                                                      : fmax(fmin(board, model) * OHMS_APART, SHORT_OHMS);
    const bool wrong = isinf(board) || isinf(model) ? isinf(board) != isinf(model) : fabs(board - model) > apart;
    char shown[2][SHOWN_MAX];
    reading_show(&(Request){.quantity = quantity}, &(Reading){.value = board}, shown[0]);
    reading_show(&(Request){.quantity = quantity}, &(Reading){.value = model}, shown[1]);
    path_probing(walk->exercise, &walk->path, wrong ? TONE_BAD : TONE_PLAIN, "meter %s%s%s: board %s, model %s. %s",
                 label_of(walk, a), *b ? " " : "", b, shown[0], shown[1], wrong ? "Wrong." : "Right.");
    return wrong;
}

static double board_ohms(const Walk *walk, Point a, Point b) {
    return sim_ohms(replay_board(walk->replay), a, b);
}

static bool ohms_wrong(Walk *walk, Point a, Point b) {
    return note_meter(walk, QUANTITY_RESISTANCE, a, label_of(walk, b), board_ohms(walk, a, b),
                      sim_ohms(replay_model(walk->replay), a, b));
}

static bool is_short(Walk *walk, Point a, Point b) {
    return ohms_wrong(walk, a, b) && board_ohms(walk, a, b) < SHORT_OHMS;
}

static bool volts_wrong(Walk *walk, Point point) {
    return note_meter(walk, QUANTITY_VOLTAGE, point, "", meter_rounded(sim_volts(replay_board(walk->replay), point)),
                      meter_rounded(sim_volts(replay_model(walk->replay), point)));
}

static bool is_on_board(const Walk *walk, Point point) {
    return !point_is_net(point) && !part_of(walk, point)->external;
}

static bool test_joint(Walk *walk, Point pin) {
    if (!is_on_board(walk, pin) || pins_hold(&walk->tested, pin) || circuit_of(walk)->pins[pin].net == NONE) {
        return false;
    }
    pins_add(&walk->tested, pin);
    if (!has_meter(walk)) {
        return try_repair(walk, TRAINEE_MEND, pin, "With no meter, solder a joint afresh and see");
    }
    const double ohms = sim_joint_is_open(replay_board(walk->replay), pin) ? INFINITY : 0;
    return note_meter(walk, QUANTITY_RESISTANCE, pin, "pad", ohms, 0) &&
           try_repair(walk, TRAINEE_MEND, pin, "The leg does not reach its own pad");
}

static uint32_t supply_pin(const Walk *walk, const Part *part, bool ground) {
    for (uint32_t pin = part->first_pin; pin < part->first_pin + part->pin_count; pin++) {
        const Pin *own = &circuit_of(walk)->pins[pin];
        if ((own->roles & PIN_SUPPLY) && own->net == (ground ? NET_GND : NET_VCC)) {
            return pin;
        }
    }
    return NONE;
}

/* With its supply pin at 0 V. */
static bool test_reversed(Walk *walk, uint32_t pin) {
    const uint32_t ground = is_on_board(walk, pin) ? supply_pin(walk, part_of(walk, pin), true) : NONE;
    if (ground == NONE || ground == pin) {
        return false;
    }
    path_reason(walk->exercise, &walk->path, "Is its ground pin off its rail too?");
    return ohms_wrong(walk, ground, point_of_net(NET_GND)) &&
           try_repair(walk, TRAINEE_REVERSE, circuit_of(walk)->pins[pin].part,
                      "Neither pin is on its rail, so the chip is in backwards");
}

bool test_rail(Walk *walk, Point point) {
    const Point rail = sim_node(replay_model(walk->replay), point);
    if (!has_meter(walk)) {
        return false;
    }
    if (rail != point) {
        path_reason(walk->exercise, &walk->path, "Is the whole rail wrong, or only this pin?");
    }
    if (rail != point && !volts_wrong(walk, rail)) {
        return test_joint(walk, point) || test_reversed(walk, point) || test_track(walk, rail, point);
    }
    path_reason(walk->exercise, &walk->path, "Is a short pulling the rail down?");
    const bool shorted = is_short(walk, rail, point_of_net(NET_GND));
    return try_repair(walk, TRAINEE_CLEAR, rail,
                      shorted ? "The rail is shorted to 0 V"
                              : "There is none, so the supply itself is off its voltage");
}

bool test_supply(Walk *walk, uint32_t part) {
    const Part *found = &circuit_of(walk)->parts[part];
    bool asked = false;
    for (int ground = 0; ground < 2 && has_meter(walk) && !found->external; ground++) {
        for (uint32_t pin = found->first_pin; pin < found->first_pin + found->pin_count; pin++) {
            const Pin *own = &circuit_of(walk)->pins[pin];
            if (!(own->roles & PIN_SUPPLY) || own->net == NONE || (own->net == NET_GND) != ground) {
                continue;
            }
            if (!asked) {
                path_reason(walk->exercise, &walk->path,
                            "Before blaming %s, see that it has its supply and its ground.", found->ref);
                asked = true;
            }
            if (ground ? ohms_wrong(walk, pin, point_of_net(NET_GND)) && test_joint(walk, pin)
                       : volts_wrong(walk, pin) && test_rail(walk, pin)) {
                return true;
            }
        }
    }
    return false;
}

bool test_short_to_rail(Walk *walk, uint32_t pin, bool high) {
    if (!has_meter(walk)) {
        return false;
    }
    path_reason(walk->exercise, &walk->path, "%s stays %s, as a short to %s would hold it. The ohmmeter tells.",
                label_of(walk, pin), high ? "high" : "low", high ? "+5 V" : "0 V");
    return is_short(walk, pin, point_of_net(high ? NET_VCC : NET_GND)) &&
           try_repair(walk, TRAINEE_CLEAR, pin, "The track is shorted to the rail");
}

/* The pins to each side that carry another signal, one for each such track. */
static void add_neighbours(const Walk *walk, uint32_t pin, Pins *own_sides, Pins *neighbours) {
    const Sim *model = replay_model(walk->replay);
    const Part *part = part_of(walk, pin);
    const bool chip = part_kind_is_chip(part->type->kind);
    for (uint32_t other = pin - 1; other != pin + 3; other += 2) {
        bool wanted = other - part->first_pin < part->pin_count && !part->external &&
                      (chip || part->type->kind == PART_CONNECTOR) &&
                      !(chip && (other > pin ? other : pin) - part->first_pin == part->pin_count / 2) &&
                      circuit_of(walk)->pins[other].net != NONE && sim_class(model, other) != CLASS_RAIL &&
                      !sim_joined(model, pin, other) && neighbours->count < NEIGHBOURS_MAX;
        for (size_t i = 0; wanted && i < neighbours->count; i++) {
            wanted = !sim_joined(model, neighbours->items[i], other);
        }
        if (wanted) {
            own_sides->items[own_sides->count++] = pin;
            pins_add(neighbours, other);
        }
    }
}

bool test_bridges(Walk *walk, uint32_t pin) {
    const Pins fellows = causes_fellows(replay_model(walk->replay), pin);
    Pins own_sides = {0};
    Pins neighbours = {0};
    add_neighbours(walk, pin, &own_sides, &neighbours);
    for (size_t i = 0; i < fellows.count; i++) {
        add_neighbours(walk, fellows.items[i], &own_sides, &neighbours);
    }
    for (size_t i = 0; i < neighbours.count && has_meter(walk); i++) {
        if (i == 0) {
            path_reason(
                walk->exercise, &walk->path,
                "Solder may join it to another signal. Try the pins to each side, at the parts that it visits.");
        }
        if (is_short(walk, own_sides.items[i], neighbours.items[i]) &&
            try_repair(walk, TRAINEE_CLEAR, own_sides.items[i], "The two tracks are bridged")) {
            return true;
        }
    }
    return false;
}

/* A pin that has left its own track, and does not float, may be on its neighbour's. */
static bool test_crossed(Walk *walk, Point pin) {
    Pins own_sides = {0};
    Pins neighbours = {0};
    if (is_on_board(walk, pin)) {
        add_neighbours(walk, pin, &own_sides, &neighbours);
    }
    for (size_t i = 0; i < neighbours.count; i++) {
        const Pins fellows = causes_fellows(replay_model(walk->replay), neighbours.items[i]);
        if (fellows.count) {
            path_reason(walk->exercise, &walk->path, "Has %s got the wire that belongs to %s?", label_of(walk, pin),
                        label_of(walk, neighbours.items[i]));
        }
        if (fellows.count && is_short(walk, pin, fellows.items[0])) {
            return try_repair(walk, TRAINEE_CLEAR, pin, "The two wires are crossed");
        }
    }
    return false;
}

static bool test_backwards(Walk *walk, Point pin) {
    const uint32_t supply = is_on_board(walk, pin) ? supply_pin(walk, part_of(walk, pin), false) : NONE;
    if (supply == NONE) {
        return false;
    }
    path_reason(walk->exercise, &walk->path, "A chip that is in backwards has all its legs on wrong tracks. Is %s?",
                part_of(walk, pin)->ref);
    return volts_wrong(walk, supply) && test_reversed(walk, supply);
}

static bool find_break(Walk *walk, Point from, Point to) {
    if (has_meter(walk)) {
        path_reason(walk->exercise, &walk->path,
                    "They are not joined. Try the joints first, from each leg to its pad.");
    }
    if (test_joint(walk, to) || test_joint(walk, from)) {
        return true;
    }
    const bool floats = walk->stretch && !point_is_net(to) && walk->stretch->board[to].levels == 1U << LEVEL_FLOATING;
    if (has_meter(walk) &&
        (test_backwards(walk, to) || test_backwards(walk, from) || (!floats && test_crossed(walk, to)) ||
         (is_on_board(walk, from) && part_kind_is_chip(part_of(walk, from)->type->kind) && test_crossed(walk, from)))) {
        return true;
    }
    if (try_repair(walk, TRAINEE_CLEAR, to, "Both joints are sound, so the track is broken, or goes astray")) {
        return true;
    }
    /* A strap carries the signal on by another net, which has joints of its own. */
    const Pins fellows = point_is_net(to) ? (Pins){0} : causes_fellows(replay_model(walk->replay), to);
    for (size_t i = 0; i < fellows.count && i < NEIGHBOURS_MAX; i++) {
        if (test_joint(walk, fellows.items[i])) {
            return true;
        }
    }
    return false;
}

bool test_track(Walk *walk, Point from, uint32_t to) {
    return (!has_meter(walk) || ohms_wrong(walk, from, to)) && find_break(walk, from, to);
}

static bool is_resistive(const Part *part) {
    return part->type->kind == PART_RESISTOR || part->type->kind == PART_TRIMPOT;
}

static bool test_value(Walk *walk, uint32_t index) {
    const Part *part = &circuit_of(walk)->parts[index];
    const bool trims = part->type->kind == PART_TRIMPOT || part->type->kind == PART_TRIMMER;
    Problem finding;
    if (!is_resistive(part) || !has_meter(walk)) {
        problem_set(&finding, trims ? "%s may be out of adjustment" : "The meter cannot test %s, so try another",
                    part->ref);
        return try_repair(walk, trims ? TRAINEE_TURN : TRAINEE_REPLACE, index, finding.text);
    }
    if (!ohms_wrong(walk, part->first_pin, part->first_pin + 1) &&
        !(trims && ohms_wrong(walk, part->first_pin + 1, part->first_pin + 2))) {
        return false;
    }
    const double ohms = board_ohms(walk, part->first_pin, part->first_pin + 1);
    problem_set(&finding, "%s %s", part->ref, trims && isfinite(ohms) ? "is set wrongly" : "is not what it should be");
    return (ohms < SHORT_OHMS && !trims && try_repair(walk, TRAINEE_CLEAR, part->first_pin, "It is shorted out")) ||
           try_repair(walk, trims && isfinite(ohms) ? TRAINEE_TURN : TRAINEE_REPLACE, index, finding.text);
}

static bool test_joints_of(Walk *walk, uint32_t index) {
    const Part *part = &circuit_of(walk)->parts[index];
    for (uint32_t pin = part->first_pin; pin < part->first_pin + part->pin_count && has_meter(walk); pin++) {
        if (test_joint(walk, pin)) {
            return true;
        }
    }
    return false;
}

/* Resistors can be measured, and so come first. A capacitor is likelier to be wrong than a diode. */
static bool test_parts(Walk *walk, const Pins *parts, bool resistors) {
    const Circuit *circuit = circuit_of(walk);
    for (size_t i = 0; resistors && i < parts->count; i++) {
        if (is_resistive(&circuit->parts[parts->items[i]]) && test_value(walk, parts->items[i])) {
            return true;
        }
    }
    for (size_t i = 0; resistors && i < parts->count; i++) {
        if (is_resistive(&circuit->parts[parts->items[i]]) && test_joints_of(walk, parts->items[i])) {
            return true;
        }
    }
    for (size_t i = 0; i < 2 * parts->count; i++) {
        const uint32_t index = parts->items[i % parts->count];
        const Part *part = &circuit->parts[index];
        if (!is_resistive(part) && (part->type->kind == PART_DISCRETE) == (i >= parts->count) &&
            test_value(walk, index)) {
            return true;
        }
    }
    return false;
}

bool test_timing(Walk *walk, uint32_t output) {
    const Sim *model = replay_model(walk->replay);
    const Pins pins = causes_timing_pins(model, output);
    const Pins parts = causes_timing_parts(model, &pins);
    if (!parts.count) {
        return false;
    }
    path_reason(walk->exercise, &walk->path,
                "%s takes its timing from the parts on %s%s. The ohmmeter shows their resistance to the supply.",
                part_of(walk, output)->ref, label_of(walk, pins.items[0]), pins.count > 1 ? " and its fellows" : "");
    uint32_t odd = NONE;
    for (size_t i = 0; i < pins.count && odd == NONE && has_meter(walk); i++) {
        if (sim_class(model, pins.items[i]) != CLASS_RAIL && ohms_wrong(walk, pins.items[i], point_of_net(NET_VCC))) {
            odd = pins.items[i];
        }
    }
    if (odd != NONE) {
        path_reason(walk->exercise, &walk->path, "Is that a short, a dry joint, or one of the resistors?");
        if (((board_ohms(walk, odd, point_of_net(NET_VCC)) < SHORT_OHMS ||
              is_short(walk, odd, point_of_net(NET_GND))) &&
             try_repair(walk, TRAINEE_CLEAR, odd, "The track is shorted to the rail")) ||
            test_joint(walk, odd) || test_bridges(walk, odd)) {
            return true;
        }
    }
    if (test_parts(walk, &parts, odd != NONE || !has_meter(walk))) {
        return true;
    }
    for (size_t i = 0; i < pins.count && has_meter(walk); i++) {
        if (test_joint(walk, pins.items[i])) {
            return true;
        }
    }
    return odd != NONE && try_repair(walk, TRAINEE_CLEAR, odd, "The parts and joints are good, which leaves the track");
}

bool test_small_parts(Walk *walk, uint32_t pin) {
    const Pins parts = causes_timing_parts(replay_model(walk->replay), &(Pins){{pin}, 1});
    if (parts.count) {
        path_reason(walk->exercise, &walk->path, "That leaves the small parts on this track, and their joints.");
    }
    return test_parts(walk, &parts, true);
}

bool test_resistance(Walk *walk, Point a, Point b) {
    const Failure *failure = walk->failure;
    const Sim *model = replay_model(walk->replay);
    const double ohms = failure->check.board.reading.value;
    const Point signal = sim_class(model, a) == CLASS_RAIL && sim_class(model, b) != CLASS_RAIL ? b
                         : sim_node(model, a) == point_of_net(NET_GND)                          ? b
                                                                                                : a;
    if (ohms < SHORT_OHMS && ohms < failure->check.model.reading.value) {
        path_reason(walk->exercise, &walk->path, "Take that reading again, to be sure of it.");
        ohms_wrong(walk, a, b);
        /* Two legs of one chip may be joined because they are in the wrong holes. */
        const bool one_chip = is_on_board(walk, a) && is_on_board(walk, b) && part_of(walk, a) == part_of(walk, b);
        return (one_chip && has_meter(walk) && test_backwards(walk, a)) ||
               try_repair(walk, TRAINEE_CLEAR, signal, "The two are shorted together");
    }
    if (sim_joined(model, a, b)) {
        return find_break(walk, signal == a ? b : a, signal);
    }
    const uint32_t pin = circuit_point_pin(circuit_of(walk), signal);
    path_reason(walk->exercise, &walk->path, "The path goes through resistors. Take it piece by piece.");
    return pin != NONE &&
           (test_joint(walk, a) || test_joint(walk, b) || test_small_parts(walk, pin) || test_bridges(walk, pin) ||
            try_repair(walk, TRAINEE_CLEAR, signal, "The parts are good, which leaves the track"));
}
