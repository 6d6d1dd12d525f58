/* A Sim's life: its block of memory, snapshots, and what hands and leads do to it. */
#include "emu/circuit/catalog.h"
#include "emu/kernel/kernel.h"

#include <endian.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static const uint64_t POWER_UP_SEED = 0x7768;

static size_t aligned(size_t size) {
    return (size + 15) & ~(size_t)15;
}

static void *carve(uint8_t *block, size_t *used, size_t count, size_t size) {
    void *start = block ? block + *used : NULL;
    *used += aligned(count * size);
    return start;
}

/* Points the arrays into `block`, and gives the size that it needs. */
static size_t lay_out(Sim *sim, uint8_t *block) {
    const size_t nodes = (size_t)sim->slot_count + 1;
    size_t used = 0;
    sim->header = carve(block, &used, 1, sizeof *sim->header);
    sim->cells = carve(block, &used, sim->cell_count, sizeof *sim->cells);
    sim->ports = carve(block, &used, sim->port_count, sizeof *sim->ports);
    sim->nodes = carve(block, &used, nodes, sizeof *sim->nodes);
    sim->taps = carve(block, &used, sim->tap_count, sizeof *sim->taps);
    sim->queue = carve(block, &used, 1, queue_size(sim->event_capacity));
    sim->rows = carve(block, &used, sim->row_count, sizeof *sim->rows);
    sim->states = carve(block, &used, sim->states_size, 1);
    sim->memory = carve(block, &used, sim->memory_size, 1);
    sim->sockets = carve(block, &used, sim->circuit->part_count, sizeof *sim->sockets);
    sim->facts = carve(block, &used, nodes, sizeof *sim->facts);
    sim->node_of = carve(block, &used, nodes, sizeof *sim->node_of);
    sim->next_net = carve(block, &used, sim->circuit->net_count, sizeof *sim->next_net);
    sim->cell_types = carve(block, &used, sim->cell_count, sizeof(void *));
    return used;
}

static void place_cell(Sim *sim, Cell cell, const uint32_t *pins, uint32_t row) {
    const Part *part = &sim->circuit->parts[cell.part];
    for (uint32_t i = 0; i < cell.signal_count; i++) {
        const uint32_t absent = pins[i] == TIED_LOW ? TIED_LOW : TIED_HIGH;
        Port *port = &sim->ports[cell.first_port + i];
        port->low = signal_high(cell.model->weak, i) ? DRIVER_WEAK_LOW : DRIVER_LOW;
        port->pin = pins[i] < part->pin_count ? part->first_pin + pins[i] : absent;
        cell.sole_port = cell.outputs == SIGNAL(i) ? kernel_ref(sim->header, port) : cell.sole_port;
    }
    cell.table = row == NONE ? 0 : kernel_ref(sim->header, sim->rows + row);
    sim->cells[sim->cell_count] = cell;
}

/* Counts the cells of one type in one socket; once there is a block, it fills them in too. */
static void add_cells(Sim *sim, uint32_t index, const PartType *type, TruthTables *tables) {
    for (const Unit *unit = type->units; unit < type->units + PART_UNITS_MAX && unit->model; unit++) {
        uint32_t pins[SIGNALS_MAX];
        const uint32_t count = unit_pins(type, unit, pins);
        Cell cell = {.delay = NS(unit->delay_ns),
                     .variant = unit->variant,
                     .first_port = sim->port_count,
                     .outputs = unit->model->outputs,
                     .open = unit->model->open,
                     .model = unit->model,
                     .timer_at = TIME_NEVER,
                     .state_offset = (uint32_t)sim->states_size,
                     .part = index,
                     .signal_count = (uint8_t)count};
        const uint32_t row = truth_table(tables, &cell, sim->rows);
        if (sim->header) {
            sim->cell_types[sim->cell_count] = type;
            place_cell(sim, cell, pins, row);
        }
        sim->cell_count++;
        sim->port_count += count;
        sim->tap_count +=
            (uint32_t)(__builtin_popcountll(unit->model->inputs) + __builtin_popcountll(unit->model->senses));
        sim->states_size += aligned(unit->model->state_size);
    }
}

static void add_sockets(Sim *sim, const Fault *faults, size_t fault_count) {
    TruthTables tables = {0};
    sim->cell_count = sim->port_count = sim->tap_count = 0;
    sim->states_size = sim->memory_size = 0;
    for (uint32_t part = 0; part < sim->circuit->part_count; part++) {
        const PartType *type = sim->circuit->parts[part].type;
        Socket socket = {.first_cell = sim->cell_count,
                         .memory_offset = (uint32_t)sim->memory_size,
                         .memory_size = type->memory.words};
        add_cells(sim, part, type, &tables);
        for (size_t i = 0; i < fault_count; i++) {
            if (faults[i].kind == FAULT_WRONG && faults[i].a == part && faults[i].type != type) {
                add_cells(sim, part, faults[i].type, &tables);
                const uint32_t words = faults[i].type->memory.words;
                socket.memory_size = words > socket.memory_size ? words : socket.memory_size;
            }
        }
        socket.cell_count = sim->cell_count - socket.first_cell;
        sim->memory_size += socket.memory_size;
        if (sim->header) {
            sim->sockets[part] = socket;
        }
    }
    sim->row_count = tables.row_count;
    free(tables.kinds);
}

Sim *sim_new(const Circuit *circuit, const Setup *setup, const Fault *faults, size_t fault_count) {
    Sim *sim = mem_zeroed(1, sizeof *sim);
    fault_count = fault_count < SIM_FAULTS_MAX ? fault_count : SIM_FAULTS_MAX;
    sim->circuit = circuit;
    sim->slot_count = circuit->net_count + circuit->pin_count;
    add_sockets(sim, faults, fault_count);
    sim->event_capacity = sim->port_count + sim->cell_count + 64;
    sim->block_size = lay_out(sim, NULL);
    lay_out(sim, mem_zeroed(sim->block_size, 1));
    add_sockets(sim, faults, fault_count);
    memset(sim->memory, 0xFF, sim->memory_size);
    if (setup) {
        sim->header->setup = *setup;
    } else {
        setup_init(&sim->header->setup, circuit);
    }
    sim_set_faults(sim, faults, fault_count);
    sim_power_up(sim);
    return sim;
}

void sim_free(Sim *sim) {
    if (sim) {
        free(sim->recorded);
        free(sim->header);
        free(sim);
    }
}

const Circuit *sim_circuit(const Sim *sim) {
    return sim->circuit;
}

Sim *sim_clone(const Sim *sim) {
    Sim *copy = mem_copy(sim, sizeof *sim);
    lay_out(copy, mem_copy(sim->header, sim->block_size));
    copy->observer = copy->recorder = NULL;
    copy->tracer = NULL;
    copy->recorded = NULL;
    copy->influence = NULL;
    return copy;
}

void sim_copy(Sim *to, const Sim *from) {
    if (to->block_size != from->block_size) {
        abort();
    }
    memcpy(to->header, from->header, to->block_size);
    kernel_mark_watches(to);
}

static void fill_with_noise(Sim *sim, uint32_t part) {
    const PartType *type = sim->circuit->parts[part].type;
    uint8_t *words = sim->memory + sim->sockets[part].memory_offset;
    uint64_t seed = POWER_UP_SEED + ((uint64_t)part << 32);
    const uint64_t inverted = sim->header->other_noise ? UINT64_MAX : 0;
    const uint64_t mask = (SIGNALS(0, type->memory.bits) & UINT8_MAX) * (UINT64_MAX / UINT8_MAX);
    const uint32_t count = type->memory.rom ? 0 : type->memory.words;
    for (uint32_t i = 0; i < count; i += sizeof mask) {
        const uint64_t noise = htole64((random_next(&seed) ^ inverted) & mask);
        if (count - i >= sizeof noise) {
            memcpy(words + i, &noise, sizeof noise);
        } else {
            memcpy(words + i, &noise, count - i);
        }
    }
}

void sim_power_up(Sim *sim) {
    Header *header = sim->header;
    header->seed = POWER_UP_SEED;
    header->lead_count = 0;
    queue_clear(sim->queue, sim->event_capacity);
    header->bus = NONE;
    header->paused = false;
    memset(header->generators, 0, sizeof header->generators);
    for (Cell *cell = sim->cells; cell < sim->cells + sim->cell_count; cell++) {
        cell->live = false;
        cell->timer_at = TIME_NEVER;
        kernel_forget(sim, cell);
    }
    for (uint32_t part = 0; part < sim->circuit->part_count; part++) {
        fill_with_noise(sim, part);
    }
    kernel_flicker(sim);
    kernel_rewire(sim);
}

void sim_invert_noise(Sim *sim, bool inverted) {
    sim->header->other_noise = inverted;
}

Time sim_now(const Sim *sim) {
    return sim->header->now;
}

void sim_stop(Sim *sim) {
    sim->header->stop = true;
}

uint64_t sim_events(const Sim *sim) {
    return sim->header->events;
}

Point sim_loop_point(const Sim *sim) {
    if (sim->header->loop_cell == NO_CELL) {
        return NONE;
    }
    const Cell *cell = kernel_at(sim->header, sim->header->loop_cell);
    for (Signals outputs = cell->model->outputs; outputs;) {
        const uint32_t pin = sim->ports[cell->first_port + signals_take(&outputs)].pin;
        if (pin < TIED_LOW) {
            return pin;
        }
    }
    return sim->circuit->parts[cell->part].first_pin;
}

const Setup *sim_setup(const Sim *sim) {
    return &sim->header->setup;
}

void sim_arrange(Sim *sim, const Setup *setup) {
    Header *header = sim->header;
    header->setup = *setup;
    if (header->bus != NONE && setup_bus(setup, sim->circuit) != &sim->circuit->buses[header->bus]) {
        header->bus = NONE;
    }
    kernel_rewire(sim);
}

void sim_rewind(Sim *sim) {
    sim->header->now = sim->recorder || sim->tracer ? sim->header->now : 0;
}

/* The live cell that knows `word`, which is then spelt as its model spells it. */
static Cell *cell_with_word(const Sim *sim, uint32_t part, const char *word, bool action, char spelt[WORD_MAX]) {
    const Socket *socket = &sim->sockets[part];
    for (Cell *cell = sim->cells + socket->first_cell; cell < sim->cells + socket->first_cell + socket->cell_count;
         cell++) {
        const char *list = action ? cell->model->actions : cell->model->readouts;
        while (cell->live && words_next(&list, spelt)) {
            if (words_find(spelt, word) != NONE) {
                return cell;
            }
        }
    }
    return NULL;
}

bool sim_operate(Sim *sim, uint32_t part, const Operation *operation, Problem *problem) {
    char action[WORD_MAX];
    Cell *cell = cell_with_word(sim, part, operation->action, true, action);
    if (!cell) {
        return problem_set(problem, "%s is not fitted, has no power, or has no action \"%s\"",
                           sim->circuit->parts[part].ref, operation->action);
    }
    Operation spelt = *operation;
    spelt.action = action;
    spelt.text = spelt.text ? spelt.text : "";
    return cell->model->operate(sim, cell, sim_cell_state(sim, cell), &spelt, problem);
}

bool sim_show(const Sim *sim, uint32_t part, const char *what, Readout *readout) {
    char spelt[WORD_MAX];
    const Cell *cell = cell_with_word(sim, part, what, false, spelt);
    memset(readout, 0, sizeof *readout);
    if (cell) {
        cell->model->show(sim, cell, sim->states + cell->state_offset, spelt, readout);
    }
    return cell != NULL;
}

bool sim_picture(const Sim *sim, uint32_t part, Picture *picture) {
    const Socket *socket = &sim->sockets[part];
    for (uint32_t i = socket->first_cell; i < socket->first_cell + socket->cell_count; i++) {
        if (sim->cells[i].live && sim->cells[i].model->picture) {
            *picture = (Picture){0};
            sim->cells[i].model->picture(sim->states + sim->cells[i].state_offset, picture);
            return true;
        }
    }
    return false;
}

bool sim_drive(Sim *sim, Point point, Drive drive) {
    Header *header = sim->header;
    struct Lead *lead = header->leads;
    while (lead < header->leads + header->lead_count && lead->point != point) {
        lead++;
    }
    if (lead == header->leads + header->lead_count) {
        if (drive == DRIVE_OFF || header->lead_count == SIM_DRIVES_MAX) {
            return drive == DRIVE_OFF;
        }
        header->leads[header->lead_count++] = (struct Lead){point, DRIVE_OFF};
    }
    const uint64_t change = lead_weight(drive) - lead_weight(lead->drive);
    lead->drive = drive;
    if (drive == DRIVE_OFF) {
        *lead = header->leads[--header->lead_count];
    }
    kernel_redrive(sim, kernel_node(sim, point), change);
    return true;
}

bool sim_generate(Sim *sim, Point point, double hertz) {
    struct Generator *chosen = NULL;
    for (struct Generator *generator = sim->header->generators + CIRCUIT_GENERATORS;
         generator-- > sim->header->generators;) {
        if (generator->hertz > 0 && generator->point == point) {
            chosen = generator;
            break;
        }
        chosen = generator->hertz > 0 ? chosen : generator;
    }
    if (chosen && chosen->hertz != hertz) {
        *chosen = (struct Generator){point, hertz};
        kernel_rewire(sim);
    }
    return chosen || hertz <= 0;
}

void sim_release_all(Sim *sim) {
    while (sim->header->lead_count) {
        sim_drive(sim, sim->header->leads[0].point, DRIVE_OFF);
    }
    for (uint32_t i = 0; i < CIRCUIT_GENERATORS; i++) {
        sim_generate(sim, sim->header->generators[i].point, 0);
    }
}

uint8_t *sim_memory(Sim *sim, uint32_t part) {
    return sim->sockets[part].memory_size ? sim->memory + sim->sockets[part].memory_offset : NULL;
}

void sim_refresh(Sim *sim) {
    for (Cell *cell = sim->cells; cell < sim->cells + sim->cell_count; cell++) {
        if (cell->live && sim->sockets[cell->part].memory_size) {
            kernel_wake(sim, cell);
        }
    }
}

Cell *sim_cell(Sim *sim, uint32_t part, const Model *model) {
    const Socket *socket = &sim->sockets[part];
    for (uint32_t i = socket->first_cell; i < socket->first_cell + socket->cell_count; i++) {
        if (sim->cells[i].live && sim->cells[i].model == model) {
            return &sim->cells[i];
        }
    }
    return NULL;
}

void *sim_cell_state(Sim *sim, const Cell *cell) {
    return sim->states + cell->state_offset;
}
