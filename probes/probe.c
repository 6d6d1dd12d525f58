#include "probes/probe.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const struct {
    const char *name;
    const char *unit;
    bool traced;
} QUANTITIES[] = {
    [QUANTITY_LEVEL] = {"level", NULL, true},
    [QUANTITY_PULSING] = {"pulsing", NULL, true},
    [QUANTITY_BITS] = {"bits", NULL, false},
    [QUANTITY_VOLTAGE] = {"voltage", "V", false},
    [QUANTITY_RESISTANCE] = {"resistance", "ohm", false},
    [QUANTITY_FREQUENCY] = {"frequency", "Hz", true},
    [QUANTITY_PERIOD] = {"period", "s", true},
    [QUANTITY_WIDTH] = {"width", "s", true},
    [QUANTITY_DELAY] = {"delay", "s", true},
    [QUANTITY_COUNT] = {"count", "", true},
    [QUANTITY_SERIAL] = {"serial", NULL, true},
    [QUANTITY_TAPE] = {"tape", NULL, true},
    [QUANTITY_SIGNATURE] = {"signature", NULL, true},
    [QUANTITY_BYTE] = {"byte", NULL, false},
    [QUANTITY_CRC] = {"crc", NULL, false},
    [QUANTITY_MEMORY] = {"memory", NULL, false},
    [QUANTITY_DECODE] = {"decodes", NULL, false},
    [QUANTITY_CONSOLE] = {"console", NULL, false},
    [QUANTITY_SHOWS] = {"shows", NULL, false},
    [QUANTITY_ANSWER] = {"answer", NULL, false},
    [QUANTITY_DUTY] = {"duty", "%", true},
};

const char *quantity_name(Quantity quantity) {
    return QUANTITIES[quantity].name;
}

Drive request_drive(const Request *request, uint32_t index) {
    if (request->action != ACTION_DRIVE) {
        return DRIVE_OFF;
    }
    return request->drive == DRIVE_HIGH && !signal_high(request->levels, index) ? DRIVE_LOW : request->drive;
}

bool request_lets_go(const Request *request) {
    return (request->action == ACTION_DRIVE && request->drive == DRIVE_OFF) ||
           (request->action == ACTION_GENERATE && request->hertz <= 0);
}

const char *request_noun(const Request *request) {
    return request->quantity == QUANTITY_SHOWS     ? request->readout
           : request->quantity == QUANTITY_PULSING ? "signal"
                                                   : quantity_name(request->quantity);
}

const char *quantity_unit(Quantity quantity) {
    return QUANTITIES[quantity].unit;
}

bool quantity_is_timing(Quantity quantity) {
    return quantity == QUANTITY_FREQUENCY || quantity == QUANTITY_PERIOD || quantity == QUANTITY_WIDTH ||
           quantity == QUANTITY_DELAY || quantity == QUANTITY_COUNT;
}

bool quantity_uses_bus(Quantity quantity) {
    return quantity == QUANTITY_BYTE || quantity == QUANTITY_CRC || quantity == QUANTITY_MEMORY ||
           quantity == QUANTITY_DECODE;
}

bool quantity_is_traced(Quantity quantity) {
    return QUANTITIES[quantity].traced;
}

void reading_refuse(Reading *reading, ReadStatus status, const char *format, ...) {
    va_list args;
    va_start(args, format);
    vsnprintf(reading->why, sizeof reading->why, format, args);
    va_end(args);
    reading->status = status;
}

void reading_append(Reading *reading, const void *bytes, size_t length) {
    const size_t room = READING_TEXT_MAX - 1;
    const size_t taken = length < room ? length : room;
    const size_t kept = reading->length < room - taken ? reading->length : room - taken;
    if (taken) {
        memmove(reading->text, reading->text + reading->length - kept, kept);
        memcpy(reading->text + kept, (const char *)bytes + length - taken, taken);
        reading->length = kept + taken;
        reading->text[reading->length] = '\0';
    }
}

/* How many bytes there are up to the end of the first `text`, or 0 if there is none. */
static size_t end_of_match(const void *bytes, size_t count, const char *text, size_t length) {
    for (size_t end = length; length && end <= count; end++) {
        if (memcmp((const char *)bytes + end - length, text, length) == 0) {
            return end;
        }
    }
    return 0;
}

bool reading_contains(const Reading *reading, const char *text, size_t length) {
    return !length || end_of_match(reading->text, reading->length, text, length);
}

/* A line that only goes between floating and the level that floating reads as shows no pulse to any instrument. */
static Seen seen_in(const Trace *trace, Time from) {
    const size_t first = trace_index(trace, from);
    Level level = trace->edges[first].level;
    for (size_t i = first + 1; i < trace->count; i++) {
        if (trace_high(trace, i) != trace_high(trace, first)) {
            return SEEN_PULSING;
        }
        level = level == LEVEL_FLOATING || trace->edges[i].level == LEVEL_CONTENDED ? trace->edges[i].level : level;
    }
    return (Seen)level;
}

static bool take_decoded(Reading *reading, const Request *request, Decoded decoded) {
    const size_t end = end_of_match(decoded.bytes, decoded.count, request->awaited, request->awaited_length);
    reading_append(reading, decoded.bytes, end && decoded.count >= READING_TEXT_MAX ? end : decoded.count);
    reading->errors = (uint32_t)(decoded.framing_errors + decoded.parity_errors);
    free(decoded.bytes);
    return decoded.count > 0;
}

static bool take_signature(Reading *reading, const Request *request, const Trace *traces) {
    uint16_t signature = 0;
    const bool whole = measure_signature(&traces[0], (Trigger){&traces[1], request->rising[1]},
                                         (Trigger){&traces[2], request->rising[2]},
                                         (Trigger){&traces[3], request->rising[3]}, &signature);
    reading->bits = signature;
    return whole;
}

static bool measure_traces(Reading *reading, const Request *request, const Trace *traces, Time from, Measured *result) {
    switch (request->quantity) {
    case QUANTITY_FREQUENCY: return measure_frequency(traces, result);
    case QUANTITY_PERIOD:
        if (!measure_frequency(traces, result)) {
            return false;
        }
        *result = (Measured){1 / result->value, result->uncertainty / (result->value * result->value)};
        return true;
    case QUANTITY_WIDTH: return measure_width(traces, request->pulse_high, from, result);
    case QUANTITY_DUTY: return measure_duty(traces, request->pulse_high, result);
    case QUANTITY_DELAY:
        return measure_delay(traces, request->rising[0], traces + (request->points[0] != request->points[1]),
                             request->rising[1], result);
    case QUANTITY_COUNT:
        return request->longest_cycle ? measure_longest_count(traces, traces + 1, request->window, result)
                                      : measure_count(traces, traces + 1, result);
    case QUANTITY_SERIAL:
        return take_decoded(
            reading, request,
            measure_serial(traces, request->baud, request->frame, request->mark_high == traces->floating_low));
    case QUANTITY_TAPE: return take_decoded(reading, request, measure_tape(traces, request->baud));
    case QUANTITY_SIGNATURE: return take_signature(reading, request, traces);
    default: reading->bits = seen_in(traces, from); return true;
    }
}

void reading_from_traces(Reading *reading, const Request *request, const Trace *traces, Time from) {
    Measured result = {0, 0};
    if (!traces->count) {
        reading_refuse(reading, READ_UNABLE, "nothing was recorded");
    } else if (!measure_traces(reading, request, traces, from, &result)) {
        reading->status = READ_NO_SIGNAL;
        reading->bits = seen_in(traces, from);
    }
    reading->value = result.value;
    reading->uncertainty = result.uncertainty;
}

bool person_poll(const Person *person) {
    return !person || !person->poll || person->poll(person->context);
}

bool probe_is_unconfirmed(const Probe *probe, Point point) {
    const uint32_t pin = circuit_point_pin(probe->board->circuit, point);
    return probe->unconfirmed && pin != NONE && probe->unconfirmed[pin];
}

void probe_perform(Probe *probe, const Request *request, Reading *reading) {
    memset(reading, 0, sizeof *reading);
    probe->ops->perform(probe, request, reading);
    reading->instrument = reading->instrument ? reading->instrument : probe->ops->name;
}

void probe_close(Probe *probe) {
    if (probe) {
        probe->ops->close(probe);
    }
}
