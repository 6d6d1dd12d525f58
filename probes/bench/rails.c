/* Shorted supply rails. Once the ohmmeter has shown one, nothing asks for power until it has passed twice in a row,
 * or the owner waives it in words. */
#include <math.h>
#include <stdio.h>

#include "probes/bench/stages.h"
#include "probes/operator/operator.h"

/* For a reading that has no such limit of its own. At 5 V it would be half an ampere before any chip draws a thing. */
#define SHORT_OHMS 10.0
/* A probe that has missed its pin reads open too. */
enum { PASSES_TO_CLEAR = 2 };
#define WAIVER "ignore the short"

/* A supply that the board file does not call a rail is still known by the supply pins on it. */
static bool is_on_supply(const Sim *model, Point point) {
    const Circuit *circuit = sim_circuit(model);
    bool found = sim_class(model, point) == CLASS_RAIL;
    for (uint32_t pin = 0; pin < circuit->pin_count && !found; pin++) {
        found =
            (circuit->pins[pin].roles & PIN_SUPPLY) && circuit->pins[pin].net != NONE && sim_joined(model, pin, point);
    }
    return found;
}

static double least_ohms(const Request *request) {
    const RequestLimit *limit = &request->limit;
    const bool has_no_top = limit->fails && !limit->fails(limit->context, &(Reading){.value = INFINITY});
    return has_no_top && isfinite(limit->low) && limit->low > 0 ? limit->low : SHORT_OHMS;
}

static size_t find_short(const Bench *bench, const Sim *model, const Point ends[2]) {
    for (size_t i = 0; i < bench->short_count; i++) {
        const Point *old = bench->shorts[i].ends;
        if (bench->shorts[i].passes >= PASSES_TO_CLEAR) {
            continue;
        }
        if ((sim_joined(model, old[0], ends[0]) && sim_joined(model, old[1], ends[1])) ||
            (sim_joined(model, old[0], ends[1]) && sim_joined(model, old[1], ends[0]))) {
            return i;
        }
    }
    return SIZE_MAX;
}

static bool passes(const Reading *reading, double least) {
    return reading->value - reading->uncertainty >= least;
}

/* A pin that may not be on the rail at all is measured again by the rail's own name. */
static Point sure_end(const Bench *bench, Point point) {
    const uint32_t net = circuit_point_net(bench->board->circuit, point);
    return bench_trusts(bench, point) || net == NONE ? point : point_of_net(net);
}

void bench_note_ohms(Bench *bench, const Request *request, const Sim *model, const Reading *reading) {
    const Point *ends = request->points;
    const double least = least_ohms(request);
    if (reading->status != READ_OK || !is_on_supply(model, ends[0]) || !is_on_supply(model, ends[1]) ||
        sim_ohms(model, ends[0], ends[1]) < least) {
        return;
    }
    const size_t old = find_short(bench, model, ends);
    if (old == SIZE_MAX && !passes(reading, least)) {
        *APPEND(bench->shorts, bench->short_count) =
            (Short){{sure_end(bench, ends[0]), sure_end(bench, ends[1])}, reading->value, least, 0, false};
    } else if (old != SIZE_MAX && bench_trusts(bench, ends[0]) && bench_trusts(bench, ends[1])) {
        Short *found = &bench->shorts[old];
        found->passes = passes(reading, fmax(least, found->least)) ? found->passes + 1 : 0;
        found->seen_again |= found->passes == 0;
    }
}

static void describe(const Bench *bench, const Short *found, Problem *words) {
    const Circuit *circuit = bench->board->circuit;
    const char *names[2];
    for (size_t i = 0; i < COUNT(names); i++) {
        const uint32_t net = circuit_point_net(circuit, found->ends[i]);
        names[i] = net == NONE ? circuit_point_label(circuit, found->ends[i]) : circuit->nets[net].name;
    }
    problem_set(words, "%s to %s read %.3g ohm, so the board stays off", names[0], names[1], found->ohms);
}

int bench_amend_ohms(Bench *bench, const Request *request, const Sim *model, const Reading *before,
                     const Reading *after) {
    const size_t old = find_short(bench, model, request->points);
    if (old != SIZE_MAX) {
        Short *found = &bench->shorts[old];
        const bool withdrawn = before->status == READ_OK && before->value == found->ohms && !found->seen_again &&
                               after->status == READ_OK && passes(after, found->least);
        found->passes = withdrawn ? PASSES_TO_CLEAR : passes(after, found->least) ? found->passes : 0;
        return -withdrawn;
    }
    const size_t count = bench->short_count;
    bench_note_ohms(bench, request, model, after);
    if (bench->short_count == count) {
        return 0;
    }
    if (!bench->power_off || bench->power_unsure) {
        Problem why;
        describe(bench, &bench->shorts[count], &why);
        Prompt prompt = prompt_begin(bench->board, bench->person);
        prompt_note(&prompt, "%s.", why.text);
        prompt_power(&prompt, false);
        bench->power_off |= prompt_ask(&prompt);
    }
    return 1;
}

/* Whether it now passes, or is waived or withdrawn. */
static bool measure_again(Bench *bench, size_t index) {
    Short *found = &bench->shorts[index];
    const size_t slot = bench_operator(bench);
    if (slot == NO_SLOT) {
        return false;
    }
    Problem note;
    describe(bench, found, &note);
    problem_set(&note, "%s. %s; or, to risk the board, answer \"" WAIVER "\"", note.text,
                found->passes ? "Measure once more, since a probe that misses reads open too"
                              : "Mend the short and measure again");
    char expected[48];
    snprintf(expected, sizeof expected, "above %.4g ohm", found->least);
    operator_advise(bench->slots[slot].instrument.probe, &(OperatorAdvice){.note = note.text, .waiver = WAIVER});
    const Request request = {.action = ACTION_MEASURE,
                             .quantity = QUANTITY_RESISTANCE,
                             .points = {found->ends[0], found->ends[1]},
                             .point_count = 2,
                             .limit_text = expected};
    Reading reading;
    perform_on(bench, slot, &request, &reading);
    found = &bench->shorts[index]; /* An answer that was taken back meanwhile may have changed the list. */
    if (found->passes >= PASSES_TO_CLEAR) {
        return true;
    }
    if (reading.status == READ_OK && !passes(&reading, found->least)) {
        found->seen_again = true;
        found->ohms = reading.value;
        found->passes = 0;
        return false;
    }
    found->passes = reading.status == READ_NEEDLESS ? PASSES_TO_CLEAR : found->passes + (reading.status == READ_OK);
    return reading.status == READ_OK || reading.status == READ_NEEDLESS;
}

static void forget_cleared(Bench *bench) {
    for (size_t i = bench->short_count; i-- > 0;) {
        if (bench->shorts[i].passes >= PASSES_TO_CLEAR) {
            bench->shorts[i] = bench->shorts[--bench->short_count];
        }
    }
}

bool bench_may_have_power(Bench *bench, Reading *reading) {
    do {
        forget_cleared(bench);
    } while (bench->short_count > 0 && !bench->short_offered && measure_again(bench, bench->short_count - 1));
    bench->short_offered = bench->short_count > 0;
    if (bench->short_count == 0) {
        return true;
    }
    Problem why;
    describe(bench, &bench->shorts[bench->short_count - 1], &why);
    reading_refuse(reading, person_poll(bench->person) ? READ_UNABLE : READ_STOPPED,
                   "%s until that is measured again and passes", why.text);
    return false;
}
