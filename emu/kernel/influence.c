#include "emu/kernel/influence.h"

#include "emu/kernel/kernel.h"

#include <stdlib.h>
#include <string.h>

/* A level that is held for less is a glitch, and a part that is in the circuit for less has only been waiting to be
 * parked. */
#define GLITCH NS(25)
#define MOMENT US(1)
enum { TRIED_INPUTS_MAX = 10, HELD_LOW = 1, HELD_HIGH = 2, HELD_BY_RAIL = 4 };

struct Influence {
    Sim *sim;
    const Circuit *circuit;
    Time wired_at;
    struct Spell {
        Time since;
        bool high;
        uint8_t held;
    } * spells;      /* By node, for the present wiring. */
    uint8_t *held;   /* By slot, over all wirings. */
    uint32_t *group; /* By slot: a forest of the slots that were ever one node, rails apart. */
    bool *was_live;  /* By cell. */
    /* Distances, which are NONE for what does not matter. */
    uint32_t *to_copper; /* By slot, at the root of its group. */
    uint32_t *to_pin, *to_part;
    uint32_t reached; /* The distance that is being given out. */
    bool grew;
};

static uint32_t root_of(const Influence *influence, uint32_t slot) {
    while (influence->group[slot] != slot) {
        slot = influence->group[slot];
    }
    return slot;
}

void influence_note(Influence *influence, uint32_t node) {
    const Sim *sim = influence->sim;
    struct Spell *spell = &influence->spells[node];
    if (spell->high != sim->nodes[node].high) {
        spell->held |= sim_now(sim) - spell->since < GLITCH ? 0 : spell->high ? HELD_HIGH : HELD_LOW;
        spell->high = !spell->high;
        spell->since = sim_now(sim);
    }
}

void influence_open(Influence *influence) {
    Sim *sim = influence->sim;
    influence->wired_at = sim_now(sim);
    for (uint32_t node = 0; node < sim->slot_count; node++) {
        influence->spells[node] = (struct Spell){.since = sim_now(sim), .high = sim->nodes[node].high};
    }
}

void influence_close(Influence *influence) {
    const Sim *sim = influence->sim;
    if (sim_now(sim) - influence->wired_at < MOMENT) {
        return;
    }
    for (uint32_t slot = 0; slot < sim->slot_count; slot++) {
        const uint32_t node = sim->node_of[slot];
        influence->held[slot] |= influence->spells[node].held | (sim->nodes[node].high ? HELD_HIGH : HELD_LOW);
        const uint32_t a = root_of(influence, slot);
        const uint32_t b = root_of(influence, node);
        if (sim->nodes[node].flags & NODE_RAIL) {
            influence->held[slot] |= HELD_BY_RAIL;
        } else {
            influence->group[a > b ? a : b] = a < b ? a : b;
        }
    }
    for (uint32_t i = 0; i < sim->cell_count; i++) {
        influence->was_live[i] |= sim->cells[i].live;
    }
}

static uint32_t *distances_new(size_t count) {
    return memset(mem_zeroed(count, sizeof(uint32_t)), 0xFF, count * sizeof(uint32_t));
}

Influence *influence_start(Sim *sim) {
    Influence *influence = mem_zeroed(1, sizeof *influence);
    *influence = (Influence){.sim = sim,
                             .circuit = sim->circuit,
                             .spells = mem_zeroed((size_t)sim->slot_count + 1, sizeof(struct Spell)),
                             .held = mem_zeroed(sim->slot_count, 1),
                             .group = mem_zeroed(sim->slot_count, sizeof(uint32_t)),
                             .was_live = mem_zeroed(sim->cell_count, sizeof(bool)),
                             .to_copper = distances_new(sim->slot_count),
                             .to_pin = distances_new(sim->circuit->pin_count),
                             .to_part = distances_new(sim->circuit->part_count)};
    for (uint32_t slot = 0; slot < sim->slot_count; slot++) {
        influence->group[slot] = slot;
    }
    for (uint32_t i = 0; i < sim->cell_count; i++) {
        sim->cells[i].ever_driven = sim->cells[i].landed.driven;
    }
    sim->influence = influence;
    kernel_mark_watches(sim);
    influence_open(influence);
    return influence;
}

static uint32_t slot_of(const Influence *influence, Point point) {
    return point_is_net(point) ? point_index(point) : influence->circuit->net_count + point;
}

static uint32_t *copper_at(const Influence *influence, Point point) {
    return &influence->to_copper[root_of(influence, slot_of(influence, point))];
}

static void reach_if(const Influence *influence, uint32_t *distance, bool matters) {
    *distance = matters && *distance == NONE ? influence->reached : *distance;
}

static void mark(Influence *influence, Point point) {
    influence->grew |= *copper_at(influence, point) == NONE;
    reach_if(influence, copper_at(influence, point), true);
    if (!point_is_net(point)) {
        reach_if(influence, &influence->to_pin[point], true);
    }
}

static uint32_t pin_of(const Influence *influence, const Cell *cell, uint32_t signal) {
    return signal < cell->signal_count ? influence->sim->ports[cell->first_port + signal].pin : TIED_HIGH;
}

/* An input, and the cell's others on the same copper. */
static Signals inputs_tied_with(const Influence *influence, const Cell *cell, uint32_t signal) {
    const uint32_t pin = pin_of(influence, cell, signal);
    Signals tied = SIGNAL(signal);
    for (Signals rest = pin < TIED_LOW ? cell->model->inputs : 0; rest;) {
        const uint32_t other = signals_take(&rest);
        const uint32_t other_pin = pin_of(influence, cell, other);
        tied |=
            other_pin < TIED_LOW && copper_at(influence, other_pin) == copper_at(influence, pin) ? SIGNAL(other) : 0;
    }
    return tied;
}

/* The inputs whose nets can each, alone, change these outputs, given which of the others never moved. */
static Signals logic_causes(const Influence *influence, const Cell *cell, Signals outputs) {
    const Model *model = cell->model;
    Signals moving = 0;
    Signals fixed = 0;
    Signals tied_with[SIGNALS_MAX] = {0};
    for (Signals rest = model->inputs; rest;) {
        const uint32_t signal = signals_take(&rest);
        tied_with[signal] = inputs_tied_with(influence, cell, signal);
        const uint32_t pin = pin_of(influence, cell, signal);
        const uint8_t tied = pin == TIED_LOW ? HELD_LOW : HELD_HIGH;
        const uint8_t held = pin < TIED_LOW ? influence->held[slot_of(influence, pin)] : tied;
        moving |= (held & HELD_LOW) && (held & HELD_HIGH) ? SIGNAL(signal) : 0;
        fixed |= held & HELD_LOW ? 0 : SIGNAL(signal);
    }
    const bool every_case = __builtin_popcountll(moving) <= TRIED_INPUTS_MAX;
    const uint32_t cases = 1U << (every_case ? __builtin_popcountll(moving) : TRIED_INPUTS_MAX);
    uint64_t seed = 0;
    Signals causes = 0;
    Signals chosen = 0;
    for (uint32_t i = 0; i < cases; i++) {
        chosen = (every_case ? chosen - 1 : random_next(&seed)) & moving;
        const Outputs base = model->logic(fixed | chosen, cell->variant);
        for (Signals rest = model->inputs & ~causes; rest;) {
            const Signals flip = tied_with[signals_take(&rest)];
            const Outputs other = model->logic((fixed | chosen) ^ flip, cell->variant);
            causes |= ((base.driven ^ other.driven) | ((base.high ^ other.high) & base.driven)) & outputs ? flip : 0;
        }
    }
    return causes;
}

static Signals stateful_causes(const Influence *influence, const Cell *cell, Signals outputs) {
    const Model *model = cell->model;
    if (influence->circuit->parts[cell->part].hidden) {
        return model->inputs & ~model->outputs;
    }
    Signals selects = 0;
    for (uint32_t signal = 0; signal < cell->signal_count; signal++) {
        const uint32_t pin = pin_of(influence, cell, signal);
        const char *name = pin < TIED_LOW ? influence->circuit->pins[pin].name : "";
        selects |= strstr(name, "CS") || strstr(name, "CE") || strstr(name, "OE") ? SIGNAL(signal) : 0;
    }
    return selects && !(outputs & cell->ever_driven) ? selects : model->inputs | model->senses | ~model->outputs;
}

/* `followed` holds the outputs that have been worked back from already. */
static void follow_cell(Influence *influence, const Cell *cell, Signals *followed) {
    Signals outputs = 0;
    for (Signals rest = cell->model->outputs & ~*followed; rest;) {
        const uint32_t signal = signals_take(&rest);
        const uint32_t pin = pin_of(influence, cell, signal);
        if (pin < TIED_LOW && *copper_at(influence, pin) < influence->reached) {
            outputs |= SIGNAL(signal);
            reach_if(influence, &influence->to_pin[pin], signal_high(cell->ever_driven, signal));
        }
    }
    *followed |= outputs;
    if (!outputs) {
        return;
    }
    reach_if(influence, &influence->to_part[cell->part], (outputs & cell->ever_driven) != 0);
    for (Signals causes = (cell->model->logic ? logic_causes : stateful_causes)(influence, cell, outputs); causes;) {
        const uint32_t pin = pin_of(influence, cell, signals_take(&causes));
        if (pin < TIED_LOW) {
            mark(influence, pin);
        }
    }
}

/* Resistors, capacitors and their like matter whole if any end does. */
static void follow_passive(Influence *influence, uint32_t index) {
    const Part *part = &influence->circuit->parts[index];
    if (!part_kind_is_discrete(part->type->kind)) {
        return;
    }
    for (uint32_t pin = part->first_pin; pin < part->first_pin + part->pin_count; pin++) {
        reach_if(influence, &influence->to_part[index], *copper_at(influence, pin) < influence->reached);
    }
    for (uint32_t pin = part->first_pin; influence->to_part[index] != NONE && pin < part->first_pin + part->pin_count;
         pin++) {
        mark(influence, pin);
    }
}

/* Takes in what has happened under the present wiring, however brief that has been. */
static void catch_up(Influence *influence) {
    const Time wired_at = influence->wired_at;
    influence->wired_at = -MOMENT;
    influence_close(influence);
    influence->wired_at = wired_at;
}

static void stop(Influence *influence) {
    if (influence->sim) {
        influence->sim->influence = NULL;
        influence->sim = NULL;
    }
}

static size_t list_pins(const Influence *influence, const Cell *cell, Signals signals, uint32_t pins[SIGNALS_MAX]) {
    size_t count = 0;
    while (signals) {
        pins[count] = pin_of(influence, cell, signals_take(&signals));
        count += pins[count] < TIED_LOW;
    }
    return count;
}

/* The signals that cannot change an output: a register's other bits, and a memory's other data lines. */
static Signals other_lanes(const Influence *influence, const Cell *cell, Signals output) {
    const Model *model = cell->model;
    if (!model->lanes) {
        return influence->circuit->parts[cell->part].type->memory.words ? model->inputs & model->outputs : 0;
    }
    const int turn = __builtin_popcountll(model->outputs & (output - 1)) % __builtin_popcountll(model->lanes);
    return model->lanes & ~((model->lanes & ~(model->lanes - 1)) << turn);
}

/* Each output of a gate or a register has causes of its own. Those of another part with state differ only by whether
 * they were on. */
static void visit_cell(const Influence *influence, const Cell *cell,
                       void (*visit)(void *context, const Passage *passage), void *context) {
    uint32_t outputs[SIGNALS_MAX];
    uint32_t causes[SIGNALS_MAX];
    for (Signals rest = cell->model->outputs; rest;) {
        const Signals driven = rest & cell->ever_driven;
        const Signals group = cell->model->logic || cell->model->lanes ? rest & ~(rest - 1) : driven ? driven : rest;
        const Signals inputs = (cell->model->logic ? logic_causes : stateful_causes)(influence, cell, group) &
                               ~other_lanes(influence, cell, group);
        rest &= ~group;
        visit(context, &(Passage){cell->part, outputs, causes, list_pins(influence, cell, group, outputs),
                                  list_pins(influence, cell, inputs, causes),
                                  (group & (cell->ever_driven | cell->model->open)) != 0});
    }
}

void influence_passages(Influence *influence, void (*visit)(void *context, const Passage *passage), void *context) {
    const Sim *sim = influence->sim;
    catch_up(influence);
    for (uint32_t i = 0; i < sim->cell_count; i++) {
        if (influence->was_live[i]) {
            visit_cell(influence, &sim->cells[i], visit, context);
        }
    }
    for (uint32_t index = 0; index < sim->circuit->part_count; index++) {
        const Part *part = &sim->circuit->parts[index];
        uint32_t pins[SIGNALS_MAX];
        size_t count = 0;
        for (; count < part->pin_count && count < COUNT(pins); count++) {
            pins[count] = part->first_pin + (uint32_t)count;
        }
        if (part_kind_is_discrete(part->type->kind) && sim->sockets[index].present) {
            visit(context, &(Passage){index, pins, pins, count, count, true});
        }
    }
}

uint32_t influence_copper(const Influence *influence, Point point) {
    return influence->held[slot_of(influence, point)] & HELD_BY_RAIL ? NONE
                                                                     : root_of(influence, slot_of(influence, point));
}

bool influence_saw(const Influence *influence, Point point, bool high) {
    return influence->held[slot_of(influence, point)] & (high ? HELD_HIGH : HELD_LOW);
}

void influence_finish(Influence *influence, const Point *points, size_t count) {
    const Sim *sim = influence->sim;
    catch_up(influence);
    for (size_t i = 0; i < count; i++) {
        mark(influence, points[i]);
    }
    Signals *followed = mem_zeroed(sim->cell_count, sizeof *followed);
    while (influence->grew) {
        influence->grew = false;
        influence->reached++;
        for (uint32_t i = 0; i < sim->cell_count; i++) {
            if (influence->was_live[i]) {
                follow_cell(influence, &sim->cells[i], &followed[i]);
            }
        }
        for (uint32_t part = 0; part < sim->circuit->part_count; part++) {
            follow_passive(influence, part);
        }
    }
    free(followed);
    stop(influence);
}

static uint32_t nearer(uint32_t a, uint32_t b) {
    return a < b ? a : b;
}

static bool is_on_rail(const Influence *influence, Point point) {
    return influence->held[slot_of(influence, point)] & HELD_BY_RAIL;
}

/* Whatever happens to a rail may matter anywhere. */
static uint32_t copper_distance(const Influence *influence, Point point) {
    return is_on_rail(influence, point) ? nearer(*copper_at(influence, point), influence->reached)
                                        : *copper_at(influence, point);
}

uint32_t influence_distance(const Influence *influence, const Fault *fault) {
    const Circuit *circuit = influence->circuit;
    if (!fault_is_at_point(fault)) {
        return influence->to_part[fault->a];
    }
    if (fault->kind == FAULT_SWAP) {
        return nearer(copper_distance(influence, fault->a), copper_distance(influence, fault->b));
    }
    const bool drives =
        fault->kind == FAULT_INSIDE && fault->b != LEVEL_FLOATING && (circuit->pins[fault->a].roles & PIN_OUTPUT);
    if (fault->kind == FAULT_OPEN || fault->kind == FAULT_WEAK || (fault->kind == FAULT_INSIDE && !drives)) {
        const Pin *pin = &circuit->pins[fault->a];
        const bool connector = circuit->parts[pin->part].type->kind == PART_CONNECTOR;
        return nearer(influence->to_pin[fault->a], connector                   ? copper_distance(influence, fault->a)
                                                   : (pin->roles & PIN_SUPPLY) ? influence->to_part[pin->part]
                                                                               : NONE);
    }
    if (fault->kind != FAULT_BRIDGE) {
        return copper_distance(influence, fault->a);
    }
    /* A signal cannot move the rail that it is bridged to. */
    return is_on_rail(influence, fault->a) && is_on_rail(influence, fault->b)
               ? nearer(copper_distance(influence, fault->a), copper_distance(influence, fault->b))
               : nearer(*copper_at(influence, fault->a), *copper_at(influence, fault->b));
}

void influence_free(Influence *influence) {
    stop(influence);
    void *const blocks[] = {influence->spells,    influence->held,   influence->group,   influence->was_live,
                            influence->to_copper, influence->to_pin, influence->to_part, influence};
    for (size_t i = 0; i < COUNT(blocks); i++) {
        free(blocks[i]);
    }
}
