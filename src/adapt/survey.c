/* The statements that apply with the user's options, and what the pin of each check depends on. */
#include "emu/board/firm_outputs.h"
#include "probes/common/safety.h"
#include "src/adapt/job.h"
#include "src/run/plan.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

enum { FAN_MAX = 64 };
#define FIRM_IS_KNOWN SIGNAL(63)

const char *job_printf(const Job *job, const char *format, ...) {
    Problem words;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(words.text, sizeof words.text, format, arguments);
    va_end(arguments);
    return pool_string(job->pool, words.text);
}

bool statement_is_for_hands(const Statement *statement) {
    const StatementKind kind = statement->kind;
    return kind == STATEMENT_SET || kind == STATEMENT_FIT || kind == STATEMENT_LINK || kind == STATEMENT_TURN ||
           kind == STATEMENT_AID || kind == STATEMENT_SETUP;
}

bool request_takes_bus(const Request *request) {
    return safety_uses_bus(request) || request->action == ACTION_FREERUN;
}

bool survey_is_firm(const Job *job, const Setup *setup, Point point) {
    const Circuit *circuit = job->circuit;
    const uint32_t net = circuit_point_net(circuit, point);
    for (uint32_t pin = 0; pin < circuit->pin_count; pin++) {
        const uint32_t index = circuit->pins[pin].part;
        const Part *part = &circuit->parts[index];
        if ((pin != point && (net == NONE || circuit->pins[pin].net != net)) ||
            !(circuit->pins[pin].roles & PIN_OUTPUT) || part->hidden || !setup_is_fitted(setup, circuit, index)) {
            continue;
        }
        job->firm[index] = job->firm[index] ? job->firm[index] : firm_outputs(part->type) | FIRM_IS_KNOWN;
        if (part_kind_is_chip(part->type->kind) && signal_high(job->firm[index], (pin - part->first_pin) % 64)) {
            return true;
        }
    }
    return false;
}

static bool is_among(const Sim *sim, Point point, const Point *points, size_t count) {
    for (size_t i = 0; i < count; i++) {
        if (points[i] != NONE && sim_joined(sim, point, points[i])) {
            return true;
        }
    }
    return false;
}

/* 0 unless the point is one of the bus's own. */
static uint8_t reach_on_bus(const Sim *sim, const Bus *bus, Point point) {
    const Point cycle[] = {bus->rw, bus->vma, bus->select_count ? bus->selects[0].point : NONE,
                           bus->select_count > 1 ? bus->selects[1].point : NONE};
    if (is_among(sim, point, bus->data, COUNT(bus->data))) {
        return REACHES_BUS | REACHES_DATA | FOLLOWS_BUS;
    }
    if (is_among(sim, point, bus->address, bus->address_count) || is_among(sim, point, cycle, COUNT(cycle))) {
        return REACHES_BUS | FOLLOWS_BUS;
    }
    return is_among(sim, point, (const Point[]){bus->e, bus->e_inverted, bus->q}, 3) ? REACHES_BUS : 0;
}

static bool has_registers(const Circuit *circuit, const Part *part) {
    for (uint32_t pin = part->first_pin; pin < part->first_pin + part->pin_count; pin++) {
        if ((circuit->pins[pin].roles & PIN_INPUT) && (circuit->pins[pin].roles & PIN_OUTPUT)) {
            return part->type->kind == PART_CHIP;
        }
    }
    return false;
}

/* With `through_state` the search also goes on behind flip-flops and registers. */
static uint8_t reach_behind(const Sim *sim, const Bus *bus, const Request *check, bool through_state) {
    const Circuit *circuit = sim_circuit(sim);
    bool *seen = mem_zeroed(circuit->pin_count, sizeof *seen);
    Point *waiting = mem_zeroed(circuit->pin_count + REQUEST_POINTS_MAX, sizeof *waiting);
    size_t count = 0;
    uint8_t reach = 0;
    for (; count < check->point_count; count++) {
        waiting[count] = check->points[count];
    }
    while (count > 0) {
        const Point point = waiting[--count];
        const uint8_t on_bus = reach_on_bus(sim, bus, point);
        uint32_t outputs[FAN_MAX];
        reach |= on_bus;
        for (size_t i = on_bus || sim_class(sim, point) == CLASS_RAIL ? 0
                                                                      : sim_outputs_on(sim, point, outputs, FAN_MAX);
             i-- > 0;) {
            const Part *part = &circuit->parts[circuit->pins[outputs[i]].part];
            const bool gate = sim_is_combinational(sim, outputs[i]) || !part_kind_is_chip(part->type->kind);
            uint32_t inputs[FAN_MAX];
            reach |= part->type->kind == PART_CPU            ? REACHES_BUS | FOLLOWS_BUS
                     : !gate && has_registers(circuit, part) ? REACHES_BUS | REACHES_DATA
                                                             : 0;
            const bool goes_on = part->type->kind != PART_CPU && (gate || through_state);
            for (size_t j = goes_on ? sim_inputs_behind(sim, outputs[i], inputs, FAN_MAX) : 0; j-- > 0;) {
                waiting[count] = inputs[j];
                count += !seen[inputs[j]];
                seen[inputs[j]] = true;
            }
        }
    }
    free(waiting);
    free(seen);
    return reach;
}

static uint8_t reach_of(const Sim *sim, const Request *check) {
    const Bus *bus = setup_bus(sim_setup(sim), sim_circuit(sim));
    switch (check->quantity) {
    case QUANTITY_RESISTANCE: return 0;
    case QUANTITY_ANSWER: return REACHES_DATA;
    case QUANTITY_CONSOLE:
    case QUANTITY_SHOWS: return REACHES_BUS | REACHES_DATA;
    default: break;
    }
    if (!bus || !check->point_count) {
        return 0;
    }
    return (uint8_t)((reach_behind(sim, bus, check, true) & ~FOLLOWS_BUS) |
                     (reach_behind(sim, bus, check, false) & FOLLOWS_BUS));
}

static void list_statements(Job *job, Setup *setup, const Statement *statements, size_t count, size_t step) {
    for (const Statement *statement = statements; statement && statement < statements + count; statement++) {
        if (!condition_holds(&statement->when, setup->options)) {
            continue;
        }
        *APPEND(job->written, job->written_count) = (Written){.statement = statement, .step = step};
        if (statement_is_for_hands(statement)) {
            plan_move_hands(setup, statement);
        }
        job->lacks_bus |= request_takes_bus(&statement->request) &&
                          bench_doer(job->session->unit, &statement->request, setup) == DOER_NOBODY;
    }
}

static void find_reaches(Job *job) {
    Setup setup = job->session->setup;
    Sim *sim = sim_new(job->circuit, &setup, NULL, 0);
    bool moved = false;
    for (Written *written = job->written; written < job->written + job->written_count; written++) {
        if (statement_is_for_hands(written->statement)) {
            moved = plan_move_hands(&setup, written->statement) || moved;
        } else if (statement_is_check(written->statement)) {
            if (moved) {
                sim_arrange(sim, &setup);
            }
            moved = false;
            written->reach = reach_of(sim, &written->statement->request);
        }
    }
    sim_free(sim);
}

void survey_sequence(Job *job) {
    const Sequence *sequence = job->sequence;
    Setup setup = job->session->setup;
    job->runs = mem_zeroed(sequence->step_count + 1, sizeof *job->runs);
    if (!condition_holds(&sequence->needs, setup.options)) {
        return;
    }
    list_statements(job, &setup, sequence->opening, sequence->opening_count, OPENING);
    for (size_t i = 0; i < sequence->step_count; i++) {
        const Step *step = &sequence->steps[i];
        job->runs[i] = condition_holds(&step->needs, setup.options);
        list_statements(job, &setup, step->statements, job->runs[i] ? step->statement_count : 0, i);
    }
    if (job->lacks_bus) {
        find_reaches(job);
    }
}
