#include "src/drawing/connections.h"

#include "emu/circuit/package.h"
#include "emu/kernel/sim.h"
#include "src/text/units.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* A wider truth table is not searched: each of its inputs is taken to matter. */
enum { SEARCHED_INPUTS_MAX = 12 };

struct Connections {
    const Circuit *circuit;
    Setup setup;
    Point *nodes;       /* By place: nets, and then pins. */
    bool *on_rail;      /* By place. */
    uint32_t *distance; /* By a node's place: through how many series parts its signal has come, or NONE. */
};

static size_t place_of(const Circuit *circuit, Point point) {
    return point_is_net(point) ? point_index(point) : (size_t)circuit->net_count + point;
}

const Circuit *connections_circuit(const Connections *connections) {
    return connections->circuit;
}

Point connections_node(const Connections *connections, Point point) {
    return connections->nodes[place_of(connections->circuit, point)];
}

bool connections_on_rail(const Connections *connections, Point point) {
    return connections->on_rail[place_of(connections->circuit, point)];
}

const char *connections_net_name(const Connections *connections, Point point) {
    const Circuit *circuit = connections->circuit;
    uint32_t net = circuit_point_net(circuit, point);
    net = net != NONE ? net : circuit_point_net(circuit, connections_node(connections, point));
    return net == NONE ? "" : circuit->nets[net].name;
}

bool connections_fitted(const Connections *connections, uint32_t part) {
    return setup_is_fitted(&connections->setup, connections->circuit, part);
}

const char *pin_number(const Circuit *circuit, uint32_t pin) {
    return circuit->pins[pin].label + strlen(circuit->parts[circuit->pins[pin].part].ref) + 1;
}

const char *pin_function(const Circuit *circuit, uint32_t pin) {
    return strcmp(circuit->pins[pin].name, pin_number(circuit, pin)) == 0 ? "" : circuit->pins[pin].name;
}

static const Part *part_of(const Connections *connections, uint32_t pin) {
    return &connections->circuit->parts[connections->circuit->pins[pin].part];
}

static uint32_t *distance_at(const Connections *connections, Point point) {
    return &connections->distance[place_of(connections->circuit, connections_node(connections, point))];
}

/* The bench's own parts are never shown, nor is equipment that is not plugged in. */
static bool is_shown(const Connections *connections, uint32_t pin) {
    const Part *part = part_of(connections, pin);
    return !part->hidden && (!part->external || connections_fitted(connections, connections->circuit->pins[pin].part));
}

/* It passes on what it is given, in either direction. */
static bool conducts(const Part *part) {
    const Model *model = part->type->units[0].model;
    return part_kind_is_discrete(part->type->kind)
               ? !model || model->senses
               : part->type->kind == PART_CHIP && model && (model->senses & model->outputs);
}

static void add_beyond(Branch *branch, uint32_t pin) {
    for (size_t i = 0; i < branch->beyond_count; i++) {
        if (branch->beyond[i] == pin) {
            return;
        }
    }
    if (pin != branch->pin && branch->beyond_count < BRANCH_PINS_MAX) {
        branch->beyond[branch->beyond_count++] = pin;
    }
}

static bool logic_depends(const Unit *unit, uint32_t input, uint32_t output) {
    const Signals others = unit->model->inputs & ~SIGNAL(input);
    Signals in = 0;
    do {
        const Outputs low = unit->model->logic(in, unit->variant);
        const Outputs high = unit->model->logic(in | SIGNAL(input), unit->variant);
        if (signal_high((low.driven ^ high.driven) | ((low.high ^ high.high) & low.driven), output)) {
            return true;
        }
        in = (in - others) & others;
    } while (in);
    return false;
}

static int count_below(Signals signals, uint32_t signal) {
    return __builtin_popcountll(signals & (SIGNAL(signal) - 1));
}

static bool affects(const Unit *unit, uint32_t input, uint32_t output) {
    const Model *model = unit->model;
    if (!signal_high(model->outputs, output)) {
        return false;
    }
    if (model->logic) {
        return signal_high(model->inputs, input) &&
               (__builtin_popcountll(model->inputs) > SEARCHED_INPUTS_MAX || logic_depends(unit, input, output));
    }
    if (signal_high(model->lanes, input)) {
        return count_below(model->outputs, output) % __builtin_popcountll(model->lanes) ==
               count_below(model->lanes, input);
    }
    /* A pin that also drives, such as a data line, is no cause of its fellows. */
    return !signal_high(model->outputs, input) || signal_high(model->senses, input);
}

static void look_through_unit(Branch *branch, const Part *part, const Unit *unit, Side side) {
    uint32_t pins[SIGNALS_MAX];
    const uint32_t count = unit_pins(part->type, unit, pins);
    for (uint32_t own = 0; own < count; own++) {
        for (uint32_t other = 0; pins[own] == branch->pin - part->first_pin && other < count; other++) {
            if (pins[other] < part->pin_count &&
                (side == SIDE_DRIVERS ? affects(unit, other, own) : affects(unit, own, other))) {
                branch->gate = branch->beyond_count ? branch->gate : gate_of_unit(unit);
                add_beyond(branch, part->first_pin + pins[other]);
            }
        }
    }
}

static Branch look_through(const Connections *connections, uint32_t pin, Side side) {
    const Part *part = part_of(connections, pin);
    Branch branch = {.pin = pin};
    const Unit *units = part->type->units;
    for (const Unit *unit = units; unit < units + PART_UNITS_MAX && unit->model; unit++) {
        look_through_unit(&branch, part, unit, side);
    }
    for (uint32_t i = 0; conducts(part) && !(units->model && units->model->outputs) && i < part->pin_count; i++) {
        add_beyond(&branch, part->first_pin + i);
    }
    return branch;
}

Branch connections_branch(const Connections *connections, uint32_t pin, Side side) {
    const Branch all = look_through(connections, pin, side);
    const Part *part = part_of(connections, pin);
    if (side == SIDE_DRIVERS || part->type->kind != PART_CHIP || !conducts(part)) {
        return all;
    }
    /* An analogue switch could feed any of its pins, but does not feed those that have drivers of their own. */
    Branch fed = {.pin = pin};
    for (size_t i = 0; i < all.beyond_count; i++) {
        if (*distance_at(connections, all.beyond[i]) > 0 && !connections_on_rail(connections, all.beyond[i])) {
            add_beyond(&fed, all.beyond[i]);
        }
    }
    return fed;
}

/* Takes the signal on through series parts, from the nodes that have it. */
static void spread(Connections *connections) {
    const Circuit *circuit = connections->circuit;
    for (bool moved = true; moved;) {
        moved = false;
        for (uint32_t pin = 0; pin < circuit->pin_count; pin++) {
            const uint32_t from = *distance_at(connections, pin);
            if (from == NONE || connections_on_rail(connections, pin) || !conducts(part_of(connections, pin)) ||
                !is_shown(connections, pin)) {
                continue;
            }
            const Branch branch = look_through(connections, pin, SIDE_LOADS);
            for (size_t i = 0; i < branch.beyond_count; i++) {
                uint32_t *to = distance_at(connections, branch.beyond[i]);
                moved |= *to > from + 1;
                *to = *to > from + 1 ? from + 1 : *to;
            }
        }
    }
}

/* Signals start at outputs; and, where none of those reaches, at connectors. */
static void find_distances(Connections *connections) {
    const Circuit *circuit = connections->circuit;
    for (uint32_t pin = 0; pin < circuit->pin_count; pin++) {
        if ((circuit->pins[pin].roles & PIN_OUTPUT) && !conducts(part_of(connections, pin)) &&
            is_shown(connections, pin)) {
            *distance_at(connections, pin) = 0;
        }
    }
    spread(connections);
    for (uint32_t pin = 0; pin < circuit->pin_count; pin++) {
        if (part_of(connections, pin)->type->kind == PART_CONNECTOR && *distance_at(connections, pin) == NONE) {
            /* Further than any output, which tells the two apart. */
            *distance_at(connections, pin) = circuit->pin_count;
        }
    }
    spread(connections);
}

Connections *connections_new(const Circuit *circuit, const Setup *setup) {
    const size_t places = (size_t)circuit->net_count + circuit->pin_count;
    Connections *connections = mem_zeroed(1, sizeof *connections);
    Sim *sim = sim_new(circuit, setup, NULL, 0);
    connections->circuit = circuit;
    connections->setup = *sim_setup(sim);
    connections->nodes = mem_zeroed(places, sizeof *connections->nodes);
    connections->on_rail = mem_zeroed(places, sizeof *connections->on_rail);
    connections->distance = mem_zeroed(places, sizeof *connections->distance);
    for (uint32_t place = 0; place < places; place++) {
        const Point point = place < circuit->net_count ? point_of_net(place) : place - circuit->net_count;
        connections->nodes[place] = sim_node(sim, point);
        connections->on_rail[place] = sim_class(sim, point) == CLASS_RAIL;
        connections->distance[place] = NONE;
    }
    sim_free(sim);
    find_distances(connections);
    return connections;
}

void connections_free(Connections *connections) {
    if (connections) {
        free(connections->nodes);
        free(connections->on_rail);
        free(connections->distance);
        free(connections);
    }
}

bool connections_drives(const Connections *connections, uint32_t pin) {
    const Part *part = part_of(connections, pin);
    const uint32_t own = *distance_at(connections, pin);
    if (part->type->kind == PART_CONNECTOR) {
        return own == connections->circuit->pin_count;
    }
    if (!conducts(part)) {
        return connections->circuit->pins[pin].roles & PIN_OUTPUT;
    }
    const Branch branch = look_through(connections, pin, SIDE_DRIVERS);
    const bool pulls =
        part->type->units[0].model ? part->type->units[0].model->outputs != 0 : part->type->kind == PART_TRIMPOT;
    for (size_t i = 0; i < branch.beyond_count; i++) {
        const uint32_t other = branch.beyond[i];
        const bool is_control = connections->circuit->pins[other].roles & PIN_INPUT;
        if (connections_on_rail(connections, other) ? pulls && !is_control : *distance_at(connections, other) < own) {
            return true;
        }
    }
    return false;
}

static bool is_on_side(const Connections *connections, uint32_t pin, Side side) {
    if (connections_on_rail(connections, pin) || !connections_drives(connections, pin)) {
        return side == SIDE_LOADS;
    }
    return side == SIDE_DRIVERS ||
           (!conducts(part_of(connections, pin)) && connections_branch(connections, pin, SIDE_LOADS).beyond_count > 0);
}

/* A net that is strapped to a rail keeps to its own pins: the rail's would hide them. */
static bool is_on_net(const Connections *connections, uint32_t pin, Point point) {
    const Circuit *circuit = connections->circuit;
    const uint32_t net = circuit_point_net(circuit, point);
    return pin == point ||
           (connections_node(connections, pin) == connections_node(connections, point) && is_shown(connections, pin) &&
            (!connections_on_rail(connections, point) || (net != NONE && circuit->pins[pin].net == net)));
}

enum { RANK_ACTIVE, RANK_OTHER, RANK_EMPTY, RANKS };

static int rank_of(const Connections *connections, uint32_t pin) {
    const Part *part = part_of(connections, pin);
    return !connections_fitted(connections, connections->circuit->pins[pin].part) ? RANK_EMPTY
           : part_kind_is_chip(part->type->kind)                                  ? RANK_ACTIVE
                                                                                  : RANK_OTHER;
}

Branches connections_branches(const Connections *connections, Point point, Side side) {
    Branches branches = {0};
    for (int rank = 0; rank < RANKS; rank++) {
        for (uint32_t pin = 0; pin < connections->circuit->pin_count; pin++) {
            if (is_on_net(connections, pin, point) && rank_of(connections, pin) == rank &&
                is_on_side(connections, pin, side)) {
                *APPEND(branches.items, branches.count) = connections_branch(connections, pin, side);
            }
        }
    }
    return branches;
}

void connections_marking(const Connections *connections, uint32_t part, char marking[PART_TITLE_MAX]) {
    const Part *own = &connections->circuit->parts[part];
    if (own->type->value_unit && part_kind_is_discrete(own->type->kind)) {
        units_format(setup_value(&connections->setup, connections->circuit, part), own->type->value_unit, marking);
    } else {
        snprintf(marking, PART_TITLE_MAX, "%s", own->type->kind == PART_CONNECTOR ? "" : own->marking);
    }
}

void connections_title(const Connections *connections, uint32_t part, Gate gate, char title[PART_TITLE_MAX]) {
    char marking[PART_TITLE_MAX];
    connections_marking(connections, part, marking);
    const char *what = !connections_fitted(connections, part) ? "empty"
                       : gate.shape != GATE_NONE              ? gate_name(gate)
                                                              : marking;
    snprintf(title, PART_TITLE_MAX, "%s%s%s", connections->circuit->parts[part].ref, *what ? " " : "", what);
}
