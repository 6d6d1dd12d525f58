/* Records simulated pins for as long as a measurement needs, and measures them as a capture is measured. */
#include "probes/simulated/state.h"

#include <math.h>
#include <string.h>

enum { CHANNEL_EDGES_MAX = 2000000 };
#define LEVEL_WINDOW US(25)

void scope_observe(void *context, Point point, Time time, Level level) {
    Simulated *self = context;
    for (Channel *channel = self->channels; channel < self->channels + self->channel_count; channel++) {
        if (channel->point == point && !channel->full) {
            trace_add(&channel->trace, time, level);
            channel->full = channel->trace.count >= CHANNEL_EDGES_MAX;
            if (self->edges_wanted && channel->trace.count >= self->edges_wanted && !channel->armed) {
                sim_stop(self->sim);
            }
        }
    }
}

static Channel *find_armed(Simulated *self, Point point) {
    for (Channel *channel = self->channels; channel < self->channels + self->channel_count; channel++) {
        if (channel->point == point && channel->armed) {
            return channel;
        }
    }
    return NULL;
}

static void start_channel(Simulated *self, Channel *channel, Point point, bool armed) {
    trace_free(&channel->trace);
    *channel = (Channel){.point = point, .armed = armed};
    channel->trace.floating_low = sim_class(self->sim, point) == CLASS_RS232;
    trace_add(&channel->trace, sim_now(self->sim), sim_level(self->sim, point));
    sim_watch(self->sim, point, true);
}

static void drop_channels(Simulated *self, size_t kept) {
    while (self->channel_count > kept) {
        Channel *channel = &self->channels[--self->channel_count];
        trace_free(&channel->trace);
        sim_watch(self->sim, channel->point, find_armed(self, channel->point) != NULL);
    }
}

void scope_clear(Simulated *self) {
    self->signatures.count = 0;
    drop_channels(self, 0);
}

void scope_arm(Simulated *self, const Request *request) {
    enum { KEPT_FREE = 4 };
    for (uint32_t i = 0; i < request->point_count; i++) {
        Channel *channel = find_armed(self, request->points[i]);
        if (!channel && self->channel_count == CHANNELS_MAX - KEPT_FREE) {
            /* The one armed longest ago makes room. */
            const Channel oldest = self->channels[0];
            memmove(self->channels, self->channels + 1, (self->channel_count - 1) * sizeof oldest);
            self->channels[self->channel_count - 1] = oldest;
            drop_channels(self, self->channel_count - 1);
        }
        start_channel(self, channel ? channel : &self->channels[self->channel_count++], request->points[i], true);
    }
}

/* How a measurement spends its time: looks begin after `first` and then come at growing intervals, up to `limit`. */
typedef struct {
    Time first, limit;
} Plan;

static Time at_least(double seconds, Time floor) {
    const Time time = time_from_seconds(seconds);
    return time > floor ? time : floor;
}

/* The time base comes from the scale, as an oscilloscope's would; a wrong signal is still measured, within reason. */
static Plan plan_for(const Request *request) {
    const double scale = request->rough_value > 0 && isfinite(request->rough_value) ? request->rough_value : 0;
    const double byte_s = request->baud > 0 ? 12 / request->baud : 0;
    Plan plan = {US(20), SECONDS(4)};
    switch (request->quantity) {
    case QUANTITY_LEVEL: plan.first = plan.limit = request->window ? request->window : LEVEL_WINDOW; break;
    case QUANTITY_DUTY:
    case QUANTITY_PULSING: plan = (Plan){LEVEL_WINDOW, MS(50)}; break;
    case QUANTITY_FREQUENCY: plan.limit = scale > 0 ? at_least(8 / scale, MS(2)) : plan.limit; break;
    case QUANTITY_PERIOD: plan.limit = scale > 0 ? at_least(8 * scale, MS(2)) : plan.limit; break;
    case QUANTITY_WIDTH:
    case QUANTITY_DELAY: plan.limit = scale > 0 ? at_least(4 * scale, MS(50)) : plan.limit; break;
    case QUANTITY_COUNT: plan.limit = MS(100); break;
    case QUANTITY_SIGNATURE: plan = (Plan){US(500), MS(500)}; break;
    default:
        plan.first = at_least(byte_s, US(20));
        plan.limit =
            at_least(byte_s * (2.0 * (double)request->awaited_length + 8), request->awaited_length ? MS(50) : MS(250));
        break;
    }
    plan.limit = request->window ? request->window : plan.limit;
    return plan;
}

static size_t transitions_since(const Trace *trace, Time from) {
    const size_t first = trace_index(trace, from);
    const Trace tail = {
        .edges = trace->edges + first, .count = trace->count - first, .floating_low = trace->floating_low};
    return measure_transitions(&tail);
}

/* Whether waiting longer could still change the reading much. */
static bool is_enough(const Request *request, const Reading *reading, const Trace *trace, Time from,
                      size_t *last_length) {
    const Time waited = trace->end - from;
    if (reading->status != READ_OK) {
        return false;
    }
    switch (request->quantity) {
    case QUANTITY_PULSING: return reading->bits == SEEN_PULSING;
    case QUANTITY_DUTY:
    case QUANTITY_FREQUENCY:
    case QUANTITY_PERIOD: {
        const size_t edges = transitions_since(trace, from);
        return edges >= 128 || (edges >= 10 && waited >= US(500)) || (edges >= 4 && waited >= MS(20));
    }
    case QUANTITY_WIDTH: {
        const size_t edges = transitions_since(trace, from);
        return edges >= 7 || waited >= at_least(2 * fmax(reading->value, request->rough_value), US(100)) ||
               (edges && reading->value > 1e-3 && trace_high(trace, trace->count - 1) != request->pulse_high);
    }
    case QUANTITY_SERIAL:
    case QUANTITY_TAPE: {
        const bool ended = *last_length == reading->length;
        *last_length = reading->length;
        return request->awaited_length ? reading_contains(reading, request->awaited, request->awaited_length) : ended;
    }
    default: return true;
    }
}

static bool uses_arming(Quantity quantity) {
    return quantity == QUANTITY_WIDTH || quantity == QUANTITY_DELAY || quantity == QUANTITY_SERIAL ||
           quantity == QUANTITY_TAPE;
}

/* Fills the reading from what the channels hold now. False if one of them can hold no more. */
static bool look(Simulated *self, const Request *request, Channel *const *channels, Time from, Reading *reading) {
    Trace traces[4] = {0};
    bool room = true;
    for (uint32_t i = 0; i < request->point_count && i < COUNT(traces); i++) {
        room = room && !channels[i]->full;
        channels[i]->trace.end = channels[i]->full ? channels[i]->trace.end : sim_now(self->sim);
        traces[i] = channels[i]->trace;
    }
    reading->status = READ_OK;
    reading->length = reading->bits = 0;
    reading_from_traces(reading, request, traces, from);
    return room;
}

static void record_next_signatures(Simulated *self, const Request *request) {
    for (size_t i = 0; i < request->next_signature_count && self->channel_count < CHANNELS_MAX; i++) {
        start_channel(self, &self->channels[self->channel_count++], request->next_signatures[i], false);
    }
}

/* Measures the channels from `first` on with the triggers of `channels`. */
static void keep_next_signatures(Simulated *self, const Request *request, Channel *const *channels, size_t first,
                                 Time from) {
    self->signatures.next = self->signatures.count = 0;
    self->signatures.at = sim_now(self->sim);
    for (size_t i = first; i < self->channel_count; i++) {
        Channel *const others[] = {&self->channels[i], channels[1], channels[2], channels[3]};
        Reading reading;
        if (!look(self, request, others, from, &reading) || reading.status != READ_OK) {
            return;
        }
        self->signatures.points[self->signatures.count] = self->channels[i].point;
        self->signatures.values[self->signatures.count++] = reading.bits;
    }
}

static bool recall_signature(Simulated *self, const Request *request, Reading *reading) {
    const size_t next = self->signatures.next;
    if (request->quantity != QUANTITY_SIGNATURE || next >= self->signatures.count ||
        self->signatures.at != sim_now(self->sim) || self->signatures.points[next] != request->points[0]) {
        return false;
    }
    reading->bits = self->signatures.values[self->signatures.next++];
    return true;
}

void scope_measure(Simulated *self, const Request *request, Reading *reading) {
    if (recall_signature(self, request, reading)) {
        return;
    }
    const size_t armed_count = self->channel_count;
    const Time from = sim_now(self->sim);
    const Plan plan = plan_for(request);
    Channel *channels[4] = {self->channels};
    for (uint32_t i = 0; i < request->point_count && i < COUNT(channels); i++) {
        channels[i] = uses_arming(request->quantity) ? find_armed(self, request->points[i]) : NULL;
        if (!channels[i]) {
            channels[i] = &self->channels[self->channel_count++];
            start_channel(self, channels[i], request->points[i], false);
        }
    }
    const size_t first_extra = self->channel_count;
    record_next_signatures(self, request);
    /* A level that is found to be pulsing needs no more watching. */
    self->edges_wanted = request->quantity == QUANTITY_LEVEL ? READING_TRACE_EDGES : 0;
    /* A short measurement leaves the oscillators alone. */
    bool focused = false;
    size_t last_length = 0;
    for (Time step = plan.first, waited = 0;; step = waited / 4 > plan.first ? waited / 4 : plan.first) {
        if (!focused && waited + step > US(200)) {
            simulated_focus(self, request, plan.limit - waited);
            focused = true;
        }
        if (!simulated_run(self, step < plan.limit - waited ? step : plan.limit - waited, reading)) {
            break;
        }
        waited = sim_now(self->sim) - from;
        if (!look(self, request, channels, from, reading) || waited >= plan.limit ||
            is_enough(request, reading, &channels[0]->trace, from, &last_length)) {
            break;
        }
    }
    self->edges_wanted = 0;
    keep_next_signatures(self, request, channels, first_extra, from);
    if (self->keep_traces) {
        reading->trace = trace_slice(&channels[0]->trace, trace_start(&channels[0]->trace), READING_TRACE_EDGES);
    }
    drop_channels(self, armed_count);
}
