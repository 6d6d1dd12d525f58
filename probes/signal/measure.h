/* Measurements on traces. They are pure, and false means that the trace does not hold enough to measure. */
#ifndef PROBES_SIGNAL_MEASURE_H
#define PROBES_SIGNAL_MEASURE_H

#include "emu/parts/devices/terminal.h"
#include "probes/signal/trace.h"

/* In hertz, seconds or a count. The uncertainty follows from the trace's resolution. */
typedef struct {
    double value;
    double uncertainty;
} Measured;

/* Changes between low and high. */
size_t measure_transitions(const Trace *trace);
/* The mean over whole cycles, and over whole repeats of the pattern when the cycles are uneven. */
bool measure_frequency(const Trace *trace, Measured *hertz);
/* The median of the whole pulses that end after `from`; if there is none, the last whole pulse before. */
bool measure_width(const Trace *trace, bool high, Time from, Measured *seconds);
/* The share of the whole cycles for which it is high, or low, in percent. */
bool measure_duty(const Trace *trace, bool high, Measured *percent);
/* The median time from an edge of `first` to the next such edge of `second`. */
bool measure_delay(const Trace *first, bool first_rising, const Trace *second, bool second_rising, Measured *seconds);
/* Rising edges of `counted` in the last whole cycle of `gate`. */
bool measure_count(const Trace *counted, const Trace *gate, Measured *count);
/* The same in its longest cycle, which is the gap between two bursts. The trace must last for `window` at least. */
bool measure_longest_count(const Trace *counted, const Trace *gate, Time window, Measured *count);

typedef struct {
    uint8_t *bytes; /* free() it. Bytes with errors are included. */
    size_t count;
    size_t framing_errors, parity_errors;
} Decoded;

/* Asynchronous serial data. `inverted` is for RS-232 levels, where a mark is low. */
Decoded measure_serial(const Trace *trace, double baud, Frame frame, bool inverted);
/* Kansas City audio after a comparator: 2400 Hz is a mark and 1200 Hz a space, with 8 data bits. */
Decoded measure_tape(const Trace *trace, double baud);

typedef struct {
    const Trace *trace;
    bool rising;
} Trigger;

/* An HP 5004A signature over the first whole window. */
bool measure_signature(const Trace *data, Trigger clock, Trigger start, Trigger stop, uint16_t *signature);
void signature_format(uint16_t signature, char text[5]);
bool signature_parse(const char *text, uint16_t *signature);

#endif
