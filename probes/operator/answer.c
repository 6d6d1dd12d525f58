#include "probes/operator/answer.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "emu/circuit/catalog.h"
#include "probes/operator/kit.h"

/* A lost prefix makes a figure a thousand times out, which no fault in a divider or a trimpot is likely to. */
#define ABSURD_RATIO 300.0
#define ABSURD_VOLTS 100.0

static bool parse_seen(const char *text, uint32_t *seen) {
    static const char *const words[] = {
        [SEEN_LOW] = "l lo low",
        [SEEN_HIGH] = "h hi high",
        [SEEN_FLOATING] = "z f float floating open",
        [SEEN_PULSING] = "p pulse pulses pulsing",
    };
    for (uint32_t i = 0; i < COUNT(words); i++) {
        if (words_find(words[i], text) != NONE) {
            *seen = i;
            return true;
        }
    }
    return false;
}

/* "0" and "1" are logic levels; any other number is a meter's volts. */
static bool parse_level(const AnswerReader *reader, const char *text, bool rs232, Reading *reading, Problem *why) {
    if (words_find("0 1", text) != NONE) {
        reading->bits = text[0] == '1' ? SEEN_HIGH : SEEN_LOW;
        return true;
    }
    double volts;
    if (parse_seen(text, &reading->bits)) {
        return true;
    }
    if (!reader->numbers.value(text, "V", &volts, NULL)) {
        return problem_set(why, "that is neither a level nor a voltage");
    }
    const double low_max = rs232 ? -3 : TTL_LOW_MAX_VOLTS;
    const double high_min = rs232 ? 3 : TTL_HIGH_MIN_VOLTS;
    reading->bits = volts <= low_max ? SEEN_LOW : volts >= high_min ? SEEN_HIGH : SEEN_FLOATING;
    return true;
}

/* Half the last digit that was typed: "4.9" is 4.85 to 4.95, and "4k7" is 4650 to 4750. The zeros that end a whole
 * number count as digits, and a lone digit is taken as good to a hundredth: whoever types "5" has seen 5.00. */
static double typed_uncertainty(const char *text, double value) {
    const bool whole = !strpbrk(text, ".,");
    double digits = 0;
    for (; *text && !((*text == 'e' || *text == 'E') && digits > 0); text++) {
        if (isdigit((unsigned char)*text)) {
            digits = digits * 10 + (*text - '0');
        }
    }
    if (digits == 0) {
        return 0;
    }
    return fabs(value) / digits / (whole && digits < 10 ? 200 : 2);
}

static bool fails_at(const Request *request, double value) {
    return request->limit.fails(request->limit.context, &(Reading){.value = value});
}

/* Whoever types the very figure that was asked for has seen it, and has left off its zeros. A bound is not such a
 * figure. */
static bool is_as_asked(const Request *request, double value) {
    return request->limit.fails && fabs(value - request->rough_value) <= fabs(value) * 1e-9 &&
           fails_at(request, INFINITY) && fails_at(request, -INFINITY);
}

static bool parse_number(const AnswerReader *reader, const Request *request, const char *text, Reading *reading,
                         Problem *why) {
    const Quantity quantity = request->quantity;
    if (quantity == QUANTITY_RESISTANCE && words_find("open ol o.l 0l inf infinite", text) != NONE) {
        reading->value = INFINITY;
        return true;
    }
    if (quantity == QUANTITY_RESISTANCE && strcasecmp(text, "short") == 0) {
        return true;
    }
    if (!reader->numbers.value(text, quantity_unit(quantity), &reading->value, why)) {
        return false;
    }
    if (reading->value < 0 && quantity != QUANTITY_VOLTAGE) {
        return problem_set(why, "a %s cannot be negative", quantity_name(quantity));
    }
    reading->uncertainty = quantity == QUANTITY_COUNT || is_as_asked(request, reading->value)
                               ? 0
                               : typed_uncertainty(text, reading->value);
    return true;
}

/* As a monitor shows it. */
static bool parse_byte(const char *text, Reading *reading, Problem *why) {
    if (strcasecmp(text, "none") == 0) {
        reading_refuse(reading, READ_UNABLE, "the monitor did not answer");
        return true;
    }
    const char *digits = text + (text[0] == '$');
    const size_t length = strspn(digits, "0123456789ABCDEFabcdef");
    reading->bits = (uint32_t)strtoul(digits, NULL, 16);
    return (length >= 1 && length <= 2 && !digits[length]) || problem_set(why, "a byte is two hexadecimal digits");
}

bool answer_parse(const AnswerReader *reader, const Request *request, Point point, const char *text, Reading *reading,
                  Problem *why) {
    switch (request->quantity) {
    case QUANTITY_LEVEL:
    case QUANTITY_PULSING:
    case QUANTITY_BITS: return parse_level(reader, text, point_is_rs232(reader->circuit, point), reading, why);
    case QUANTITY_BYTE: return parse_byte(text, reading, why);
    case QUANTITY_SHOWS: return reader->numbers.integer(text, &reading->bits, why);
    case QUANTITY_VOLTAGE:
    case QUANTITY_RESISTANCE: return parse_number(reader, request, text, reading, why);
    default: break;
    }
    uint16_t signature;
    if (request->quantity == QUANTITY_SIGNATURE && signature_parse(text, &signature)) {
        reading->bits = signature;
        return true;
    }
    uint32_t seen = SEEN_UNTOLD;
    if (words_find("none no nothing", text) != NONE || (parse_seen(text, &seen) && seen != SEEN_PULSING)) {
        reading->status = READ_NO_SIGNAL;
        reading->bits = seen;
        return true;
    }
    if (request->quantity == QUANTITY_SIGNATURE) {
        return problem_set(why, "a signature is four of 0123456789ACFHPU");
    }
    const bool parsed = parse_number(reader, request, text, reading, why);
    if (parsed && request->quantity == QUANTITY_FREQUENCY && reading->value == 0) {
        reading->status = READ_NO_SIGNAL;
        reading->bits = SEEN_UNTOLD;
    }
    return parsed;
}

const char *answer_query(const Request *request, const Reading *reading) {
    if (reading->status != READ_OK || !quantity_unit(request->quantity) || !isfinite(reading->value)) {
        return NULL;
    }
    const bool fails = request->limit.fails && request->limit.fails(request->limit.context, reading);
    const bool is_time = quantity_is_timing(request->quantity) && request->quantity != QUANTITY_COUNT;
    const double ratio =
        is_time && request->rough_value > 0 && reading->value > 0 ? reading->value / request->rough_value : 1;
    if ((fails && fmax(ratio, 1 / ratio) >= ABSURD_RATIO) ||
        (request->quantity == QUANTITY_VOLTAGE && fabs(reading->value) >= ABSURD_VOLTS)) {
        return "that is far from anything likely. Check the range and the prefix (k, m, u, n), and type it again";
    }
    const bool straddles = request->limit.fails && !fails &&
                           (fails_at(request, reading->value - reading->uncertainty) ||
                            fails_at(request, reading->value + reading->uncertainty));
    return straddles
               ? "that is too near the limit to tell. Type it again with every digit that is shown, zeros included"
               : NULL;
}
