/* How to write a part.
 *
 * A PartType is a package: its pin names, and the units inside it. A unit (one gate, one flip-flop, a whole CPU) is a
 * Model, which is behaviour over up to 64 numbered signals, plus the pins that those signals come out on. On a board,
 * each unit becomes a Cell.
 *
 * Each file emu/parts/KIND/NAME.c defines `const PartType parts_NAME[]`, closed by {0}; the build lists the files.
 *
 * A model keeps all its state in the block that it is handed, with no pointer into the simulation and no global, so
 * that a snapshot is a memory copy. It does no I/O and allocates nothing. */
#ifndef EMU_CIRCUIT_PART_H
#define EMU_CIRCUIT_PART_H

#include "emu/base.h"

typedef struct Sim Sim;

/* One bit a signal, in the order in which the unit lists its pins. */
typedef uint64_t Signals;
#define SIGNAL(n) ((Signals)1 << (n))
#define SIGNALS(first, count) ((SIGNAL(count) - 1) << (first))
#define ALL_SIGNALS (~(Signals)0)

static inline bool signal_high(Signals signals, uint32_t n) {
    return (signals >> n) & 1U;
}

static inline uint32_t signal_field(Signals signals, uint32_t first, uint32_t count) {
    return (uint32_t)((signals >> first) & (SIGNAL(count) - 1));
}

/* What a unit puts on its outputs: those outside `driven` float. */
typedef struct {
    Signals driven;
    Signals high;
} Outputs;

typedef struct Model Model;

/* A unit on a board. Models read the first four members, and change a cell only through the cell_ functions. */
typedef struct {
    Signals in;       /* The logic value at each input. A floating TTL net reads high, a contended net low. */
    Signals woke;     /* The inputs whose edges caused this call of `eval`. */
    Time delay;       /* The unit's delay_ns. */
    uint32_t variant; /* The unit's variant. */

    uint32_t next_ready; /* Not 0 while it waits to be evaluated. */
    Signals wake_on[2];  /* Falling, rising. */
    uint32_t first_port;
    uint32_t table; /* Where its truth table is, or 0. */
    uint32_t state_offset;
    uint32_t sole_port; /* Where the port of its output is, if it has just one; or 0. */
    Outputs promised;   /* The outputs as they will be when every pending change has landed. */
    Outputs landed;
    Signals outputs, open; /* The model's, kept at hand. */
    Signals ever_driven;
    const Model *model;
    Time timer_at, timer_span;
    Time paused_for;
    Signals steady, ignored;
    uint32_t part;
    uint32_t last_address;
    uint8_t signal_count;
    bool live;
    bool busy;
} Cell;

/* Something that a hand does to a part: `operate PANEL switches $55`, `operate KEYS type "A"`. */
typedef struct {
    const char *action;
    double number;    /* NAN if the argument is absent or is not a number. */
    const char *text; /* The argument as written, or "". May hold NULs: see `length`. */
    size_t length;
} Operation;

/* Something that an eye reads off a part: a number (lamps), or text (a printer's paper, a screen's rows). */
enum { READOUT_MAX = 4096 };
typedef struct {
    bool is_text;
    uint32_t number;
    char text[READOUT_MAX];
} Readout;

/* The last whole frame on a video monitor. Colours have red in bit 0, green in bit 1 and blue in bit 2. */
typedef struct {
    uint32_t width, height;
    const uint8_t *pixels;            /* Row by row. Points into the simulation: valid until it next runs. */
    uint32_t cell_width, cell_height; /* Pixels a character, or 0 if unknown. */
    uint32_t frames;                  /* How many frames have been completed. */
} Picture;

struct Model {
    Signals inputs;  /* Read through cell->in. A signal may be in both masks; an R or C pin is in neither. */
    Signals outputs; /* All float at power-up. */
    Signals open;    /* Open-collector outputs: driving one high lets it float. */
    Signals weak;    /* Outputs behind a resistance: they lose to any other output and beat a pull resistor. */
    Signals senses;  /* Call `eval` whenever any driver of these nets changes. For use with cell_sense(). */
    Signals lanes;   /* Inputs that each feed one output alone, as a register's do. The outputs take them in turn. */

    /* Combinational units give only this: a pure function, which the kernel calls on any change and applies after the
     * unit's delay. Prefer it: the kernel can tell from it when an input cannot matter. */
    Outputs (*logic)(Signals in, uint32_t variant);

    size_t state_size;
    /* Power has come. The state is zeroed and the cell listens to both edges of all inputs; `eval` follows. */
    void (*start)(Sim *sim, Cell *cell, void *state);
    /* An edge that the cell listens to has come. Also called with no edge, after `start` and after rewiring. */
    void (*eval)(Sim *sim, Cell *cell, void *state);
    /* The time given to cell_timer() has passed. */
    void (*timer)(Sim *sim, Cell *cell, void *state);
    /* The part's value, or the R and C around it, may have changed. Called after `start` too. Look them up here. */
    void (*tune)(Sim *sim, Cell *cell, void *state);
    /* Runs by its timer alone, for ever. The kernel may pause it while nothing that is watched depends on it. */
    bool oscillator;
    /* Its timer measures a delay that passes whatever the clocks do (an R and a C, a relay, a finger on a button), so
     * sim_skip() brings it forward. `skip` then moves any time that the state holds back by as much; it may be NULL. */
    bool self_timed;
    void (*skip)(void *state, Time span);
    /* The signals that closed contacts join to this one, for the ohmmeter. */
    Signals (*contacts)(const void *state, uint32_t signal);

    /* The words that `operate` and `show` accept, separated by spaces. The word passed in is spelt as it is here. */
    const char *actions;
    bool (*operate)(Sim *sim, Cell *cell, void *state, const Operation *operation, Problem *problem);
    const char *readouts;
    void (*show)(const Sim *sim, const Cell *cell, const void *state, const char *what, Readout *readout);
    void (*picture)(const void *state, Picture *picture);
    /* A character generator with a font inside: the dots of one line of an ASCII character, the rightmost in bit 0. */
    uint32_t (*glyph)(uint8_t code, uint32_t line, uint32_t variant);
};

typedef struct {
    const Model *model;
    /* The pin of each signal, by name or number. "A0..A9" is a range. "=0" and "=1" tie an input that the package
     * lacks, and "-" stands for an output that it lacks. Units may share a pin. */
    const char *pins;
    uint32_t delay_ns; /* Typical, from the data sheet. */
    uint32_t variant;  /* Free for the model's use. */
} Unit;

typedef enum {
    PART_CHIP,
    PART_CPU,      /* Has the action "freerun" (argument 1 or 0), and a pin named /RES or /RESET. */
    PART_DISCRETE, /* Diodes, transistors, relays, switches, oscillators. */
    PART_RESISTOR,
    PART_CAPACITOR,
    PART_TRIMPOT, /* Pin 2 is the wiper. At 0 % it touches pin 1. */
    PART_TRIMMER, /* A variable capacitor: its value times its position. */
    PART_CONNECTOR,
    PART_DEVICE, /* Stands beside a board: a terminal, a keyboard, a disk drive, a monitor. */
} PartKind;

static inline bool part_kind_is_chip(PartKind kind) {
    return kind == PART_CHIP || kind == PART_CPU;
}

/* Soldered to the board, and neither a chip nor a connector. */
static inline bool part_kind_is_discrete(PartKind kind) {
    return !part_kind_is_chip(kind) && kind != PART_CONNECTOR && kind != PART_DEVICE;
}

enum { PART_UNITS_MAX = 10 };

typedef struct {
    const char *name;
    const char *aliases; /* Other names, separated by spaces. Logic families need none: 7400 and 74HCT00 find 74LS00. */
    const char *summary;
    PartKind kind;
    /* The names of pins 1, 2, 3..., separated by spaces, with "/" before an active-low name. NC is unconnected. VCC
     * and GND are supplies, and sit on those rails unless a net names them. */
    const char *pinout;
    const char *supplies;   /* Further supply pins and their volts: "VDD=12 VBB=-5". Taken as good when on no net. */
    const char *value_unit; /* "Hz", "ohm", "F", "s", "baud"...: the part takes a value in this unit. */
    double value_default;   /* 0: the board file must give the value. */
    const char *settings;   /* The keys that its `part` line may give as key=value, separated by spaces. */
    struct {
        uint32_t words;
        uint8_t bits; /* 1 to 8. */
        bool rom;     /* A ROM is blank at $FF and keeps its contents; RAM powers up as seeded noise. */
    } memory;
    Unit units[PART_UNITS_MAX];
} PartType;

/* Outputs. Delays are inertial, pin by pin: a change that is taken back before it lands never appears. Repeating a
 * pending change does not postpone it. */
void cell_put(Sim *sim, Cell *cell, Signals which, Outputs outputs, Time delay);

static inline void cell_drive(Sim *sim, Cell *cell, Signals which, Signals high, Time delay) {
    cell_put(sim, cell, which, (Outputs){which, high}, delay);
}

static inline void cell_float(Sim *sim, Cell *cell, Signals which, Time delay) {
    cell_put(sim, cell, which, (Outputs){0, 0}, delay);
}

static inline void cell_set(Sim *sim, Cell *cell, uint32_t signal, bool high, Time delay) {
    cell_drive(sim, cell, SIGNAL(signal), high ? ALL_SIGNALS : 0, delay);
}

/* Inputs. cell->in is always current, but only edges that the cell listens to call `eval` and show in these two. Speed
 * comes from listening to little: a deselected chip listens to its select pins alone, a counter to one clock edge. */
static inline void cell_listen(Cell *cell, Signals rising, Signals falling) {
    cell->wake_on[0] = falling;
    cell->wake_on[1] = rising;
}

static inline bool cell_rose(const Cell *cell, uint32_t signal) {
    return signal_high(cell->woke & cell->in, signal);
}

static inline bool cell_fell(const Cell *cell, uint32_t signal) {
    return signal_high(cell->woke & ~cell->in, signal);
}

/* The level that the rest of the net gives a `senses` signal, leaving out this cell's own drive: what a switch, diode
 * or resistor passes on through a `weak` output. `firm` (may be NULL) is false if only a pull resistor holds it. */
Level cell_sense(const Sim *sim, const Cell *cell, uint32_t signal, bool *firm);

/* A busy cell is counting clock edges towards something that will be looked at later (a running CPU, a character
 * being sent, DRAM awaiting refresh), so the oscillators behind its inputs are never paused. */
static inline void cell_busy(Cell *cell, bool busy) {
    cell->busy = busy;
}

/* Promises that these outputs will not change before the bench next acts, whatever the clocks do. It lets the kernel
 * pause a clock that the cell listens to. Optional; it holds until the next call. */
static inline void cell_steady(Cell *cell, Signals which) {
    cell->steady = which;
}

/* The like promise for inputs: nothing that these do will matter before the bench next acts. */
static inline void cell_ignore(Cell *cell, Signals which) {
    cell->ignored = which;
}

/* Time. A cell has one timer: setting it again replaces it, and TIME_NEVER cancels it. */
Time sim_now(const Sim *sim);
void cell_timer(Sim *sim, Cell *cell, Time delay);
/* An oscillator's short path, for its `timer`: turns over at once its one output, which is being driven and has no
 * change pending, and sets the timer again for a delay above zero. */
void cell_tick(Sim *sim, Cell *cell, Time delay);
/* Makes the sim_run() in progress return at the end of this instant. */
void sim_stop(Sim *sim);
uint64_t sim_random(Sim *sim);

/* The part's value and its key=value settings (NULL if not given), from the board file, options and faults. */
double cell_value(const Sim *sim, const Cell *cell);
const char *cell_setting(const Sim *sim, const Cell *cell, const char *key);
/* Whether a signal is on a net at RS-232 levels. */
bool cell_on_rs232(const Sim *sim, const Cell *cell, uint32_t signal);

/* The resistor network, and the capacitors in parallel, between two signals or a signal and a rail: INFINITY and 0 if
 * there is none. Paths through a third rail do not count. Slow: call them from `tune`. */
enum { CELL_GND = 64, CELL_VCC = 65 };
double cell_ohms(const Sim *sim, const Cell *cell, uint32_t from, uint32_t to);
double cell_farads(const Sim *sim, const Cell *cell, uint32_t from, uint32_t to);
/* The crystal between two signals: 0 if there is none, or if either end is on a rail. */
double cell_hertz(const Sim *sim, const Cell *cell, uint32_t from, uint32_t to);

/* A resistance from VCC that reaches a signal through a diode, so that a gate can take it out of circuit by holding the
 * anode low. INFINITY if there is none. Slow: call cell_steering() from `tune`, and steering_conducts() at any time. */
typedef struct {
    double ohms;
    uint32_t anode;
} Steering;
Steering cell_steering(const Sim *sim, const Cell *cell, uint32_t signal);
bool steering_conducts(const Sim *sim, Steering steering);

/* The part's memory. Loading and memory tests learn a chip's wiring from these, so read only what goes to the pins. */
uint8_t cell_read(Sim *sim, Cell *cell, uint32_t address);
void cell_write(Sim *sim, const Cell *cell, uint32_t address, uint8_t value);

#endif
