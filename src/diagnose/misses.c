#include "src/diagnose/misses.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static bool is_level(const Request *check) {
    return check->quantity == QUANTITY_LEVEL || check->quantity == QUANTITY_PULSING;
}

/* The model's voltages are only typical, but for a short to 0 V. */
static bool is_ambiguous(const Request *check, const Reading *reading) {
    return (is_level(check) && (reading->bits == SEEN_FLOATING || reading->bits == SEEN_CONTENDED)) ||
           (check->quantity == QUANTITY_VOLTAGE && reading->value != 0);
}

bool readings_fail_alike(const Request *check, const Reading *a, const Reading *b) {
    if (a->status != b->status) {
        return false;
    }
    if (quantity_unit(check->quantity) && a->status == READ_OK) {
        return a->value == b->value || fabs(a->value - b->value) <= 0.25 * fmin(fabs(a->value), fabs(b->value)) +
                                                                        a->uncertainty + b->uncertainty;
    }
    /* An operator says only whether the right text came; but a board that says something is not a silent one. */
    if (check->quantity == QUANTITY_CONSOLE) {
        return a->length > 0 || b->length == 0;
    }
    return a->status != READ_OK || a->is_text || b->is_text || check->quantity == QUANTITY_SERIAL ||
           check->quantity == QUANTITY_TAPE ||
           (a->bits == b->bits && a->length == b->length && memcmp(a->text, b->text, a->length) == 0);
}

double misses_of_check(const Move *move, const Observation *seen, const Reading *reading, bool by_program) {
    const bool fails = judge(move->statement, reading) == VERDICT_FAIL;
    /* No slip of a probe is likely to find the right voltage where there is none. */
    if (!seen->failed && fails && move->request.quantity == QUANTITY_VOLTAGE && reading->value == 0) {
        return MISSES_ENOUGH;
    }
    if (!seen->failed) {
        return !fails ? 0 : is_ambiguous(&move->request, reading) ? MISS_AMBIGUOUS : 1;
    }
    if (!fails) {
        return INFINITY;
    }
    if (readings_fail_alike(&move->request, reading, &seen->reading)) {
        return 0;
    }
    if (move->request.quantity == QUANTITY_CONSOLE) {
        return 1;
    }
    if (by_program && !is_level(&move->request)) {
        return MISS_AMBIGUOUS;
    }
    const Limit *limit = &move->statement->limit;
    const bool is_byte = move->request.quantity == QUANTITY_BYTE || move->request.quantity == QUANTITY_SHOWS;
    if (is_byte && limit->kind == LIMIT_BITS && reading->status == READ_OK && seen->reading.status == READ_OK) {
        return odds_bits_miss((reading->bits ^ limit->bits) & limit->mask,
                              (seen->reading.bits ^ limit->bits) & limit->mask);
    }
    return is_ambiguous(&move->request, reading) ? MISS_AMBIGUOUS : is_level(&move->request) ? 1 : MISS_UNLIKE;
}

double misses_of_pattern(const Diagnosis *diagnosis, const Act *act, const PatternReading *reading) {
    const PatternFault own = pattern_compare(act->pattern, &act->healthy_pattern, reading);
    const PatternFault seen = pattern_compare(act->pattern, &act->healthy_pattern, &act->seen_pattern);
    if (!own.lines != !seen.lines) {
        return seen.lines ? INFINITY : 1;
    }
    /* What a floating bus gives differs between a real board and the model, so each line counts for little. */
    double miss = MISS_UNLIKE * __builtin_popcountll(own.lines ^ seen.lines);
    /* A designer may give a memory its address lines in any order, so then little more than their count is sure. */
    if (!wiring_is_confirmed(diagnosis)) {
        miss = fmin(miss, MISS_AMBIGUOUS +
                              MISS_UNLIKE * abs(__builtin_popcountll(own.lines) - __builtin_popcountll(seen.lines)));
    }
    /* A fault that comes or goes between a write and its read spoils lines that a steady one leaves alone. */
    return odds_bits_miss(own.bits, seen.bits) + fmin(miss, diagnosis->repeats.varied ? MISS_UNLIKE : 1);
}

void misses_add(Misses *misses, const Observation *seen, MissRole role, double miss) {
    if (role == ROLE_FAILED_CHECK) {
        misses->at_failed_check = miss;
    } else if (seen->failed && (seen->doubted || role == ROLE_OTHER_SEQUENCE)) {
        misses->explained += MISS_DOUBTED * (1 - fmin(miss, 1));
    } else if (seen->doubted) {
        misses->differs_in_doubt |= miss >= 1;
    } else {
        miss = seen->failed ? fmin(miss, 1 + MISS_UNLIKE) : miss;
        misses->by_manner[STEADY] += miss;
        /* A flaky fault explains a pass by its absence. */
        misses->by_manner[FLAKY] +=
            seen->failed ? miss : MISS_AMBIGUOUS * fmin(miss, 1) / (1 + misses->by_manner[STEADY]);
    }
}

double misses_fit(const Misses *misses, size_t manner) {
    return pow(ODDS_MODEL_WRONG, misses->at_failed_check) * odds_of_misses(misses->by_manner[manner]) /
           odds_of_misses(fmin(misses->explained, 1));
}
