/* One simulated board: event-driven, deterministic, with no globals. The Circuit must outlive it. Different Sims may
 * run on different threads. */
#ifndef EMU_KERNEL_SIM_H
#define EMU_KERNEL_SIM_H

#include "emu/circuit/fault.h"
#include "emu/circuit/setup.h"

enum { SIM_FAULTS_MAX = 16, SIM_DRIVES_MAX = 128, SIM_WATCHES_MAX = 64 };

/* Powered up at time 0. `setup` may be NULL for the board as its file describes it. */
Sim *sim_new(const Circuit *circuit, const Setup *setup, const Fault *faults, size_t fault_count);
void sim_free(Sim *sim);
const Circuit *sim_circuit(const Sim *sim);

/* Snapshots. A copy has everything but the observer. sim_copy() is one memcpy, and needs two Sims of one circuit that
 * were made with the same FAULT_WRONGs. */
Sim *sim_clone(const Sim *sim);
void sim_copy(Sim *to, const Sim *from);

/* Switches off and on: parts restart, RAM is noise again, and the bench lets go. Time goes on. */
void sim_power_up(Sim *sim);
/* From the next power-up every bit of that noise is its opposite, which shows what depends on it. */
void sim_invert_noise(Sim *sim, bool inverted);

typedef enum {
    SIM_DONE,
    SIM_STOPPED,     /* Early, by sim_stop(). */
    SIM_OSCILLATING, /* A loop with no delay. Nothing runs until the board is rewired or powered up. */
} SimStatus;

SimStatus sim_run(Sim *sim, Time span);
/* Runs for 2 us, and on until no output change is on its way, for 20 us at most. */
SimStatus sim_settle(Sim *sim);
/* A pin in the loop, after SIM_OSCILLATING. */
Point sim_loop_point(const Sim *sim);
/* Output changes and timers so far: a measure of work that is the same on every machine. */
uint64_t sim_events(const Sim *sim);

/* Pauses the oscillators that cannot affect these points or a busy cell, if `span` of them would be costly. The logic
 * behind them only loses its phase. Call sim_unfocus() before any stimulus or rewiring. */
void sim_focus(Sim *sim, const Point *points, size_t count, Time span);
void sim_unfocus(Sim *sim);

/* For spans too long to simulate. The clocks, all that they drive and sim_now() stand still, while the timers that run
 * by themselves (one-shots, relays, a slow oscillator) come nearer their end. It stops at the first that ends, and
 * gives how much of `span` has gone; the caller then runs the board for a moment. A one-shot that a fast clock keeps
 * retriggering runs out during a skip, and a DRAM does not decay. */
Time sim_skip(Sim *sim, Time span);
/* How long the first of those timers has to go, or TIME_NEVER. Those that repeat for ever count only if asked for. */
Time sim_next_delay(const Sim *sim, bool repeating);

/* Hands. Parts that stay powered keep their state. */
const Setup *sim_setup(const Sim *sim);
void sim_arrange(Sim *sim, const Setup *setup);
/* False when the list is full, or for a FAULT_WRONG that sim_new() was not given. */
bool sim_inject(Sim *sim, const Fault *fault);
/* False if the board did not have that fault. */
bool sim_repair(Sim *sim, const Fault *fault);
/* Replaces all the faults, as from the next sim_power_up() or sim_arrange(). None may be a FAULT_WRONG. */
void sim_set_faults(Sim *sim, const Fault *faults, size_t count);
/* Does to the faults what that work would. */
void sim_work(Sim *sim, const Handwork *work);
/* Those that are left, in force or not. Gives how many. */
size_t sim_faults(const Sim *sim, Fault faults[SIM_FAULTS_MAX]);
/* Sets time back to 0, unless a recorder or a tracer is listening. Only just before sim_power_up(). */
void sim_rewind(Sim *sim);
/* Turns a trimpot by a fraction of its travel, for good: it moves the pot's FAULT_SETTING, or adds one. */
bool sim_nudge(Sim *sim, uint32_t part, double by);
/* These three fail if the part is out or unpowered, or does not know the word. */
bool sim_operate(Sim *sim, uint32_t part, const Operation *operation, Problem *problem);
bool sim_show(const Sim *sim, uint32_t part, const char *what, Readout *readout);
bool sim_picture(const Sim *sim, uint32_t part, Picture *picture);

/* The bench's leads. A pull is a 1k resistor to the rail. */
typedef enum { DRIVE_OFF, DRIVE_LOW, DRIVE_HIGH, DRIVE_PULL_LOW, DRIVE_PULL_HIGH } Drive;
/* False when SIM_DRIVES_MAX other points are driven. Parts react when the simulation next runs. */
bool sim_drive(Sim *sim, Point point, Drive drive);
/* A square wave on a point; 0 Hz takes it off. False when the generator's channels are all in use. */
bool sim_generate(Sim *sim, Point point, double hertz);
void sim_release_all(Sim *sim);

/* Looking. */
Level sim_level(const Sim *sim, Point point);
/* What a logic input makes of it. */
bool sim_reads_high(const Sim *sim, Point point);
/* What a meter shows now. An open TTL input sits in the forbidden band. */
double sim_volts(const Sim *sim, Point point);
/* The volts at a point that is joined to `volts` through `ohms`, against its pull resistors and the current of its TTL
 * inputs; and, if asked for, against the outputs that are on now. Other leads are left out. */
double sim_volts_through(const Sim *sim, Point point, double volts, double ohms, bool with_outputs);
/* What a TTL input is sure to take for a low and for a high. */
#define TTL_LOW_MAX_VOLTS 0.8
#define TTL_HIGH_MIN_VOLTS 2.0
/* What an ohmmeter shows with the power off, through wires and resistors. INFINITY if there is no path. */
double sim_ohms(const Sim *sim, Point a, Point b);
/* What it shows between a pin and its own pad. */
bool sim_joint_is_open(const Sim *sim, Point pin);
NetClass sim_class(const Sim *sim, Point point);
/* Whether two points are joined by copper, links and shorts. */
bool sim_joined(const Sim *sim, Point a, Point b);
/* A pin through which a part is driving the net at `point` now, or NONE. Pull resistors and the bench do not count. */
uint32_t sim_driver(const Sim *sim, Point point);
/* In its socket, supplied, and neither dead nor parked. */
bool sim_is_live(const Sim *sim, uint32_t part);

/* Watching. The observer is called for each change of level at a watched point. It may call sim_stop(). */
typedef void (*SimObserver)(void *context, Point point, Time time, Level level);
void sim_observe(Sim *sim, SimObserver observer, void *context);
/* False when SIM_WATCHES_MAX other points are watched. */
bool sim_watch(Sim *sim, Point point, bool watched);
/* A second observer, for every net at once. NULL ends it. No oscillator is paused while it is set. */
void sim_record(Sim *sim, SimObserver recorder, void *context);

/* For replaying a board elsewhere. The tracer is called with sim_node() whenever a driver there has changed, even if
 * the level has not, and with NONE after any rewiring. NULL ends it. No oscillator is paused while it is set. */
typedef void (*SimTracer)(void *context, Point node);
void sim_trace(Sim *sim, SimTracer tracer, void *context);
/* The one point that stands for all those joined to `point`: a net, if there is one among them. */
Point sim_node(const Sim *sim, Point point);
/* What these pins, and the bench's leads at `point`, are themselves driving: bit n stands for Drive n. An output behind
 * a resistance counts as a pull. */
uint32_t sim_drives(const Sim *sim, Point point, const uint32_t *pins, size_t count);
/* What is in a socket, with options and faults. `position` is a trimpot's or a trimmer's. */
typedef struct {
    const PartType *type;
    double value, position;
} Fitted;
Fitted sim_fitted(const Sim *sim, uint32_t part);

/* What a pin did during a survey. */
typedef struct {
    uint8_t levels; /* Bit n stands for Level n. */
    bool high;
    uint32_t rises;
    Time first_rise, last_rise;
    Time shortest, longest; /* From one rise to the next. */
} PinSurvey;
/* Runs for `span`, and fills in every pin's. */
SimStatus sim_survey(Sim *sim, Time span, PinSurvey *by_pin);
/* Whether the unit behind an output pin keeps no state. */
bool sim_is_combinational(const Sim *sim, uint32_t output);
/* The output pins of live parts on the net at `point`, and the input pins of the unit behind an output pin. Both give
 * how many they wrote. */
size_t sim_outputs_on(const Sim *sim, Point point, uint32_t *pins, size_t capacity);
size_t sim_inputs_behind(const Sim *sim, uint32_t output, uint32_t *pins, size_t capacity);

/* A memory chip's words, as the chip numbers them; NULL for other parts. Call sim_refresh() after changing them. */
uint8_t *sim_memory(Sim *sim, uint32_t part);
void sim_refresh(Sim *sim);

/* The part's first unit that has this model, for parts with a header of their own. NULL if it is out or unpowered. */
Cell *sim_cell(Sim *sim, uint32_t part, const Model *model);
void *sim_cell_state(Sim *sim, const Cell *cell);

#endif
