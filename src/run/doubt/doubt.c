#include "src/run/doubt/doubt.h"

#include "src/run/doubt/doubt_words.h"
#include "src/run/doubt/rewiring_search.h"

#include <stdio.h>
#include <stdlib.h>

struct Doubts {
    const Bench *unit;
    const Board *board;
    const Person *person;
    Setup setup;
    RewiringSearch *search;
    Point *stimulated; /* The inferred pins that have been driven since the power came on. */
    size_t stimulated_count;
};

Doubts *doubts_new(const Bench *unit, const Setup *setup, const Person *person) {
    Doubts *doubts = mem_zeroed(1, sizeof *doubts);
    *doubts = (Doubts){.unit = unit,
                       .board = bench_board(unit),
                       .person = person,
                       .setup = *setup,
                       .search = rewiring_search_new(unit, setup, person)};
    return doubts;
}

void doubts_free(Doubts *doubts) {
    if (doubts) {
        rewiring_search_free(doubts->search);
        free(doubts->stimulated);
        free(doubts);
    }
}

static void note_stimulated(Doubts *doubts, Point point) {
    for (size_t i = 0; i < doubts->stimulated_count; i++) {
        if (doubts->stimulated[i] == point) {
            return;
        }
    }
    if (circuit_point_inferred(doubts->board->circuit, point)) {
        *APPEND(doubts->stimulated, doubts->stimulated_count) = point;
    }
}

/* The pin that stands for a part whose reference is ours, until the owner has confirmed any of its pins; or NONE. */
static Point unidentified(const Doubts *doubts, uint32_t index) {
    const Part *part = &doubts->board->circuit->parts[index];
    for (uint32_t i = 0; i < part->pin_count; i++) {
        if (bench_trusts(doubts->unit, part->first_pin + i)) {
            return NONE;
        }
    }
    return part->ref_inferred && part->pin_count ? part->first_pin : NONE;
}

void doubts_follow(Doubts *doubts, const Request *request) {
    if (request->action == ACTION_RESTART) {
        free(doubts->stimulated);
        doubts->stimulated = NULL;
        doubts->stimulated_count = 0;
        if (request->forget_loads) {
            rewiring_search_forget(doubts->search);
        }
    } else if (request->action == ACTION_OPERATE) {
        const Point point = unidentified(doubts, request->part);
        if (point != NONE) {
            note_stimulated(doubts, point);
        }
    }
    const bool drives = (request->action == ACTION_DRIVE && request->drive != DRIVE_OFF) ||
                        (request->action == ACTION_GENERATE && request->hertz > 0) || request->action == ACTION_PLAY;
    for (uint32_t i = 0; drives && i < request->point_count; i++) {
        note_stimulated(doubts, request->points[i]);
    }
}

void doubts_forget_passes(Doubts *doubts) {
    rewiring_search_forget(doubts->search);
}

static void suspect(const Doubts *doubts, Doubt *doubt, DoubtKind kind, Point point) {
    if (point == NONE || bench_trusts(doubts->unit, point) || (doubt->kind != DOUBT_NONE && doubt->kind != kind)) {
        return;
    }
    doubt->kind = kind;
    if (doubt->pin_count < DOUBT_PINS_MAX) {
        doubt->pins[doubt->pin_count++] = circuit_point_pin(doubts->board->circuit, point);
    }
}

/* The unconfirmed pins that a probe, a lead or a hand was put on. */
static Doubt doubt_of_touching(const Doubts *doubts, const Statement *statement, const Setup *setup) {
    const Circuit *circuit = doubts->board->circuit;
    const Request *check = &statement->request;
    Doubt doubt = {.kind = DOUBT_NONE};
    for (uint32_t i = 0; i < check->point_count; i++) {
        const uint32_t pin = circuit_point_pin(circuit, check->points[i]);
        const bool in_set = statement->any_order &&
                            (i == 0 || check->quantity == QUANTITY_BITS || check->quantity == QUANTITY_RESISTANCE) &&
                            pin != NONE && unidentified(doubts, circuit->pins[pin].part) == NONE;
        suspect(doubts, &doubt, DOUBT_PIN, in_set ? NONE : check->points[i]);
    }
    if (check->quantity == QUANTITY_SHOWS) {
        suspect(doubts, &doubt, DOUBT_PIN, unidentified(doubts, check->part));
    }
    for (uint32_t i = 0; i < setup->wire_count; i++) {
        suspect(doubts, &doubt, DOUBT_STIMULUS, setup->wires[i].a);
        suspect(doubts, &doubt, DOUBT_STIMULUS, setup->wires[i].b);
    }
    for (uint32_t i = 0; i < setup->part_count; i++) {
        const uint32_t part = setup->parts[i].part;
        const bool moved = setup->parts[i].fitted != setup_is_fitted(&doubts->setup, circuit, part);
        suspect(doubts, &doubt, DOUBT_STIMULUS, moved ? unidentified(doubts, part) : NONE);
    }
    for (uint32_t i = 0; i < setup->turn_count; i++) {
        const Part *pot = &circuit->parts[setup->turns[i].part];
        for (uint32_t pin = pot->first_pin; pin < pot->first_pin + pot->pin_count; pin++) {
            suspect(doubts, &doubt, DOUBT_STIMULUS, circuit->pins[pin].net == NONE ? NONE : pin);
        }
    }
    for (size_t i = 0; check->quantity != QUANTITY_RESISTANCE && i < doubts->stimulated_count; i++) {
        suspect(doubts, &doubt, DOUBT_STIMULUS, doubts->stimulated[i]);
    }
    return doubt;
}

/* Whether wiring alone settles it, with no value, firmware or limit of ours. */
static bool is_logic_level(const Request *check) {
    return check->quantity == QUANTITY_LEVEL || check->quantity == QUANTITY_PULSING ||
           check->quantity == QUANTITY_BITS || check->quantity == QUANTITY_DECODE;
}

/* RAM that the memory map has holds data, however it is wired. */
static bool tests_mapped_ram(const Board *board, const Setup *setup, const Request *check) {
    uint32_t next = check->address;
    for (bool grew = check->quantity == QUANTITY_MEMORY; grew && next <= check->last_address;) {
        grew = false;
        for (size_t i = 0; i < board->region_count; i++) {
            const Region *region = &board->regions[i];
            if (region->kind == REGION_RAM && condition_holds(&region->when, setup->options) && region->first <= next &&
                next <= region->last) {
                next = region->last + 1;
                grew = true;
            }
        }
    }
    return check->quantity == QUANTITY_MEMORY && next > check->last_address;
}

static Doubt doubt_of_search(const SearchResult *found) {
    const Rewiring *rewiring = &found->rewiring;
    if (found->outcome == SEARCH_NONE) {
        return (Doubt){.kind = DOUBT_NONE};
    }
    if (rewiring->kind == REWIRING_VALUE) {
        return (Doubt){.kind = DOUBT_VALUE, .part = rewiring->a};
    }
    const bool exchanged = rewiring->kind == REWIRING_EXCHANGE;
    return (Doubt){.kind = exchanged && found->outcome == SEARCH_FOUND ? DOUBT_ORDER : DOUBT_WIRING,
                   .pins = {rewiring->a, rewiring->b},
                   .pin_count = exchanged ? 2 : 1,
                   .untried = found->outcome == SEARCH_UNFINISHED};
}

/* A level of our own design counts once the owner has confirmed the wiring that it comes from. */
static Doubt doubt_of_design(RewiringSearch *search, const Plan *plan, size_t move, const Reading *reading) {
    if (!is_logic_level(&plan->moves[move].request)) {
        return (Doubt){.kind = DOUBT_DESIGN};
    }
    SearchResult found = rewiring_search(search, plan, move, reading, SCOPE_NEAREST);
    if (found.confirmed_on_the_way) {
        found = rewiring_search(search, plan, move, reading, SCOPE_ANY);
        return doubt_of_search(&found);
    }
    Doubt doubt = doubt_of_search(&found);
    doubt.kind = DOUBT_DESIGN;
    return doubt;
}

static Doubt doubt_of_mismatch(RewiringSearch *search, const Plan *plan, size_t move, const Reading *reading) {
    const Limit *limit = &plan->moves[move].statement->limit;
    if (limit_is_our_design(limit)) {
        return doubt_of_design(search, plan, move, reading);
    }
    const SearchResult found =
        rewiring_search(search, plan, move, reading, limit->origin_declared ? SCOPE_ORDER : SCOPE_ANY);
    return doubt_of_search(&found);
}

/* Whether the expected value holds on every healthy board, with no need to look at the netlist. */
static bool is_certain(const Doubts *doubts, const Statement *statement, const Setup *setup) {
    const Limit *limit = &statement->limit;
    if (limit->origin_declared && (limit->origin == ORIGIN_MANUAL || limit->origin == ORIGIN_DESIGN)) {
        return limit->origin == ORIGIN_MANUAL;
    }
    return limit->however_wired || statement->request.quantity == QUANTITY_ANSWER ||
           tests_mapped_ram(doubts->board, setup, &statement->request);
}

static bool has_corrections(const Circuit *circuit) {
    for (uint32_t i = 0; i < circuit->pin_count; i++) {
        if (circuit->pins[i].owner == OWNER_CORRECTED) {
            return true;
        }
    }
    return false;
}

static Doubt doubt_of_failure(Doubts *doubts, const Plan *plan, size_t move, const Reading *reading) {
    if (!plan->running_setup) {
        return doubt_of_mismatch(doubts->search, plan, move, reading);
    }
    /* What is typed at the bench prompt is a plan of its own, in the middle of the sequence's. */
    RewiringSearch *search = rewiring_search_new(doubts->unit, &doubts->setup, doubts->person);
    const Doubt doubt = doubt_of_mismatch(search, plan, move, reading);
    rewiring_search_free(search);
    return doubt;
}

void doubts_weigh(Doubts *doubts, const Plan *plan, size_t move, const Setup *setup, CheckResult *check) {
    const Statement *statement = check->statement;
    const bool certain = is_certain(doubts, statement, setup);
    const bool failed = check->board.verdict == VERDICT_FAIL;
    /* The model has the owner's corrections, so a figure that rests on ours may no longer hold even there. */
    if (check->model.verdict == VERDICT_FAIL && !certain && has_corrections(doubts->board->circuit)) {
        check->doubt.kind = DOUBT_DESIGN;
        check->verdict = check->board.verdict == VERDICT_INCOMPLETE ? VERDICT_INCOMPLETE : VERDICT_INCONCLUSIVE;
        check->board.verdict = failed ? VERDICT_INCONCLUSIVE : check->board.verdict;
        snprintf(check->remark, sizeof check->remark,
                 "with your wiring the healthy model misses this figure too, so compare the board with the model");
        return;
    }
    if (statement->limit.kind == LIMIT_NONE || bench_is_confirmed(doubts->unit, NONE)) {
        return;
    }
    check->doubt = doubt_of_touching(doubts, statement, setup);
    if (check->doubt.kind == DOUBT_NONE && failed && !certain) {
        check->doubt = doubt_of_failure(doubts, plan, move, &check->board.reading);
    } else if (check->doubt.kind == DOUBT_NONE && limit_is_our_design(&statement->limit)) {
        check->doubt.kind = DOUBT_DESIGN;
    } else if (check->doubt.kind == DOUBT_NONE && check->board.verdict == VERDICT_PASS && !plan->running_setup) {
        rewiring_search_note_pass(doubts->search, plan, move);
    }
    if (check->doubt.kind != DOUBT_NONE && failed) {
        check->board.verdict = VERDICT_INCONCLUSIVE;
        check->verdict = check->model.verdict == VERDICT_FAIL ? VERDICT_FAIL : VERDICT_INCONCLUSIVE;
        doubt_words(doubts->board, &check->doubt, check->remark, sizeof check->remark);
    }
}
