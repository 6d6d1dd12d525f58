#include "probes/signal/measure.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

size_t measure_transitions(const Trace *trace) {
    size_t count = 0;
    for (size_t i = 1; i < trace->count; i++) {
        count += trace_high(trace, i) != trace_high(trace, i - 1);
    }
    return count;
}

typedef struct {
    Time *items;
    size_t count;
} Times;

static Times edge_times(const Trace *trace, bool rising) {
    Times times = {0};
    for (size_t i = trace_next(trace, 0, rising); i < trace->count; i = trace_next(trace, i, rising)) {
        *APPEND(times.items, times.count) = trace->edges[i].time;
    }
    return times;
}

/* The fewest cycles after which the spacing of the edges repeats, or 1 if it is never seen to. */
static size_t pattern_length(const Times *times, Time slack) {
    enum { PATTERN_MAX = 64 };
    for (size_t length = 1; length <= PATTERN_MAX && 2 * length < times->count; length++) {
        const Time span = times->items[length] - times->items[0];
        size_t i = length;
        while (i < times->count && llabs(times->items[i] - times->items[i - length] - span) <= slack) {
            i++;
        }
        if (i == times->count) {
            return length;
        }
    }
    return 1;
}

bool measure_frequency(const Trace *trace, Measured *hertz) {
    Times times = edge_times(trace, true);
    if (times.count < 2) {
        free(times.items);
        times = edge_times(trace, false);
    }
    const bool enough = times.count >= 2;
    if (enough) {
        const size_t pattern = pattern_length(&times, trace->resolution + 2);
        const size_t cycles = (times.count - 1) / pattern * pattern;
        const double span_s = time_to_seconds(times.items[times.count - 1] - times.items[times.count - 1 - cycles]);
        hertz->value = (double)cycles / span_s;
        hertz->uncertainty = hertz->value * time_to_seconds(trace->resolution) / span_s;
    }
    free(times.items);
    return enough;
}

/* Halves the range that holds it, so that the work is linear in the count. Spans are never negative. */
static Time median(const Times *spans) {
    Time low = 0;
    Time high = INT64_MAX;
    while (low < high) {
        const Time middle = low + (high - low) / 2;
        Time below = low;
        Time above = high;
        size_t count = 0;
        for (const Time *span = spans->items; span < spans->items + spans->count; span++) {
            count += *span <= middle;
            below = *span <= middle && *span > below ? *span : below;
            above = *span > middle && *span < above ? *span : above;
        }
        *(count > spans->count / 2 ? &high : &low) = count > spans->count / 2 ? below : above;
    }
    return low;
}

/* Frees the list. */
static bool take_median(Times *spans, Time resolution, Measured *seconds) {
    if (spans->count) {
        *seconds = (Measured){time_to_seconds(median(spans)), time_to_seconds(resolution)};
    }
    free(spans->items);
    return spans->count > 0;
}

bool measure_width(const Trace *trace, bool high, Time from, Measured *seconds) {
    Times widths = {0};
    bool only_earlier = false;
    for (size_t begin = trace_next(trace, 0, high); begin < trace->count; begin = trace_next(trace, begin, high)) {
        const size_t end = trace_next(trace, begin, !high);
        if (end < trace->count) {
            widths.count = only_earlier ? 0 : widths.count;
            only_earlier = trace->edges[end].time <= from;
            *APPEND(widths.items, widths.count) = trace->edges[end].time - trace->edges[begin].time;
        }
    }
    return take_median(&widths, trace->resolution, seconds);
}

bool measure_duty(const Trace *trace, bool high, Measured *percent) {
    const size_t first = trace_next(trace, 0, high);
    size_t begin = first;
    size_t cycles = 0;
    Time pulses = 0;
    for (size_t next; begin < trace->count && (next = trace_next(trace, begin, high)) < trace->count; begin = next) {
        pulses += trace->edges[trace_next(trace, begin, !high)].time - trace->edges[begin].time;
        cycles++;
    }
    if (cycles == 0) {
        return false;
    }
    const double whole = (double)(trace->edges[begin].time - trace->edges[first].time);
    *percent = (Measured){100 * (double)pulses / whole, 100 * (double)trace->resolution * (double)cycles / whole};
    return true;
}

bool measure_delay(const Trace *first, bool first_rising, const Trace *second, bool second_rising, Measured *seconds) {
    const Times causes = edge_times(first, first_rising);
    const Times effects = edge_times(second, second_rising);
    Times delays = {0};
    /* An edge that another follows before the second point moves had no effect, and is left out. */
    for (size_t cause = 0, effect = 0; cause < causes.count; cause++) {
        while (effect < effects.count && effects.items[effect] < causes.items[cause] + (first == second)) {
            effect++;
        }
        if (effect < effects.count && (cause + 1 == causes.count || effects.items[effect] <= causes.items[cause + 1])) {
            *APPEND(delays.items, delays.count) = effects.items[effect] - causes.items[cause];
        }
    }
    free(causes.items);
    free(effects.items);
    return take_median(&delays, first->resolution > second->resolution ? first->resolution : second->resolution,
                       seconds);
}

/* `cycle` is the two edges that bound it. */
static Measured rises_in(const Trace *trace, const Time *cycle) {
    Measured count = {0, 0};
    for (size_t i = trace_next(trace, 0, true); i < trace->count; i = trace_next(trace, i, true)) {
        count.value += trace->edges[i].time > cycle[0] && trace->edges[i].time <= cycle[1];
    }
    return count;
}

bool measure_count(const Trace *counted, const Trace *gate, Measured *count) {
    const Times gates = edge_times(gate, true);
    if (gates.count >= 2) {
        *count = rises_in(counted, gates.items + gates.count - 2);
    }
    free(gates.items);
    return gates.count >= 2;
}

bool measure_longest_count(const Trace *counted, const Trace *gate, Time window, Measured *count) {
    if (!gate->count || gate->end - trace_start(gate) < window) {
        return false;
    }
    const Times gates = edge_times(gate, true);
    const Time *longest = gates.items;
    for (size_t i = 1; i + 1 < gates.count; i++) {
        longest = gates.items[i + 1] - gates.items[i] > longest[1] - longest[0] ? gates.items + i : longest;
    }
    if (gates.count >= 2) {
        *count = rises_in(counted, longest);
    }
    free(gates.items);
    return gates.count >= 2;
}

/* The level at `time`. `at` is an edge no later than that, and moves up to it. */
static bool high_at(const Trace *trace, size_t *at, Time time) {
    while (*at + 1 < trace->count && trace->edges[*at + 1].time <= time) {
        ++*at;
    }
    return trace_high(trace, *at);
}

/* The level for most of the middle of a bit, so that a glitch does not decide it. */
static bool bit_is_high(const Trace *trace, size_t *at, Time start, double bit_ps, uint32_t position) {
    uint32_t votes = 0;
    for (int32_t tenth = 3; tenth <= 7; tenth++) {
        votes += high_at(trace, at, start + (Time)((position + tenth / 10.0) * bit_ps));
    }
    return votes >= 3;
}

Decoded measure_serial(const Trace *trace, double baud, Frame frame, bool inverted) {
    Decoded decoded = {0};
    const double bit_ps = 1e12 / baud;
    const uint32_t stop = frame_bits(frame) - frame.stop_bits;
    for (size_t i = trace_next(trace, 0, inverted); i < trace->count; i = trace_next(trace, i, inverted)) {
        const Time start = trace->edges[i].time;
        const Time stop_middle = start + (Time)((stop + 0.5) * bit_ps);
        size_t at = i;
        if (stop_middle > trace->end) {
            break;
        }
        if (bit_is_high(trace, &at, start, bit_ps, 0) != inverted) {
            /* A receiver looks 16 times a bit, which also bounds the work on a line that oscillates. */
            high_at(trace, &i, start + (Time)(bit_ps / 16));
            continue;
        }
        uint8_t byte = 0;
        for (uint32_t bit = 0; bit < frame.data_bits; bit++) {
            byte |= (uint8_t)((bit_is_high(trace, &at, start, bit_ps, 1 + bit) != inverted) << bit);
        }
        if (frame.parity != 'N') {
            decoded.parity_errors +=
                (bit_is_high(trace, &at, start, bit_ps, stop - 1) != inverted) != frame_parity(frame, byte);
        }
        decoded.framing_errors += bit_is_high(trace, &at, start, bit_ps, stop) == inverted;
        *APPEND(decoded.bytes, decoded.count) = byte;
        high_at(trace, &i, stop_middle);
    }
    return decoded;
}

/* Reads a trace at times that only go forwards. */
typedef struct {
    const Trace *trace;
    size_t at;
} Sampler;

/* As a flip-flop would: the level just before the clock's edge. */
static bool sampled(Sampler *sampler, Time edge) {
    while (sampler->at + 1 < sampler->trace->count && sampler->trace->edges[sampler->at + 1].time < edge) {
        sampler->at++;
    }
    return trace_high(sampler->trace, sampler->at);
}

static bool triggers(Sampler *sampler, bool rising, Time previous_clock, Time clock) {
    return sampled(sampler, previous_clock) != rising && sampled(sampler, clock) == rising;
}

bool measure_signature(const Trace *data, Trigger clock, Trigger start, Trigger stop, uint16_t *signature) {
    const uint32_t taps = 1U << 6 | 1U << 8 | 1U << 11 | 1U << 15;
    if (!data->count || !start.trace->count || !stop.trace->count) {
        return false;
    }
    const Times clocks = edge_times(clock.trace, clock.rising);
    Sampler bits = {data, 0};
    Sampler starts = {start.trace, 0};
    Sampler stops = {stop.trace, 0};
    bool open = false;
    bool closed = false;
    uint32_t shift = 0;
    for (size_t i = 1; i < clocks.count && !closed; i++) {
        closed = open && triggers(&stops, stop.rising, clocks.items[i - 1], clocks.items[i]);
        open = open || triggers(&starts, start.rising, clocks.items[i - 1], clocks.items[i]);
        if (open && !closed) {
            shift = shift << 1 | ((uint32_t)__builtin_parity(shift & taps) ^ sampled(&bits, clocks.items[i]));
        }
    }
    free(clocks.items);
    *signature = (uint16_t)shift;
    return closed;
}

static const char SIGNATURE_DIGITS[] = "0123456789ACFHPU";

void signature_format(uint16_t signature, char text[5]) {
    for (uint32_t i = 0; i < 4; i++) {
        text[i] = SIGNATURE_DIGITS[((uint32_t)signature >> (12 - 4 * i)) & 15U];
    }
    text[4] = '\0';
}

bool signature_parse(const char *text, uint16_t *signature) {
    *signature = 0;
    for (const char *c = text; *c; c++) {
        const char *digit = strchr(SIGNATURE_DIGITS, toupper((unsigned char)*c));
        if (!digit) {
            return false;
        }
        *signature = (uint16_t)(*signature << 4 | (int)(digit - SIGNATURE_DIGITS));
    }
    return strlen(text) == 4;
}
