/* How well each hypothesis fits the failed sequence, judged only by the paths of a healthy board. A fault must reach
 * the bits and address lines that were wrong, and is less likely if it reaches those that were right, or the checks
 * that passed before.
 */
#include "src/diagnose/state.h"

#include <math.h>

static double share_beyond_cells(const Part *part, const Hypothesis *hypothesis) {
    return part->type->memory.words && hypothesis->fault.kind != FAULT_REVERSED ? ODDS_BEYOND_CELLS : 1;
}

double path_strength(const Diagnosis *diagnosis, const Reach *reach, const Hypothesis *hypothesis) {
    double strength = reach_of_fault(reach, &hypothesis->fault);
    if (hypothesis_may_hold_nets(hypothesis)) {
        const Part *part = &diagnosis->circuit->parts[hypothesis->fault.a];
        for (uint32_t pin = part->first_pin; pin < part->first_pin + part->pin_count; pin++) {
            strength = fmax(strength, share_beyond_cells(part, hypothesis) * ODDS_HOLDS_NET * reach_at(reach, pin));
        }
    }
    return strength;
}

/* The ways back from the failed check, in one run of the healthy board. */
typedef struct {
    const Reach *whole;
    Reach bits[REQUEST_POINTS_MAX];
    uint32_t count; /* 0 if the reading does not say which bits were wrong. */
    uint32_t wrong, ignored;
} Ways;

/* Those that the check does not compare. And where every bit reads alike, as on a bus that nothing drives, those that
 * should have that level anyway. */
static uint32_t bits_right_by_chance(const Diagnosis *diagnosis) {
    const Limit *limit = &lead_check(diagnosis)->statement->limit;
    const uint32_t read = lead_reading(diagnosis)->bits & limit->mask;
    const bool all_alike =
        lead_check(diagnosis)->request.quantity == QUANTITY_BYTE && (read == 0 || read == limit->mask);
    return ~(all_alike ? (read ^ limit->bits) & limit->mask : limit->mask);
}

static Ways ways_open(const Diagnosis *diagnosis, const Paths *paths, const Reach *whole) {
    const Move *check = lead_check(diagnosis);
    const Bus *bus = setup_bus(evidence_setup(diagnosis->lead, diagnosis->lead_move), diagnosis->circuit);
    Ways ways = {.whole = whole};
    const Point *points = check->request.points;
    if (diagnosis->bits && bus) {
        points = bus->data;
        ways.count = COUNT(bus->data);
        ways.wrong = diagnosis->bits;
        ways.ignored = diagnosis->pattern ? diagnosis->pattern->ignored : bits_right_by_chance(diagnosis);
    } else {
        ways.wrong = lead_wrong_points(diagnosis, lead_reading(diagnosis));
        ways.count = ways.wrong ? check->request.point_count : 0;
        ways.ignored = ways.wrong ? bits_right_by_chance(diagnosis) : 0;
    }
    for (uint32_t bit = 0; bit < ways.count; bit++) {
        reach_trace(&ways.bits[bit], paths, &points[bit], 1, NULL);
    }
    return ways;
}

static void ways_close(Ways *ways) {
    for (uint32_t bit = 0; bit < ways->count; bit++) {
        reach_free(&ways->bits[bit]);
    }
}

static double strength_of_fault(const Ways *ways, const Fault *fault) {
    double weakest[2] = {INFINITY, INFINITY}; /* At a right bit, and at a wrong one. */
    double strongest = 0;
    for (uint32_t bit = 0; bit < ways->count; bit++) {
        const bool wrong = signal_high(ways->wrong, bit);
        const double strength = reach_of_fault(&ways->bits[bit], fault);
        weakest[wrong] = signal_high(ways->ignored, bit) ? weakest[wrong] : fmin(weakest[wrong], strength);
        strongest = wrong ? fmax(strongest, strength) : strongest;
    }
    /* The bits' paths leave out what only times the cycle. */
    if (strongest == 0) {
        return reach_of_fault(ways->whole, fault) * (ways->count && isfinite(weakest[0]) ? ODDS_SPARES_BITS : 1);
    }
    const bool bears_on_all = isfinite(weakest[0]) && weakest[0] > strongest * (1 + ODDS_THROUGH_PART) / 2;
    return fmax(weakest[1], ODDS_MODEL_WRONG * strongest) * (bears_on_all ? ODDS_SPARES_BITS : 1);
}

/* A part that is faulty in some other way, or a bad cell, may spoil any one of its pins alone. */
static double strength_of(const Diagnosis *diagnosis, const Ways *ways, const Hypothesis *hypothesis) {
    double strength = strength_of_fault(ways, &hypothesis->fault);
    if (reach_of_fault(ways->whole, &hypothesis->fault) < path_strength(diagnosis, ways->whole, hypothesis)) {
        strength =
            fmax(strength, path_strength(diagnosis, ways->whole, hypothesis) * (ways->count ? ODDS_SPARES_BITS : 1));
    }
    if (ways->count && (hypothesis->cause == CAUSE_PART_OTHER || hypothesis->fault.kind == FAULT_CELL)) {
        const Part *part = &diagnosis->circuit->parts[hypothesis->fault.a];
        for (uint32_t pin = part->first_pin; pin < part->first_pin + part->pin_count; pin++) {
            const double share =
                diagnosis->circuit->pins[pin].roles & PIN_OUTPUT ? 1 : share_beyond_cells(part, hypothesis);
            strength = fmax(strength, share * strength_of_fault(ways, &(Fault){.kind = FAULT_OPEN, .a = pin}));
        }
    }
    return strength;
}

static bool is_under_the_meter(const Diagnosis *diagnosis, Point point) {
    const Point *ends = lead_check(diagnosis)->request.points;
    return node_of(diagnosis, point) == node_of(diagnosis, ends[0]) ||
           node_of(diagnosis, point) == node_of(diagnosis, ends[1]);
}

/* An ohmmeter sees the copper and the discrete parts at its two probes; and faintly, what lies beyond those. */
static double metered_fit_of(const Diagnosis *diagnosis, const Fault *fault) {
    const uint32_t inside = fault_inside_part(diagnosis->circuit, fault);
    const Reach *reach = &diagnosis->lead->reach;
    if (inside == NONE) {
        const bool seen = is_under_the_meter(diagnosis, fault->a) ||
                          (fault_has_two_points(fault) && is_under_the_meter(diagnosis, fault->b));
        return seen ? 1 : ODDS_MODEL_WRONG * reach_at(reach, fault->a);
    }
    const Part *part = &diagnosis->circuit->parts[inside];
    bool seen = false;
    for (uint32_t pin = part->first_pin; pin < part->first_pin + part->pin_count; pin++) {
        seen |= is_under_the_meter(diagnosis, pin);
    }
    const bool conducts = fault->kind == FAULT_REVERSED || !part_kind_is_chip(part->type->kind);
    return (seen ? 1 : ODDS_MODEL_WRONG * reach->part[inside]) * (conducts ? 1 : ODDS_MODEL_WRONG);
}

static double fit_of(const Diagnosis *diagnosis, const Ways *earlier, const Ways *now, const Hypothesis *hypothesis) {
    if (lead_is_metered(diagnosis)) {
        return metered_fit_of(diagnosis, &hypothesis->fault);
    }
    const double strength = fmax(ODDS_EARLIER_PATH * strength_of(diagnosis, earlier, hypothesis),
                                 now->whole ? strength_of(diagnosis, now, hypothesis) : 0);
    return paths_excite(diagnosis->lead->paths, &hypothesis->fault) ? strength : 0;
}

/* By copper, whether it carries an address line that went wrong; NULL if the failure picks out none. free() it. */
static bool *trace_wrong_lines(const Diagnosis *diagnosis) {
    const Pattern *pattern = diagnosis->pattern;
    const Bus *bus = setup_bus(evidence_setup(diagnosis->lead, diagnosis->lead_move), diagnosis->circuit);
    const uint32_t lines = pattern && bus
                               ? pattern_address_lines(pattern, pattern_compare(pattern, &diagnosis->healthy_pattern,
                                                                                &diagnosis->seen_pattern))
                               : 0;
    Point points[BUS_ADDRESS_MAX];
    size_t count = 0;
    for (uint32_t line = 0; lines && line < bus->address_count; line++) {
        points[count] = bus->address[line];
        count += signal_high(lines, line);
    }
    return count && diagnosis->scenes[0].paths ? paths_up_to_memory(diagnosis->scenes[0].paths, points, count) : NULL;
}

bool path_is_on_wrong_line(const Diagnosis *diagnosis, Point point) {
    const uint32_t copper = paths_copper(diagnosis->scenes[0].paths, point);
    return copper != NONE && diagnosis->wrong_lines[copper];
}

/* A part must pass a wrong line on, or drag on it. A listed fault of a whole memory, or of its cells, does not keep to
 * one line. */
static double fit_to_lines(const Diagnosis *diagnosis, const Hypothesis *hypothesis) {
    const Fault *fault = &hypothesis->fault;
    if (fault_is_at_point(fault)) {
        const bool bears = path_is_on_wrong_line(diagnosis, fault->a) ||
                           (fault_has_two_points(fault) && path_is_on_wrong_line(diagnosis, fault->b));
        return bears ? 1 : ODDS_SPARES_LINES;
    }
    const Part *part = &diagnosis->circuit->parts[fault->a];
    const bool may_keep_to_one = hypothesis->cause == CAUSE_PART_OTHER || !part->type->memory.words;
    double fit = ODDS_SPARES_LINES;
    for (uint32_t pin = part->first_pin; may_keep_to_one && pin < part->first_pin + part->pin_count; pin++) {
        const double bearing = diagnosis->scenes[0].to_failure.pin[pin] > 0 ? 1
                               : hypothesis_may_hold_nets(hypothesis)       ? ODDS_HOLDS_NET
                                                                            : 0;
        fit = path_is_on_wrong_line(diagnosis, pin) ? fmax(fit, bearing * share_beyond_cells(part, hypothesis)) : fit;
    }
    return fit;
}

void path_fit_all(Diagnosis *diagnosis) {
    const Evidence *lead = diagnosis->lead;
    const Scene *scene = &diagnosis->scenes[0];
    Ways earlier = ways_open(diagnosis, lead->paths, &lead->reach);
    Ways now = scene->paths ? ways_open(diagnosis, scene->paths, &scene->to_failure) : (Ways){0};
    diagnosis->wrong_lines = trace_wrong_lines(diagnosis);
    for (Hypothesis *hypothesis = diagnosis->hypotheses;
         hypothesis < diagnosis->hypotheses + diagnosis->hypothesis_count; hypothesis++) {
        const bool placed = hypothesis->cause != CAUSE_ELSEWHERE;
        const double strength = placed ? fit_of(diagnosis, &earlier, &now, hypothesis) : 0;
        hypothesis->path_fit = ODDS_EXPLAINS * fmax(strength, ODDS_NO_PATH) *
                               (placed && diagnosis->wrong_lines ? fit_to_lines(diagnosis, hypothesis) : 1);
        hypothesis->escaped = placed && lead->early_paths && !lead_is_metered(diagnosis) &&
                              reach_would_show(&lead->early_reach, &hypothesis->fault);
    }
    ways_close(&earlier);
    ways_close(&now);
}
