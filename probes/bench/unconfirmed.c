/* What must be settled before anything touches an inferred pin that the owner has not confirmed. On the real board such
 * a pin may be anything: an output, a rail, an RS-232 line. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "probes/bench/stages.h"
#include "probes/common/safety.h"
#include "probes/operator/operator.h"

/* Supplies and resistors are each good to 5 %. */
#define VOLTS_SLACK 0.3
/* Through 1k, a TTL high gives this much or more, and so cannot be told from a strong pull-up. */
#define OUTPUT_HIGH_MIN_VOLTS 2.4
#define HEAVY_LOAD_OHMS 100.0

bool bench_has_consent(Bench *bench, size_t slot, const Request *request, Problem *why) {
    const Contact contact = bench->slots[slot].contact;
    if (contact != CONTACT_LEADS && (contact != CONTACT_HANDS || request->action == ACTION_RESET || request->monitor)) {
        return true;
    }
    const Circuit *circuit = bench->board->circuit;
    Point points[SAFETY_POINTS_MAX];
    const size_t count = safety_driven_points(bench->board, &bench->wanted, request, points);
    Point doubtful[SAFETY_POINTS_MAX];
    size_t doubts = 0;
    bool declined = false;
    for (size_t i = 0; i < count && !declined; i++) {
        const uint32_t pin = circuit_point_pin(circuit, points[i]);
        if (!bench_trusts(bench, points[i]) && bench->wiring[pin] != WIRING_CONSENTED) {
            declined = bench->wiring[pin] == WIRING_DECLINED;
            doubtful[doubts++] = pin;
        }
    }
    if (doubts == 0) {
        return true;
    }
    bool yes = false;
    if (!declined) {
        Prompt prompt = prompt_begin(bench->board, bench->person);
        prompt_consent(&prompt, doubtful, doubts);
        yes = prompt_ask_yes(&prompt, &yes) && yes;
        for (size_t i = 0; i < doubts; i++) {
            bench->wiring[doubtful[i]] = yes ? WIRING_CONSENTED : WIRING_DECLINED;
        }
    }
    return yes || problem_set(why, "the wiring of %s is inferred, and you have not agreed to its being driven",
                              circuit->pins[doubtful[doubts - 1]].label);
}

/* A pin is taken to be its part's, so the danger is what any other pin of that part or connector carries. */
static bool is_risky(const Bench *bench, const Probe *probe, const Sim *model, uint32_t pin) {
    const Circuit *circuit = bench->board->circuit;
    if (pin == NONE || !bench->unconfirmed[pin]) {
        return false;
    }
    const Part *part = &circuit->parts[circuit->pins[pin].part];
    for (uint32_t other = part->first_pin; other < part->first_pin + part->pin_count; other++) {
        if (!safety_may_touch_pin(model, probe->ops, other)) {
            return true;
        }
    }
    return false;
}

bool bench_is_metered(const Bench *bench, const Probe *probe, const Sim *model, Point point, Problem *why) {
    const Circuit *circuit = bench->board->circuit;
    const uint32_t pin = circuit_point_pin(circuit, point);
    if (!is_risky(bench, probe, model, pin) || (bench->metered[pin] & METERED_WITHIN)) {
        return true;
    }
    return problem_set(why, "%s is inferred, and %s has pins that the %s does not stand", circuit->pins[pin].label,
                       circuit->parts[circuit->pins[pin].part].ref, probe->ops->name);
}

bool bench_meter_first(Bench *bench, size_t slot, const Request *request, const Sim *model, Problem *why) {
    const Probe *probe = bench->slots[slot].instrument.probe;
    const bool lets_go = request->action == ACTION_DRIVE && request->drive == DRIVE_OFF;
    const Point *points = request->action == ACTION_RESET ? &bench->board->reset : request->points;
    const uint32_t count = request->action == ACTION_RESET ? bench->board->reset != NONE : request->point_count;
    for (uint32_t i = 0; i < count && !lets_go; i++) {
        if (bench_is_metered(bench, probe, model, points[i], why)) {
            continue;
        }
        const uint32_t pin = circuit_point_pin(bench->board->circuit, points[i]);
        if (!(bench->metered[pin] & METERED_OUTSIDE)) {
            Prompt prompt = prompt_begin(bench->board, bench->person);
            prompt_note(&prompt, "%s.", why->text);
            prompt_meter(&prompt, pin, probe->ops->min_volts, safety_max_volts(probe->ops));
            bool yes = false;
            bench->metered[pin] |= prompt_ask_yes(&prompt, &yes) && yes ? METERED_WITHIN : METERED_OUTSIDE;
        }
        if (!(bench->metered[pin] & METERED_WITHIN)) {
            return problem_set(why, "%s; the meter has not shown it to be safe", why->text);
        }
    }
    return true;
}

static const ProbeOps logic_probe = {.name = "logic probe", .contact = CONTACT_LEADS};

static bool is_logic_signal(const Sim *model, uint32_t pin) {
    return sim_class(model, pin) == CLASS_TTL && sim_circuit(model)->pins[pin].net != NONE;
}

static bool is_beyond_logic(const Sim *model, uint32_t pin) {
    return !safety_may_touch_pin(model, &logic_probe, pin);
}

/* An unconfirmed pin may carry what any other unconfirmed pin of its part does. */
static bool may_be(const Bench *bench, const Sim *model, Point point, bool (*is)(const Sim *model, uint32_t pin)) {
    const Circuit *circuit = bench->board->circuit;
    const uint32_t pin = circuit_point_pin(circuit, point);
    if (pin == NONE || bench_trusts(bench, point)) {
        return pin != NONE && is(model, pin);
    }
    const Part *part = &circuit->parts[circuit->pins[pin].part];
    for (uint32_t other = part->first_pin; other < part->first_pin + part->pin_count; other++) {
        if (bench->unconfirmed[other] && is(model, other)) {
            return true;
        }
    }
    return false;
}

void bench_refuse_risky_links(Bench *bench, const Sim *model) {
    const Circuit *circuit = bench->board->circuit;
    const Setup asked = bench->wanted;
    for (uint32_t i = 0; i < asked.wire_count; i++) {
        const Point a = asked.wires[i].a;
        const Point b = asked.wires[i].b;
        if (asked.wires[i].cut || (bench_trusts(bench, a) && bench_trusts(bench, b))) {
            continue;
        }
        if ((may_be(bench, model, a, is_beyond_logic) && may_be(bench, model, b, is_logic_signal)) ||
            (may_be(bench, model, b, is_beyond_logic) && may_be(bench, model, a, is_logic_signal))) {
            setup_link(&bench->wanted, a, b, false);
            bench_miss(bench, "refused: a link from %s to %s could put more than 5 V on logic; confirm %s first",
                       circuit_point_label(circuit, a), circuit_point_label(circuit, b),
                       circuit->pins[circuit_point_pin(circuit, bench_trusts(bench, a) ? b : a)].label);
        }
    }
}

bool bench_wants_meter(const Bench *bench, const Request *request, const Sim *model, Problem *caution) {
    const bool level = request->action == ACTION_MEASURE &&
                       (request->quantity == QUANTITY_LEVEL || request->quantity == QUANTITY_PULSING ||
                        request->quantity == QUANTITY_BITS);
    for (uint32_t i = 0; level && i < request->point_count; i++) {
        if (!safety_may_touch(model, &logic_probe, request->points[i], caution) ||
            !bench_is_metered(bench, &(Probe){.ops = &logic_probe}, model, request->points[i], caution)) {
            problem_set(caution, "%s; use the meter first", caution->text);
            return true;
        }
    }
    return false;
}

/* Has the pin pulled to ground, and leaves the resistor on. Whether the meter shows what the pull-up alone would give.
 */
static bool shows_only_pull_up(Bench *bench, const Sim *model, Point point, double ohms, double *volts) {
    *volts = sim_volts_through(model, point, 0, ohms, false);
    Prompt prompt = prompt_begin(bench->board, bench->person);
    prompt_note(&prompt, "this pin is inferred, so see that nothing drives it before a wire goes on.");
    prompt_load(&prompt, point, ohms);
    if (!prompt_ask(&prompt)) {
        return false;
    }
    char expected[32];
    snprintf(expected, sizeof expected, "about %.1f V", *volts);
    const Request request = {.action = ACTION_MEASURE,
                             .quantity = QUANTITY_VOLTAGE,
                             .points = {point},
                             .point_count = 1,
                             .limit_text = expected};
    Reading reading;
    perform_on(bench, bench_operator(bench), &request, &reading);
    return reading.status == READ_OK && fabs(reading.value - *volts) <= VOLTS_SLACK;
}

static bool is_undriven(Bench *bench, const Sim *model, Point point) {
    const uint32_t pin = circuit_point_pin(bench->board->circuit, point);
    double volts = 0;
    if ((bench->metered[pin] & METERED_UNDRIVEN) ||
        (shows_only_pull_up(bench, model, point, SAFETY_PULL_OHMS, &volts) &&
         (volts < OUTPUT_HIGH_MIN_VOLTS || shows_only_pull_up(bench, model, point, HEAVY_LOAD_OHMS, &volts)))) {
        bench->metered[pin] |= METERED_UNDRIVEN;
        return true;
    }
    *APPEND(bench->stale_ties, bench->stale_tie_count) = point;
    hands_untie(bench);
    return false;
}

static bool gives_low(const Request *request, uint32_t index) {
    if (request->action == ACTION_GENERATE) {
        return request->hertz > 0;
    }
    return request->drive == DRIVE_LOW || request->drive == DRIVE_PULL_LOW ||
           (request->drive == DRIVE_HIGH && !(request->levels >> index & 1U));
}

/* 1k is enough for a low on most nets. Where it is not, an unconfirmed pin gets a bare wire only after the meter has
 * shown that nothing drives it; which the meter cannot show of an output that is off for now. */
bool bench_plan_ties(Bench *bench, const Request *request, const Sim *model, uint32_t *through_1k, Problem *why) {
    *through_1k = 0;
    if ((request->action != ACTION_DRIVE || request->drive == DRIVE_OFF) && request->action != ACTION_GENERATE) {
        return true;
    }
    for (uint32_t i = 0; i < request->point_count; i++) {
        const Point point = request->points[i];
        const char *label = circuit_point_label(bench->board->circuit, point);
        const bool trusted = bench_trusts(bench, point);
        if (!gives_low(request, i)) {
            const double volts = sim_volts_through(model, point, SAFETY_SUPPLY_VOLTS, SAFETY_PULL_OHMS, false);
            if (request->action == ACTION_DRIVE && volts < TTL_HIGH_MIN_VOLTS && sim_driver(model, point) == NONE) {
                return problem_set(why, "1k to VCC would lift %s only to %.1f V, which is no high", label, volts);
            }
        } else if (request->drive == DRIVE_PULL_LOW || (!trusted && safety_pull_gives_low(model, point))) {
            *through_1k |= 1U << i;
        } else if (trusted) {
            const bool gently = request->action == ACTION_DRIVE && safety_has_output(model, point) &&
                                safety_pull_gives_low(model, point);
            *through_1k |= (uint32_t)gently << i;
        } else if (safety_has_output(model, point)) {
            return problem_set(why, "1k gives no low at %s, and a bare wire needs you to confirm that pin first",
                               label);
        } else if (!is_undriven(bench, model, point)) {
            return problem_set(why, "the meter has not shown that nothing drives %s, which is inferred", label);
        }
    }
    return true;
}

/* The plug's ground must meet the board's, and none of its wires a supply. */
void bench_find_supplies(const Bench *bench, const Bus *bus, Prompt *prompt) {
    const Circuit *circuit = bench->board->circuit;
    const uint32_t first = circuit_point_pin(circuit, bus->address[0]);
    if (first == NONE || bench->supplies_found == bus) {
        return;
    }
    const Part *part = &circuit->parts[circuit->pins[first].part];
    for (uint32_t net = 0; net < circuit->net_count; net++) {
        Point guessed[REQUEST_POINTS_MAX];
        size_t count = 0;
        for (uint32_t pin = part->first_pin; pin < part->first_pin + part->pin_count && count < COUNT(guessed); pin++) {
            if (circuit->pins[pin].net == net && circuit->nets[net].net_class == CLASS_RAIL &&
                bench->unconfirmed[pin]) {
                guessed[count++] = pin;
            }
        }
        if (count > 0) {
            prompt_find_rail(prompt, net, guessed, count);
        }
    }
}
