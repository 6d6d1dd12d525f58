#include "src/run/check.h"

#include <stdio.h>
#include <string.h>

static bool place_is_inferred(const Circuit *circuit, const Part *chip) {
    for (uint32_t pin = chip->first_pin; pin < chip->first_pin + chip->pin_count; pin++) {
        const Pin *own = &circuit->pins[pin];
        /* The order of its address lines does not change which chip holds a bit. */
        if (own->inferred && own->owner == OWNER_SILENT && own->name[0] != 'A' && !(own->roles & PIN_SUPPLY)) {
            return true;
        }
    }
    return false;
}

static void name_memory_chips(CheckResult *check, const Reading *reading, const Sim *model) {
    const Circuit *circuit = sim_circuit(model);
    Placer *placer = placer_of(model);
    BitPlace bits[8];
    placer_find(placer, reading->address, bits);
    placer_free(placer);
    Problem chips = {0};
    uint32_t named = NONE;
    bool inferred = false;
    for (uint32_t bit = 0; bit < 8; bit++) {
        if (signal_high(reading->bits, bit) && bits[bit].part != NONE && bits[bit].part != named) {
            const Part *chip = &circuit->parts[bits[bit].part];
            problem_set(&chips, "%s%s%s", chips.text, named == NONE ? "" : ", ", chip->ref);
            inferred |= place_is_inferred(circuit, chip);
            named = bits[bit].part;
        }
    }
    if (named == NONE) {
        snprintf(check->remark, sizeof check->remark, "no memory chip answers at $%04X", reading->address);
    } else {
        snprintf(
            check->remark, sizeof check->remark, "$%04X reads back wrong, in the bits held by %s%s", reading->address,
            chips.text,
            inferred
                ? " (which chip holds them is inferred: exchange it with a neighbour, and see that the fault moves)"
                : "");
    }
}

static void judge_column(const Statement *statement, Column *column) {
    if (column->present) {
        column->verdict = judge(statement, &column->reading);
        reading_show(&statement->request, &column->reading, column->shown);
    }
}

static void explain(CheckResult *check, const Sim *model) {
    const Column *worse = verdict_outweighs(check->model.verdict, check->board.verdict) ? &check->model : &check->board;
    const Reading *reading = &worse->reading;
    if (worse->verdict == VERDICT_INCONCLUSIVE && !reading->why[0]) {
        snprintf(check->remark, sizeof check->remark, "too near the limit for this instrument to tell");
    } else if (reading->why[0]) {
        snprintf(check->remark, sizeof check->remark, "%s", reading->why);
    } else if (worse->verdict == VERDICT_FAIL && check->statement->request.quantity == QUANTITY_MEMORY) {
        name_memory_chips(check, reading, model);
    } else if (check->model.verdict == VERDICT_FAIL && check->board.present) {
        snprintf(check->remark, sizeof check->remark,
                 "the healthy model misses this figure, so look at the options, the board file or the sequence");
    }
}

void check_conclude(CheckResult *check, const Sim *model) {
    const Circuit *circuit = sim_circuit(model);
    const Request *request = &check->statement->request;
    for (uint32_t i = 0; i < request->point_count; i++) {
        check->inferred |= circuit_point_inferred(circuit, request->points[i]);
    }
    judge_column(check->statement, &check->model);
    judge_column(check->statement, &check->board);
    check->remark[0] = '\0';
    explain(check, model);
    check->verdict = verdict_worse(check->board.verdict, check->model.verdict);
    /* The model's pass says nothing of a board that was not measured. */
    if (check->board.verdict == VERDICT_SKIPPED && check->verdict == VERDICT_PASS) {
        check->verdict = VERDICT_SKIPPED;
    }
    const Partial *partial = &check->statement->partial;
    if (partial->of && check->verdict == VERDICT_PASS) {
        check->verdict = VERDICT_PARTIAL;
        snprintf(check->remark, sizeof check->remark, "%s would complete the check: %s", partial->needs, partial->of);
    }
}
