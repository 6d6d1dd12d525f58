#include "src/run/result.h"

#include "src/text/text.h"
#include "src/text/units.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const struct {
    const char *name;
    uint8_t weight;
} VERDICTS[VERDICT_COUNT] = {
    [VERDICT_NOT_RUN] = {"not-run", 0},
    [VERDICT_SKIPPED] = {"skipped", 1},
    [VERDICT_DONE] = {"done", 2},
    [VERDICT_PASS] = {"pass", 3},
    [VERDICT_PARTIAL] = {"partial", 4},
    [VERDICT_INCONCLUSIVE] = {"inconclusive", 5},
    [VERDICT_INCOMPLETE] = {"incomplete", 6},
    [VERDICT_FAIL] = {"fail", 7},
};

const char *verdict_name(Verdict verdict) {
    return VERDICTS[verdict].name;
}

bool verdict_outweighs(Verdict a, Verdict b) {
    return VERDICTS[a].weight > VERDICTS[b].weight;
}

Verdict verdict_worse(Verdict a, Verdict b) {
    return verdict_outweighs(a, b) ? a : b;
}

bool verdict_needs_attention(Verdict verdict) {
    return verdict_outweighs(verdict, VERDICT_PASS);
}

bool verdict_was_tried(Verdict verdict) {
    return verdict != VERDICT_NOT_RUN && verdict != VERDICT_SKIPPED;
}

const char *doubt_name(DoubtKind kind) {
    static const char *const names[] = {
        [DOUBT_PIN] = "pin",       [DOUBT_STIMULUS] = "stimulus", [DOUBT_ORDER] = "order",
        [DOUBT_WIRING] = "wiring", [DOUBT_VALUE] = "value",       [DOUBT_DESIGN] = "design"};
    return names[kind];
}

void step_result_conclude(StepResult *result) {
    result->verdict = result->besides_checks;
    for (size_t i = 0; i < result->check_count; i++) {
        result->verdict = verdict_worse(result->checks[i].verdict, result->verdict);
    }
}

void step_result_free(StepResult *result) {
    for (size_t i = 0; i < result->check_count; i++) {
        trace_free(&result->checks[i].model.reading.trace);
        trace_free(&result->checks[i].board.reading.trace);
    }
    free(result->checks);
    memset(result, 0, sizeof *result);
}

static Verdict judge_range(const Limit *limit, const Reading *reading) {
    /* Only for the rounding of doubles: 5V 10% must hold 5.5 V. */
    const double rounding = isfinite(reading->value) ? fabs(reading->value) * 1e-12 : 0;
    const double least = reading->value - reading->uncertainty;
    const double most = reading->value + reading->uncertainty;
    if (least + rounding >= limit->low && most - rounding <= limit->high) {
        return VERDICT_PASS;
    }
    return most < limit->low || least > limit->high ? VERDICT_FAIL : VERDICT_INCONCLUSIVE;
}

static bool matches(const Statement *statement, const Reading *reading) {
    const Request *request = &statement->request;
    const Limit *limit = &statement->limit;
    switch (limit->kind) {
    case LIMIT_BITS: return !reading->is_text && (reading->bits & limit->mask) == (limit->bits & limit->mask);
    case LIMIT_CONTAINS:
        return !reading->errors && reading_contains(reading, request->awaited, request->awaited_length);
    case LIMIT_TEXT:
        return reading->length == request->awaited_length &&
               reading_contains(reading, request->awaited, request->awaited_length);
    case LIMIT_DRIVEN: return seen_is_level(reading->bits) || reading->bits == SEEN_PULSING;
    default: return reading->bits != SEEN_PULSING;
    }
}

Verdict judge(const Statement *statement, const Reading *reading) {
    if (reading->status == READ_NEEDLESS) {
        return VERDICT_SKIPPED;
    }
    if (reading->status != READ_OK && reading->status != READ_NO_SIGNAL) {
        return VERDICT_INCOMPLETE;
    }
    if (statement->limit.kind == LIMIT_NONE) {
        return VERDICT_DONE;
    }
    if (reading->status == READ_NO_SIGNAL) {
        return VERDICT_FAIL;
    }
    if (statement->limit.kind == LIMIT_RANGE) {
        return judge_range(&statement->limit, reading);
    }
    return matches(statement, reading) ? VERDICT_PASS : VERDICT_FAIL;
}

static const char *seen_name(uint32_t seen) {
    static const char *const names[] = {"0", "1", "z", "contended", "pulsing"};
    return seen < COUNT(names) ? names[seen] : "?";
}

static void show_number(const Request *request, const Reading *reading, char shown[SHOWN_MAX]) {
    const char *unit = quantity_unit(request->quantity);
    char value[UNITS_TEXT_MAX] = "open";
    char uncertainty[UNITS_TEXT_MAX] = "";
    if (request->quantity == QUANTITY_DUTY) {
        snprintf(shown, SHOWN_MAX, reading->uncertainty > 0 ? "%.1f %% +/- %.1f" : "%.1f %%", reading->value,
                 reading->uncertainty);
        return;
    }
    if (!unit[0]) {
        snprintf(value, sizeof value, "%.0f", reading->value);
    } else if (isfinite(reading->value)) {
        units_format(reading->value, unit, value);
    }
    if (reading->uncertainty > 0 && isfinite(reading->uncertainty)) {
        const double second_digit = pow(10, floor(log10(reading->uncertainty)) - 1);
        units_format(ceil(reading->uncertainty / second_digit - 1e-9) * second_digit, unit, uncertainty);
    }
    snprintf(shown, SHOWN_MAX, "%s%s%s", value, uncertainty[0] ? " +/- " : "", uncertainty);
}

/* A console's text is shown up to its end, where the awaited text is; any other from its start. */
static void show_text(const Request *request, const Reading *reading, char shown[SHOWN_MAX]) {
    enum { BYTES_SHOWN = 48 };
    const size_t length = reading->length < BYTES_SHOWN ? reading->length : BYTES_SHOWN;
    const size_t skipped = request->quantity == QUANTITY_CONSOLE ? reading->length - length : 0;
    char escaped[SHOWN_MAX - 40];
    char errors[32] = "";
    text_escape(reading->text + skipped, length, escaped, sizeof escaped);
    if (reading->errors) {
        snprintf(errors, sizeof errors, ", %u bad frame%s", reading->errors, reading->errors == 1 ? "" : "s");
    }
    snprintf(shown, SHOWN_MAX, "%s\"%s\"%s%s", skipped ? "..." : "", escaped,
             skipped + length < reading->length ? "..." : "", errors);
}

static void show_answer(const Request *request, const Reading *reading, char shown[SHOWN_MAX]) {
    switch (request->quantity) {
    case QUANTITY_LEVEL:
    case QUANTITY_PULSING: snprintf(shown, SHOWN_MAX, "%s", seen_name(reading->bits)); break;
    case QUANTITY_SIGNATURE: signature_format((uint16_t)reading->bits, shown); break;
    case QUANTITY_CRC: snprintf(shown, SHOWN_MAX, "$%08X", reading->bits); break;
    case QUANTITY_ANSWER: snprintf(shown, SHOWN_MAX, "%s", reading->bits ? "yes" : "no"); break;
    case QUANTITY_DECODE: text_escape(reading->text, reading->length, shown, SHOWN_MAX); break;
    case QUANTITY_MEMORY:
        snprintf(shown, SHOWN_MAX, reading->bits ? "bits $%02X at $%04X" : "good", reading->bits, reading->address);
        break;
    case QUANTITY_SERIAL:
    case QUANTITY_TAPE:
    case QUANTITY_CONSOLE: show_text(request, reading, shown); break;
    default:
        if (reading->is_text) {
            show_text(request, reading, shown);
        } else {
            snprintf(shown, SHOWN_MAX, "$%0*X", request->point_count > 8 ? 4 : 2, reading->bits);
        }
        break;
    }
}

void reading_show(const Request *request, const Reading *reading, char shown[SHOWN_MAX]) {
    if (reading->status == READ_NO_SIGNAL && reading->bits == SEEN_UNTOLD) {
        snprintf(shown, SHOWN_MAX, "no signal");
    } else if (reading->status == READ_NO_SIGNAL && quantity_is_traced(request->quantity)) {
        snprintf(shown, SHOWN_MAX, "no signal (%s)", seen_name(reading->bits));
    } else if (reading->status != READ_OK) {
        snprintf(shown, SHOWN_MAX, "%s",
                 reading->status == READ_NO_SIGNAL  ? "no response"
                 : reading->status == READ_NEEDLESS ? "-"
                                                    : "not measured");
    } else if (quantity_unit(request->quantity)) {
        show_number(request, reading, shown);
    } else {
        show_answer(request, reading, shown);
    }
}
