#include "tests/rigs/operator/scope.h"

#include <stdio.h>
#include <string.h>

#include "src/text/units.h"

enum { FIGURE_BYTES = 96, EDGES_MAX = 1000000, ENOUGH_EDGES = 12, MEAN_EDGES = 200, CHARACTER_PATIENCE = 20 };
#define STILL_SPAN MS(2)
#define MEAN_SPAN MS(50)
#define SLOW_PULSE_PATIENCE MS(800)

static Time now(const RigOperator *self) {
    return self->rig->now + self->rig->skipped;
}

static struct Channel *channel_on(RigOperator *self, Point point) {
    for (struct Channel *channel = self->channels; channel < self->channels + SCOPE_CHANNELS; channel++) {
        if (channel->trace.count && channel->point == point) {
            return channel;
        }
    }
    return NULL;
}

void scope_observe(RigOperator *self, Point point, Time time, Level level) {
    struct Channel *channel = channel_on(self, point);
    if (channel && channel->trace.count < EDGES_MAX) {
        trace_add(&channel->trace, time + self->rig->sim_lag + self->rig->skipped, level);
        trace_add(&channel->clocked, time, level);
        if (channel->averaging) {
            channel->volts[level == LEVEL_HIGH] = rig_volts(self->rig, point);
        }
    }
}

static void free_channel(RigOperator *self, struct Channel *channel) {
    if (channel && channel->trace.count) {
        rig_watch(self->rig, channel->point, false);
        trace_free(&channel->trace);
        trace_free(&channel->clocked);
    }
}

/* With no channel free, the one that was armed first makes room. */
void scope_arm(RigOperator *self, Point point) {
    Rig *rig = self->rig;
    free_channel(self, channel_on(self, point));
    struct Channel *channel = self->channels;
    for (struct Channel *other = channel; other < self->channels + SCOPE_CHANNELS && channel->trace.count; other++) {
        if (!other->trace.count || trace_start(&other->trace) < trace_start(&channel->trace)) {
            channel = other;
        }
    }
    free_channel(self, channel);
    *channel = (struct Channel){.point = point, .trace.floating_low = sim_class(rig->sim, point) == CLASS_RS232};
    trace_add(&channel->trace, now(self), sim_level(rig->sim, point));
    channel->clocked.floating_low = channel->trace.floating_low;
    trace_add(&channel->clocked, sim_now(rig->sim), sim_level(rig->sim, point));
    rig_watch(rig, point, true);
}

void scope_disarm(RigOperator *self) {
    for (size_t i = 0; i < SCOPE_CHANNELS; i++) {
        free_channel(self, &self->channels[i]);
    }
}

/* The first figure in the limit, or 0. */
static double scale_of(const char *expected, const char *unit) {
    const char *figure = expected + strcspn(expected, "0123456789");
    for (size_t length = strnlen(figure, FIGURE_BYTES - 1); length > 0; length--) {
        char text[FIGURE_BYTES];
        double value = 0;
        snprintf(text, sizeof text, "%.*s", (int)length, figure);
        if (units_parse(text, unit, &value, NULL)) {
            return value;
        }
    }
    return 0;
}

static Time patience_for(Quantity quantity, const char *expected) {
    if (quantity == QUANTITY_LEVEL) {
        return strstr(expected, quantity_name(QUANTITY_PULSING)) ? MS(50) : US(25);
    }
    if (quantity == QUANTITY_DUTY) {
        return MS(50);
    }
    const double scale = scale_of(expected, quantity == QUANTITY_FREQUENCY ? "Hz" : "s");
    if (quantity == QUANTITY_SIGNATURE || quantity == QUANTITY_COUNT || scale <= 0) {
        return MS(500);
    }
    return time_from_seconds(quantity == QUANTITY_FREQUENCY ? 8 / scale : 8 * scale) +
           (quantity == QUANTITY_FREQUENCY || quantity == QUANTITY_PERIOD ? MS(2) : MS(50));
}

/* Measures what the channels hold from `from` on. Gives how many edges the first has there. */
static size_t look(RigOperator *self, const Request *request, Time from, Reading *reading) {
    Trace traces[4] = {0};
    for (uint32_t i = 0; i < request->point_count; i++) {
        traces[i] = trace_slice(&channel_on(self, request->points[i])->trace, from, SIZE_MAX);
        traces[i].end = now(self);
    }
    *reading = (Reading){0};
    reading_from_traces(reading, request, traces, from);
    const size_t edges = traces[0].count - 1;
    for (uint32_t i = 0; i < request->point_count; i++) {
        trace_free(&traces[i]);
    }
    return edges;
}

/* What repeats is read as it is now. What the scope caught when it was armed counts only if nothing does. */
void scope_measure(RigOperator *self, const Request *request, const char *expected, Reading *reading) {
    Rig *rig = self->rig;
    const bool level = request->quantity == QUANTITY_LEVEL;
    const bool rate = request->quantity == QUANTITY_FREQUENCY || request->quantity == QUANTITY_PERIOD ||
                      request->quantity == QUANTITY_DUTY;
    for (uint32_t i = 0; i < request->point_count; i++) {
        if (rate || level || !channel_on(self, request->points[i])) {
            scope_arm(self, request->points[i]);
        }
    }
    const Time armed = trace_start(&channel_on(self, request->points[0])->trace);
    const Time from = now(self);
    const Time usual = patience_for(request->quantity, expected);
    const Time limit = level && request->window > usual ? request->window : usual;
    for (bool enough = false; !enough && now(self) - from < limit;) {
        /* A pulse of seconds is a timer's, and is waited for as a hand waits. */
        if (limit > SLOW_PULSE_PATIENCE && sim_next_delay(rig->sim, false) != TIME_NEVER &&
            (request->quantity == QUANTITY_WIDTH || request->quantity == QUANTITY_DELAY)) {
            rig_hand_delay(rig);
        } else {
            rig_run(rig, (level ? US(25) : US(200)) + (now(self) - from) / 4);
        }
        const size_t edges = look(self, request, from, reading);
        const Time waited = now(self) - from;
        if (reading->status != READ_OK && armed < from && ((edges < 2 && waited >= STILL_SPAN) || waited >= limit)) {
            look(self, request, armed, reading);
        }
        enough = reading->status == READ_OK && (level ? reading->bits == SEEN_PULSING : !rate || edges >= ENOUGH_EDGES);
    }
    for (uint32_t i = 0; i < request->point_count; i++) {
        free_channel(self, channel_on(self, request->points[i]));
    }
}

double scope_mean_volts(RigOperator *self, Point point) {
    scope_arm(self, point);
    struct Channel *channel = channel_on(self, point);
    channel->averaging = true;
    const Time from = now(self);
    while (channel->trace.count <= MEAN_EDGES &&
           now(self) - from < (channel->trace.count > 1 ? MEAN_SPAN : STILL_SPAN)) {
        rig_run(self->rig, US(25) + (now(self) - from) / 4);
    }
    Reading high = {0};
    look(self, &(Request){.quantity = QUANTITY_DUTY, .points = {point}, .point_count = 1, .pulse_high = true}, from,
         &high);
    const double share = high.value / 100;
    const double volts = high.status == READ_OK && channel->trace.count > 2
                             ? share * channel->volts[1] + (1 - share) * channel->volts[0]
                             : rig_volts(self->rig, point);
    free_channel(self, channel);
    return volts;
}

bool scope_sees_character(RigOperator *self, const Request *request) {
    if (!channel_on(self, request->points[0])) {
        scope_arm(self, request->points[0]);
    }
    Trace *trace = &channel_on(self, request->points[0])->clocked;
    bool seen = false;
    for (int frames = 0; !seen && frames < CHARACTER_PATIENCE; frames++) {
        rig_run(self->rig, time_from_seconds(frame_bits(request->frame) / request->baud));
        Reading reading = {0};
        trace->end = sim_now(self->rig->sim);
        reading_from_traces(&reading, request, trace, trace_start(trace));
        seen = reading.status == READ_OK && reading_contains(&reading, request->awaited, request->awaited_length);
    }
    free_channel(self, channel_on(self, request->points[0]));
    return seen;
}
