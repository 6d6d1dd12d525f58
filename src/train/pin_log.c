#include "src/train/pin_log.h"

#include <stdlib.h>

enum { CHANGES_MAX = 4000000 };

typedef struct {
    Activity activity;
    double volts; /* Now; the activity has their integral up to `since`. */
    Time since;
    bool high;
    uint32_t next; /* The next pin on its node. */
    PinChange *changes;
    size_t count, room;
} LoggedPin;

typedef struct {
    uint32_t first_pin;
    uint32_t output, output_count;
} LoggedNode;

struct PinLog {
    Sim *sim;
    const Circuit *circuit;
    const bool *wanted;
    LoggedPin *pins;
    LoggedNode *nodes; /* Nets, then pins. */
    size_t change_count;
    Time began, full_at;
    uint32_t rewirings;
};

Seen activity_seen(const Activity *activity) {
    return activity->moved                                  ? SEEN_PULSING
           : signal_high(activity->levels, LEVEL_CONTENDED) ? SEEN_CONTENDED
           : signal_high(activity->levels, LEVEL_LOW)       ? SEEN_LOW
           : signal_high(activity->levels, LEVEL_HIGH)      ? SEEN_HIGH
                                                            : SEEN_FLOATING;
}

double activity_hertz(const Activity *activity) {
    const Time span = activity->last_rise - activity->first_rise;
    return span > 0 ? (activity->rises - 1) / time_to_seconds(span) : 0;
}

static LoggedNode *node_at(const PinLog *log, Point node) {
    return &log->nodes[point_is_net(node) ? point_index(node) : log->circuit->net_count + node];
}

static bool is_driving(const PinLog *log, uint32_t pin, uint32_t drives) {
    const Part *part = &log->circuit->parts[log->circuit->pins[pin].part];
    return (log->circuit->pins[pin].roles & PIN_OUTPUT) && !part->hidden &&
           (sim_drives(log->sim, pin, &pin, 1) & ~sim_drives(log->sim, pin, NULL, 0) & drives);
}

/* sim_driver() looks at every part, which is too slow for the many nodes that have one output. It also leaves out a
 * chip that drives weakly. */
static uint32_t driver_of(const PinLog *log, const LoggedNode *node, Level level) {
    if (!node->output_count || level == LEVEL_FLOATING) {
        return NONE;
    }
    uint32_t driver = node->output_count > 1 ? sim_driver(log->sim, node->first_pin)
                      : is_driving(log, node->output, 1U << DRIVE_LOW | 1U << DRIVE_HIGH) ? node->output
                                                                                          : NONE;
    for (uint32_t pin = node->first_pin; driver == NONE && pin != NONE; pin = log->pins[pin].next) {
        if (part_kind_is_chip(log->circuit->parts[log->circuit->pins[pin].part].type->kind) &&
            is_driving(log, pin, 1U << (level == LEVEL_HIGH ? DRIVE_PULL_HIGH : DRIVE_PULL_LOW))) {
            driver = pin;
        }
    }
    return driver;
}

static uint32_t rival_of(const PinLog *log, const LoggedNode *node, uint32_t driver) {
    uint32_t pin = node->first_pin;
    while (pin != NONE && (pin == driver || !is_driving(log, pin, 1U << DRIVE_LOW | 1U << DRIVE_HIGH))) {
        pin = log->pins[pin].next;
    }
    return pin;
}

static void note_activity(LoggedPin *pin, Time now, Level level, bool high, double volts) {
    Activity *activity = &pin->activity;
    activity->volts += pin->volts * (double)(now - pin->since);
    activity->moved |= activity->levels && high != pin->high;
    if (activity->levels && high && !pin->high) {
        const Time cycle = now - activity->last_rise;
        activity->first_rise = activity->rises ? activity->first_rise : now;
        activity->shortest = activity->rises == 1 || cycle < activity->shortest ? cycle : activity->shortest;
        activity->longest = activity->rises && cycle > activity->longest ? cycle : activity->longest;
        activity->last_rise = now;
        activity->rises++;
    }
    activity->levels |= (uint8_t)(1U << level);
    pin->since = now;
    pin->high = high;
    pin->volts = volts;
}

static void note_change(PinLog *log, LoggedPin *pin, PinChange change) {
    if (log->change_count == CHANGES_MAX) {
        log->full_at = change.time < log->full_at ? change.time : log->full_at;
        return;
    }
    if (pin->count == pin->room) {
        pin->room = pin->room * 2 + 4;
        pin->changes = mem_resize(pin->changes, pin->room, sizeof *pin->changes);
    }
    pin->changes[pin->count++] = change;
    log->change_count++;
}

static void note_node(PinLog *log, const LoggedNode *node) {
    if (node->first_pin == NONE) {
        return;
    }
    PinChange change = {sim_now(log->sim), NONE, NONE, sim_level(log->sim, node->first_pin)};
    const bool high = sim_reads_high(log->sim, node->first_pin);
    const double volts = sim_volts(log->sim, node->first_pin);
    bool driver_known = false;
    for (uint32_t pin = node->first_pin; pin != NONE; pin = log->pins[pin].next) {
        note_activity(&log->pins[pin], change.time, change.level, high, volts);
        if (log->wanted[pin] && !driver_known) {
            change.driver = driver_of(log, node, change.level);
            change.rival = change.level == LEVEL_CONTENDED ? rival_of(log, node, change.driver) : NONE;
            driver_known = true;
        }
        if (log->wanted[pin]) {
            note_change(log, &log->pins[pin], change);
        }
    }
}

static void note_all(PinLog *log) {
    for (uint32_t i = 0; i < log->circuit->net_count + log->circuit->pin_count; i++) {
        note_node(log, &log->nodes[i]);
    }
}

static void map_nodes(PinLog *log) {
    const Circuit *circuit = log->circuit;
    for (uint32_t i = 0; i < circuit->net_count + circuit->pin_count; i++) {
        log->nodes[i] = (LoggedNode){.first_pin = NONE};
    }
    for (uint32_t pin = 0; pin < circuit->pin_count; pin++) {
        LoggedNode *node = node_at(log, sim_node(log->sim, pin));
        log->pins[pin].next = node->first_pin;
        node->first_pin = pin;
        if ((circuit->pins[pin].roles & PIN_OUTPUT) && !circuit->parts[circuit->pins[pin].part].hidden) {
            node->output = pin;
            node->output_count++;
        }
    }
    log->rewirings++;
    note_all(log);
}

static void trace(void *context, Point node) {
    PinLog *log = context;
    if (node == NONE) {
        map_nodes(log);
    } else {
        note_node(log, node_at(log, node));
    }
}

PinLog *pin_log_new(Sim *sim, const bool *wanted) {
    const Circuit *circuit = sim_circuit(sim);
    PinLog *log = mem_zeroed(1, sizeof *log);
    *log = (PinLog){.sim = sim,
                    .circuit = circuit,
                    .wanted = wanted,
                    .pins = mem_zeroed(circuit->pin_count, sizeof *log->pins),
                    .nodes = mem_zeroed((size_t)circuit->net_count + circuit->pin_count, sizeof *log->nodes),
                    .began = sim_now(sim),
                    .full_at = TIME_NEVER};
    pin_log_listen(log, true);
    return log;
}

void pin_log_free(PinLog *log) {
    pin_log_listen(log, false);
    for (uint32_t pin = 0; pin < log->circuit->pin_count; pin++) {
        free(log->pins[pin].changes);
    }
    free(log->pins);
    free(log->nodes);
    free(log);
}

void pin_log_listen(PinLog *log, bool on) {
    sim_trace(log->sim, on ? trace : NULL, log);
    if (on) {
        map_nodes(log);
    }
}

const PinChange *pin_log_changes(const PinLog *log, uint32_t pin, size_t *count) {
    *count = log->pins[pin].count;
    return log->pins[pin].changes;
}

Time pin_log_full_at(const PinLog *log) {
    return log->full_at;
}

void pin_log_forget_changes(PinLog *log) {
    for (uint32_t pin = 0; pin < log->circuit->pin_count; pin++) {
        log->pins[pin].count = 0;
    }
    log->change_count = 0;
    log->full_at = TIME_NEVER;
    note_all(log);
}

void pin_log_take_activity(PinLog *log, Activity *by_pin) {
    const double span = (double)(sim_now(log->sim) - log->began);
    note_all(log);
    for (uint32_t pin = 0; pin < log->circuit->pin_count; pin++) {
        by_pin[pin] = log->pins[pin].activity;
        by_pin[pin].volts = span > 0 ? by_pin[pin].volts / span : log->pins[pin].volts;
        log->pins[pin].activity = (Activity){0};
    }
    log->began = sim_now(log->sim);
    note_all(log);
}

uint32_t pin_log_rewirings(const PinLog *log) {
    return log->rewirings;
}

typedef struct {
    Sim *sim;
    LoggedPin pin;
} Meter;

static void note_volts(void *context, Point point, Time time, Level level) {
    Meter *meter = context;
    note_activity(&meter->pin, time, level, level == LEVEL_HIGH, sim_volts(meter->sim, point));
}

double mean_volts(const Sim *sim, Point point) {
    if (sim_class(sim, point) == CLASS_RAIL) {
        return sim_volts(sim, point);
    }
    Meter meter = {.sim = sim_clone(sim)};
    note_volts(&meter, point, sim_now(sim), sim_level(sim, point));
    sim_observe(meter.sim, note_volts, &meter);
    sim_watch(meter.sim, point, true);
    sim_focus(meter.sim, &point, 1, HOLD_TIME);
    sim_run(meter.sim, HOLD_TIME);
    note_volts(&meter, point, sim_now(meter.sim), sim_level(meter.sim, point));
    const double span = (double)(sim_now(meter.sim) - sim_now(sim));
    sim_free(meter.sim);
    return span > 0 ? meter.pin.activity.volts / span : meter.pin.volts;
}
