/* One reading of a walk, as the instrument that the expert has chosen shows it. */
#include "src/train/walk.h"

#include <math.h>

enum { UNEVEN_MAX = 4 }; /* A signal whose cycles differ by more than this factor is no clock. */
static const double VOLTS_APART = 0.15, HERTZ_APART = 0.01;

bool is_watching(const Walk *walk) {
    return walk->method == BY_WATCH || walk->method == BY_WATCH_WHOLE;
}

/* The instrument is chosen by what the model says should be there. */
static Method method_at(const Walk *walk, uint32_t pin) {
    const Activity *model = &walk->stretch->model[pin];
    const Request level = {.quantity = QUANTITY_PULSING, .points = {pin}, .point_count = 1};
    if (is_watching(walk)) {
        return walk->method;
    }
    if (walk->method == BY_COUNTER && model->rises > 2 && model->longest <= UNEVEN_MAX * model->shortest) {
        return BY_COUNTER;
    }
    const bool rs232 = point_is_rs232(walk->exercise->circuit, pin) && !model->moved;
    return rs232 || kit_lacks(walk->exercise, &level, true) || (walk->method == BY_METER && model->moved) ? BY_METER
                                                                                                          : BY_PROBE;
}

static double standing_value(const Walk *walk, Method method, const Activity *activity, char shown[SHOWN_MAX]) {
    Reading reading = {.bits = kit_seen(walk->exercise, activity_seen(activity))};
    reading.value = method == BY_METER     ? meter_rounded(activity->volts)
                    : method == BY_COUNTER ? activity_hertz(activity)
                                           : reading.bits;
    reading.status = method == BY_COUNTER && reading.value <= 0 ? READ_NO_SIGNAL : READ_OK;
    if (method == BY_COUNTER && reading.value > 0) {
        const double third_digit = pow(10, floor(log10(reading.value)) - 2);
        reading.value = round(reading.value / third_digit) * third_digit;
    }
    reading_show(&(Request){.quantity = method == BY_METER     ? QUANTITY_VOLTAGE
                                        : method == BY_COUNTER ? QUANTITY_FREQUENCY
                                                               : QUANTITY_LEVEL},
                 &reading, shown);
    return reading.value;
}

bool look_at(const Walk *walk, uint32_t pin, Problem *words) {
    const Method method = method_at(walk, pin);
    const char *label = walk->exercise->circuit->pins[pin].label;
    if (is_watching(walk)) {
        problem_set(words, "watch %s: %s", label,
                    phrase_of_difference(&walk->stretch->differences[pin], method == BY_WATCH_WHOLE).text);
        return walk->stretch->differences[pin].since != TIME_NEVER;
    }
    char shown[2][SHOWN_MAX];
    const double board = standing_value(walk, method, &walk->stretch->board[pin], shown[0]);
    const double model = standing_value(walk, method, &walk->stretch->model[pin], shown[1]);
    problem_set(words, "%s %s: board %s, model %s",
                method == BY_METER     ? "meter"
                : method == BY_COUNTER ? "counter"
                                       : "probe",
                label, shown[0], shown[1]);
    return fabs(board - model) > (method == BY_METER ? VOLTS_APART : method == BY_COUNTER ? model * HERTZ_APART : 0);
}

bool take_reading(Walk *walk, uint32_t pin, uint32_t effect) {
    Problem words;
    const bool wrong = look_at(walk, pin, &words);
    const bool later = wrong && effect != NONE && is_watching(walk) &&
                       walk->stretch->differences[pin].since > walk->stretch->differences[effect].since;
    if (!pins_hold(&walk->wrong, pin) && !pins_hold(&walk->right, pin)) {
        path_probing(walk->exercise, &walk->path, wrong && !later ? TONE_BAD : TONE_PLAIN, "%s. %s", words.text,
                     later   ? "That is later, so it is no cause."
                     : wrong ? "Wrong."
                             : "Right.");
    }
    pins_add(wrong && !later ? &walk->wrong : &walk->right, pin);
    return wrong && !later;
}
