#include "probes/simulated/simulated.h"

#include "emu/board/hidden.h"
#include "emu/kernel/bus.h"
#include "probes/common/around_io.h"
#include "probes/common/memtest.h"
#include "probes/simulated/state.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { EVENTS_A_POLL = 50000 };

static bool refuse_loop(const Simulated *self, Reading *reading) {
    reading_refuse(reading, READ_UNABLE, "a loop with no delay oscillates at %s",
                   circuit_point_label(self->probe.board->circuit, sim_loop_point(self->sim)));
    return false;
}

static bool poll_person(Simulated *self, Reading *reading) {
    if (sim_events(self->sim) - self->polled_at < EVENTS_A_POLL) {
        return true;
    }
    self->polled_at = sim_events(self->sim);
    if (self->work_limit && self->polled_at > self->work_limit) {
        reading_refuse(reading, READ_FAILED, "too much work");
        return false;
    }
    if (!person_poll(self->probe.person)) {
        reading_refuse(reading, READ_STOPPED, "stopped");
        return false;
    }
    return true;
}

/* Drives the edges that are due, and gives the time of the next. */
static Time play_tape(Simulated *self) {
    for (const Trace *trace = &self->tape.trace; self->tape.next < trace->count; self->tape.next++) {
        const Time at = trace->edges[self->tape.next].time + self->tape.offset;
        if (at > sim_now(self->sim)) {
            return at;
        }
        sim_drive(self->sim, self->tape.point, trace_high(trace, self->tape.next) ? DRIVE_HIGH : DRIVE_LOW);
    }
    return TIME_NEVER;
}

static void stop_tape(Simulated *self) {
    if (self->tape.trace.count) {
        sim_drive(self->sim, self->tape.point, DRIVE_OFF);
    }
    trace_free(&self->tape.trace);
}

bool simulated_run(Simulated *self, Time span, Reading *reading) {
    Sim *sim = self->sim;
    const Time end = sim_now(sim) + span;
    /* Slices grow while they are cheap, so that idle seconds cost nothing and busy ones can still be stopped. */
    for (Time slice = US(200); sim_now(sim) < end;) {
        const Time next_edge = play_tape(self);
        const Time left = (next_edge < end ? next_edge : end) - sim_now(sim);
        const uint64_t events = sim_events(sim);
        const SimStatus status = sim_run(sim, left < slice ? left : slice);
        if (status == SIM_OSCILLATING) {
            return refuse_loop(self, reading);
        }
        if (!poll_person(self, reading)) {
            return false;
        }
        if (status == SIM_STOPPED && self->edges_wanted) {
            break;
        }
        slice = sim_events(sim) - events > EVENTS_A_POLL ? US(200) : slice < MS(20) ? slice * 2 : slice;
    }
    return true;
}

bool simulated_settle(Simulated *self, Reading *reading) {
    return sim_settle(self->sim) != SIM_OSCILLATING || refuse_loop(self, reading);
}

void simulated_focus(Simulated *self, const Request *request, Time span) {
    /* A wait with no focus may be followed by any measurement. A tape is a stimulus that the kernel cannot foresee. */
    const bool known = request->later_points || request->action == ACTION_MEASURE;
    if (!known || self->tape.next < self->tape.trace.count) {
        return;
    }
    sim_focus(self->sim, request->later_points, request->later_point_count, span);
}

typedef struct {
    Simulated *self;
    const Request *request;
    Reading *reading;
} BusWork;

static bool bus_succeeded(const BusWork *work, BusStatus status) {
    if (status == BUS_ABSENT) {
        reading_refuse(work->reading, READ_UNABLE, "the board has no bus for the bench with these options");
    } else if (status == BUS_NO_CLOCK) {
        reading_refuse(work->reading, READ_NO_SIGNAL, "the bus clock is not running");
    } else if (status == BUS_OSCILLATING) {
        refuse_loop(work->self, work->reading);
    }
    return status == BUS_DONE;
}

static bool make_cycle(void *context, uint32_t address, bool write, uint8_t *data) {
    const BusWork *work = context;
    play_tape(work->self);
    return bus_succeeded(work, bus_cycle(work->self->sim, address, write, data)) &&
           poll_person(work->self, work->reading);
}

static bool point_high(void *context) {
    const BusWork *work = context;
    return sim_reads_high(work->self->sim, work->request->points[0]);
}

static void use_bus(Simulated *self, const Request *request, Reading *reading) {
    BusWork work = {self, request, reading};
    if (request->action == ACTION_LOOP_READ || request->action == ACTION_LOOP_WRITE) {
        const bool write = request->action == ACTION_LOOP_WRITE;
        bus_succeeded(&work, bus_loop(self->sim, request->address, write, (uint8_t)request->byte));
    } else {
        memtest_perform(&(BusAccess){&work, make_cycle, point_high}, request, reading);
    }
    simulated_settle(self, reading);
}

static bool is_all_ram(const Circuit *circuit, const Pokes *pokes) {
    bool ram = true;
    for (size_t i = 0; i < pokes->count; i++) {
        ram &= !circuit->parts[pokes->items[i].part].type->memory.rom;
    }
    return ram;
}

static void load(Simulated *self, const Image *image, Reading *reading) {
    Placer *placer = placer_of(self->sim);
    Pokes pokes = {0};
    Problem problem;
    if (!image_plan(image, placer, &pokes, &problem)) {
        reading_refuse(reading, READ_UNABLE, "%s", problem.text);
    } else if (self->loads_by_cycles && is_all_ram(sim_circuit(self->sim), &pokes)) {
        for (size_t i = 0; i < image->count; i++) {
            place_by_cycles(self->sim, image->blocks[i].address, image->blocks[i].bytes, image->blocks[i].length);
        }
    } else {
        pokes_apply(&pokes, self->sim);
    }
    free(pokes.items);
    placer_free(placer);
}

/* The CPU comes back while reset is held, so it makes no cycle of its own before. */
static void reset(Simulated *self, bool freerun, Reading *reading) {
    const Board *board = self->probe.board;
    if (board->reset != NONE) {
        sim_drive(self->sim, board->reset, board->reset_high ? DRIVE_HIGH : DRIVE_LOW);
        simulated_settle(self, reading);
    }
    if (bus_outlasts_reset(setup_bus(sim_setup(self->sim), board->circuit))) {
        bus_stop(self->sim);
    } else {
        bus_release(self->sim);
    }
    board_run_free(self->sim, freerun);
    if (board->reset != NONE) {
        simulated_run(self, board->reset_time, reading);
        sim_drive(self->sim, board->reset, DRIVE_OFF);
    }
    /* What the board said before is no answer to what comes after. */
    if (board->console != NONE) {
        terminal_forget(self->sim, board->console);
    }
    self->console_since = sim_now(self->sim);
    if (freerun) {
        simulated_run(self, US(50), reading);
    }
}

/* The user's image goes where the CPU reads it with the user's options, whatever hands have done since. */
static void preload(Simulated *self, const Image *image, Reading *reading) {
    if (image != self->preloaded) {
        Placer *placer = placer_new(self->probe.board->circuit, &self->first_setup);
        Problem problem;
        self->preload.count = 0;
        const bool planned =
            hidden_plan_image(self->probe.board, &self->first_setup, image, placer, &self->preload, &problem);
        self->preloaded = planned ? image : NULL;
        if (!self->preloaded) {
            reading_refuse(reading, READ_UNABLE, "%s", problem.text);
        }
        placer_free(placer);
    }
    pokes_apply(&self->preload, self->sim);
}

static void restart(Simulated *self, const Request *request, Reading *reading) {
    const Circuit *circuit = self->probe.board->circuit;
    scope_clear(self);
    stop_tape(self);
    if (request->setup) {
        sim_arrange(self->sim, request->setup);
    }
    for (uint32_t part = 0; request->forget_loads && part < circuit->part_count; part++) {
        if (circuit->parts[part].type->memory.rom) {
            memset(sim_memory(self->sim, part), 0xFF, circuit->parts[part].type->memory.words);
        }
    }
    if (request->forget_loads) {
        sim_rewind(self->sim);
    }
    board_power_up(self->probe.board, self->sim);
    self->console_since = sim_now(self->sim);
    if (request->image && request->image->count) {
        preload(self, request->image, reading);
    }
    const Bus *bus = setup_bus(sim_setup(self->sim), circuit);
    if (bus && sim_setup(self->sim)->aid == AID_HOST) {
        bus_cycle(self->sim, bus->idle_address, false, &(uint8_t){0}); /* The host's clocks run from now on. */
    }
}

static void drive(Simulated *self, const Request *request, Reading *reading) {
    for (uint32_t i = 0; i < request->point_count; i++) {
        if (request->points[i] == self->tape.point) {
            stop_tape(self);
        }
        if (request->drive == DRIVE_OFF) {
            sim_generate(self->sim, request->points[i], 0);
        }
        if (!sim_drive(self->sim, request->points[i], request_drive(request, i))) {
            reading_refuse(reading, READ_UNABLE, "%d points are driven already; release some", SIM_DRIVES_MAX);
        }
    }
}

static void operate(Simulated *self, const Request *request, Reading *reading) {
    Problem problem;
    if (!sim_operate(self->sim, request->part, &request->operation, &problem)) {
        reading_refuse(reading, READ_UNABLE, "%s", problem.text);
    }
}

static bool read_display(const Simulated *self, const Request *request, Reading *reading) {
    Readout readout;
    if (!sim_show(self->sim, request->part, request->readout, &readout)) {
        reading_refuse(reading, READ_NO_SIGNAL, "%s is not fitted, or has no power",
                       self->probe.board->circuit->parts[request->part].ref);
        return true;
    }
    const char *found = request->awaited_length ? strstr(readout.text, request->awaited) : NULL;
    const char *from = found ? found : readout.text + strspn(readout.text, " \n");
    reading->is_text = readout.is_text;
    reading->bits = readout.number;
    reading->length = 0;
    reading_append(reading, from, strnlen(from, READING_TEXT_MAX - 1));
    return found != NULL;
}

/* Text is waited for, if the request gives a time. A number is read when that time is up. */
static void shows(Simulated *self, const Request *request, Reading *reading) {
    for (Time left = request->window; !read_display(self, request, reading) && left > 0; left -= MS(1)) {
        if (!simulated_run(self, left < MS(1) ? left : MS(1), reading)) {
            return;
        }
    }
}

static void measure(Simulated *self, const Request *request, Reading *reading) {
    switch (request->quantity) {
    case QUANTITY_BITS:
        for (uint32_t i = 0; i < request->point_count; i++) {
            reading->bits |= (uint32_t)sim_reads_high(self->sim, request->points[i]) << i;
        }
        break;
    case QUANTITY_VOLTAGE: reading->value = sim_volts(self->sim, request->points[0]); break;
    case QUANTITY_RESISTANCE:
        reading->value = !request->across_joint ? sim_ohms(self->sim, request->points[0], request->points[1])
                         : sim_joint_is_open(self->sim, request->points[0]) ? INFINITY
                                                                            : 0;
        break;
    case QUANTITY_BYTE:
    case QUANTITY_CRC:
    case QUANTITY_MEMORY:
    case QUANTITY_DECODE: use_bus(self, request, reading); break;
    case QUANTITY_CONSOLE: console_perform(self, request, reading); break;
    case QUANTITY_SHOWS: shows(self, request, reading); break;
    case QUANTITY_ANSWER: reading_refuse(reading, READ_NEEDLESS, "only for a real board"); break;
    default: scope_measure(self, request, reading); break;
    }
}

/* True if the circuit is then given time to settle. */
static bool act(Simulated *self, const Request *request, Reading *reading) {
    switch (request->action) {
    case ACTION_MEASURE: measure(self, request, reading); return false;
    case ACTION_ARM: scope_arm(self, request); return false;
    case ACTION_RESTART: restart(self, request, reading); return true;
    case ACTION_ARRANGE: sim_arrange(self->sim, request->setup); return true;
    case ACTION_NUDGE: return sim_nudge(self->sim, request->part, request->travel);
    case ACTION_WORK: sim_work(self->sim, &request->work); return true;
    case ACTION_OPERATE: operate(self, request, reading); return true;
    case ACTION_DRIVE: drive(self, request, reading); return true;
    case ACTION_RELEASE:
        stop_tape(self);
        sim_release_all(self->sim);
        return true;
    case ACTION_GENERATE:
        if (!sim_generate(self->sim, request->points[0], request->hertz)) {
            reading_refuse(reading, READ_UNABLE, "%d clocks are running already; turn one off", CIRCUIT_GENERATORS);
        }
        return true;
    case ACTION_WAIT:
        simulated_focus(self, request, request->duration);
        simulated_run(self, request->duration, reading);
        return false;
    case ACTION_WRITE:
    case ACTION_LOOP_READ:
    case ACTION_LOOP_WRITE: use_bus(self, request, reading); return false;
    case ACTION_END_STEP:
        bus_stop(self->sim);
        scope_clear(self);
        return bus_is_taken(self->sim);
    case ACTION_LOAD: load(self, request->image, reading); return false;
    case ACTION_RESET:
    case ACTION_FREERUN: reset(self, request->action == ACTION_FREERUN, reading); return true;
    case ACTION_SEND:
    case ACTION_LISTEN: console_perform(self, request, reading); return false;
    case ACTION_PLAY:
        stop_tape(self);
        self->tape.trace = trace_slice(request->trace, trace_start(request->trace), SIZE_MAX);
        self->tape.next = 0;
        self->tape.offset = sim_now(self->sim) - trace_start(request->trace);
        self->tape.point = request->points[0];
        return false;
    }
    return false;
}

static void perform_whole(void *context, const Request *request, Reading *reading) {
    Simulated *self = context;
    const uint64_t events = sim_events(self->sim);
    if (act(self, request, reading)) {
        simulated_settle(self, reading);
    }
    self->work += sim_events(self->sim) - events;
    sim_unfocus(self->sim);
}

static void simulated_perform(Probe *probe, const Request *request, Reading *reading) {
    if (!around_io(probe->board, sim_setup(simulated_sim(probe)), request, perform_whole, probe, reading)) {
        perform_whole(probe, request, reading);
    }
}

static uint32_t simulated_fit(Probe *probe, const Request *request, Problem *why) {
    (void)probe, (void)request, (void)why;
    return FIT_EXACT;
}

static bool simulated_glance(Probe *probe, Point point, Level *level) {
    *level = sim_level(simulated_sim(probe), point);
    return true;
}

static bool simulated_picture(Probe *probe, uint32_t part, Picture *picture) {
    return sim_picture(simulated_sim(probe), part, picture);
}

static void simulated_close(Probe *probe) {
    Simulated *self = (Simulated *)probe;
    scope_clear(self);
    stop_tape(self);
    free(self->preload.items);
    sim_free(self->sim);
    free(self);
}

static const ProbeOps simulated_ops = {.name = "sim",
                                       .simulated = true,
                                       .fit = simulated_fit,
                                       .perform = simulated_perform,
                                       .glance = simulated_glance,
                                       .picture = simulated_picture,
                                       .close = simulated_close};

Probe *simulated_open(const Board *board, const Setup *setup, const Fault *faults, size_t fault_count,
                      const Person *person) {
    Simulated *self = mem_zeroed(1, sizeof *self);
    self->probe = (Probe){.ops = &simulated_ops, .board = board, .person = person};
    self->sim = board_simulate(board, setup, faults, fault_count);
    self->first_setup = *sim_setup(self->sim);
    self->keep_traces = true;
    sim_observe(self->sim, scope_observe, self);
    return &self->probe;
}

Sim *simulated_sim(Probe *probe) {
    return ((Simulated *)probe)->sim;
}

void simulated_load_by_cycles(Probe *probe, bool by_cycles) {
    ((Simulated *)probe)->loads_by_cycles = by_cycles;
}

void simulated_keep_traces(Probe *probe, bool keep) {
    ((Simulated *)probe)->keep_traces = keep;
}

uint64_t simulated_work(const Probe *probe) {
    return ((const Simulated *)probe)->work;
}

void simulated_limit_work(Probe *probe, uint64_t events) {
    Simulated *self = (Simulated *)probe;
    self->work_limit = events ? sim_events(self->sim) + events : 0;
    /* So that where it gives up does not depend on what the probe did before. */
    self->polled_at = events ? sim_events(self->sim) : self->polled_at;
}
