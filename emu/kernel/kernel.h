/* The inside of a Sim, shared by the files of emu/ and by nothing else.
 *
 * All that changes lives in one block, and refers to itself by index only, so that a snapshot is a memory copy. */
#ifndef EMU_KERNEL_KERNEL_H
#define EMU_KERNEL_KERNEL_H

#include "emu/circuit/package.h"
#include "emu/kernel/queue.h"
#include "emu/kernel/sim.h"

/* Counts of a node's drivers, 16 bits each in one word. */
#define DRIVER_LOW ((uint64_t)1)
#define DRIVER_HIGH ((uint64_t)1 << 16)
#define DRIVER_WEAK_LOW ((uint64_t)1 << 32)
#define DRIVER_WEAK_HIGH ((uint64_t)1 << 48)
#define DRIVERS_STRONG ((uint64_t)0xFFFFFFFF)

enum {
    NODE_RAIL = 1,    /* No driver can move it. */
    NODE_SHARED = 2,  /* Several outputs: it is resolved once all changes of an instant have landed. */
    NODE_WATCHED = 4, /* An observer wants its changes. */
    NODE_SENSED = 8,  /* A cell wants to know of every change of driver. */
    NODE_FLOATS_LOW = 16,
    NODE_DIRTY = 32,
};

/* Where something is, in bytes from the start of the block. It is a multiple of eight. */
typedef uint32_t Ref;
enum { NO_CELL = 1 };

/* Points that copper, links and shorts join are one node. Nodes are numbered as slots are (nets, then pins), and a
 * node has the lowest number of its points. */
typedef struct {
    uint64_t drivers;
    Ref first_tap, last_input, last_sense; /* Into `taps`: inputs up to last_input, then sensing cells. */
    uint32_t next_dirty;
    uint16_t level; /* Not bytes, since the compiler must assume that storing a byte changes anything. */
    uint16_t flags;
    uint8_t rest; /* The Level with no driver: from a rail or from pull resistors. */
    bool high;
} Node;

/* What is known of a node that events do not need. */
typedef struct {
    double siemens, amps; /* The pull resistors, as their Norton equivalent. */
    double rail_volts;
    uint32_t outputs;
    uint32_t first_net; /* Its nets are chained through `next_net`. */
    uint8_t net_class;
} NodeFacts;

typedef struct {
    Signals signal;
    Ref cell;
} Tap;

/* One signal of one cell. */
typedef struct {
    Time due;           /* When its pending change lands. */
    uint64_t weight;    /* What it adds to its node's `drivers` now. */
    uint64_t low, high; /* What it adds when it drives each. */
    uint32_t node;
    uint32_t pin; /* Or TIED_LOW, TIED_HIGH. */
} Port;

typedef struct {
    Outputs outputs;
    Signals heard; /* While these inputs stand, the others cannot change the outputs. */
} TruthRow;

typedef struct {
    const PartType *type; /* What is in the socket. */
    double value, position;
    uint32_t first_cell, cell_count; /* Those of its own type, then those of any wrong part. */
    uint32_t memory_offset, memory_size;
    bool present; /* Fitted, not parked and not dead. */
    bool live;    /* And supplied. */
    bool has_bad_word;
} Socket;

typedef struct {
    Time now;
    uint64_t events;
    uint64_t seed;
    bool other_noise;
    Ref ready;      /* The first of the cells to evaluate at this instant, or NO_CELL. */
    uint32_t dirty; /* The first of the shared nodes to resolve, or NONE. */
    Ref loop_cell;  /* NO_CELL unless oscillating. */
    uint32_t bus;   /* The Bus that the bench holds, or NONE. */
    bool stop;
    bool paused;
    uint32_t fault_count, lead_count, watch_count;
    Fault faults[SIM_FAULTS_MAX]; /* Those that are in force. */
    struct Resting {
        Fault fault;
        bool lent; /* Its part is out, for a spare. Otherwise it is flaky, and gone for now. */
    } resting[SIM_FAULTS_MAX];
    uint32_t resting_count;
    Time flicker_in; /* Until the flaky faults are drawn afresh; 0 if there are none. */
    uint64_t flicker_seed;
    uint32_t pressed; /* A part, or NONE. */
    struct Lead {
        Point point;
        Drive drive;
    } leads[SIM_DRIVES_MAX];
    struct Watch {
        Point point;
        uint32_t node;
        Level level;
    } watches[SIM_WATCHES_MAX];
    struct Generator {
        Point point;
        double hertz;
    } generators[CIRCUIT_GENERATORS];
    Setup setup;
} Header;

struct Influence;

struct Sim {
    Header *header; /* The start of the block. */
    Cell *cells;
    Port *ports;
    Node *nodes;
    Tap *taps;
    Queue *queue;
    TruthRow *rows;
    uint8_t *states;
    uint8_t *memory;
    Socket *sockets;
    NodeFacts *facts;
    uint32_t *node_of; /* By slot. */
    uint32_t *next_net;
    const PartType **cell_types;

    const Circuit *circuit;
    size_t block_size;
    uint32_t cell_count, port_count, tap_count, row_count, event_capacity;
    uint32_t slot_count; /* Node slot_count is a spare, for signals with no pin. */
    size_t states_size, memory_size;

    SimObserver observer, recorder;
    void *observer_context, *recorder_context;
    SimTracer tracer;
    void *tracer_context;
    struct Influence *influence;
    PinSurvey *surveyed; /* By node, during sim_survey(). */
    uint8_t *recorded;   /* The level last reported for each net. */
};

static inline void *kernel_at(Header *header, Ref ref) {
    return (uint8_t *)header + ref;
}

static inline Ref kernel_ref(const Header *header, const void *thing) {
    return (Ref)((const uint8_t *)thing - (const uint8_t *)header);
}

static inline uint32_t kernel_slot(const Sim *sim, Point point) {
    return point_is_net(point) ? point_index(point) : sim->circuit->net_count + point;
}

static inline uint32_t kernel_node(const Sim *sim, Point point) {
    return sim->node_of[kernel_slot(sim, point)];
}

static inline uint32_t generator_part(const Circuit *circuit, uint32_t channel) {
    return circuit->part_count - CIRCUIT_GENERATORS + channel;
}

/* Takes the lowest signal out of a set that is not empty. */
static inline uint32_t signals_take(Signals *signals) {
    const uint32_t signal = (uint32_t)__builtin_ctzll(*signals);
    *signals &= *signals - 1;
    return signal;
}

static inline Signals kernel_differing(Outputs a, Outputs b) {
    return (a.driven ^ b.driven) | (a.high ^ b.high);
}

/* An open collector that is told to go high floats, and a floating output has no level. */
static inline Outputs kernel_drivable(Outputs outputs, Signals open) {
    const Signals driven = outputs.driven & ~(outputs.high & open);
    return (Outputs){driven, outputs.high & driven};
}

/* What one signal of a cell adds to its node's `drivers`. */
static inline uint64_t kernel_weight(const Port *port, Outputs outputs, uint32_t signal) {
    return !signal_high(outputs.driven, signal) ? 0 : signal_high(outputs.high, signal) ? port->high : port->low;
}

static inline Level kernel_level(const Node *node, uint64_t drivers) {
    if (!drivers || (node->flags & NODE_RAIL)) {
        return (Level)node->rest;
    }
    const uint32_t winners = (uint32_t)((drivers & DRIVERS_STRONG) ? drivers : drivers >> 32);
    return !(winners >> 16) ? LEVEL_LOW : (winners & 0xFFFFU) ? LEVEL_CONTENDED : LEVEL_HIGH;
}

/* What an input makes of a level. */
static inline bool kernel_reads_high(const Node *node, Level level) {
    return level == LEVEL_HIGH || (level == LEVEL_FLOATING && !(node->flags & NODE_FLOATS_LOW));
}

static inline uint64_t lead_weight(Drive drive) {
    static const uint64_t weights[] = {[DRIVE_OFF] = 0,
                                       [DRIVE_LOW] = DRIVER_LOW,
                                       [DRIVE_HIGH] = DRIVER_HIGH,
                                       [DRIVE_PULL_LOW] = DRIVER_WEAK_LOW,
                                       [DRIVE_PULL_HIGH] = DRIVER_WEAK_HIGH};
    return weights[drive];
}

/* truth.c. The tables of one Sim, one for each kind of cell. Starts zeroed; free() its `kinds`. */
typedef struct {
    Cell *kinds;
    size_t count;
    uint32_t row_count;
} TruthTables;
/* The first row of a cell's table, or NONE if it has none. A new table is written into `rows`, unless that is NULL. */
uint32_t truth_table(TruthTables *tables, const Cell *cell, TruthRow *rows);

/* faults.c. Draws which flaky faults are in force. True if that has changed, which takes effect at the next rewiring.
 */
bool kernel_flicker(Sim *sim);

/* events.c. */
/* sim_run(), with the faults that are in force now. */
SimStatus kernel_run(Sim *sim, Time span);
void kernel_redrive(Sim *sim, uint32_t node, uint64_t change);
void kernel_wake(Sim *sim, Cell *cell);
/* Removes a cell's pending changes and its timer. */
void kernel_forget(Sim *sim, Cell *cell);

/* observe.c. Tells the observers that a watched node has changed. */
void kernel_report(Sim *sim, uint32_t node);
/* Tells them of every watched point whose level is not the one that they last heard. */
void kernel_report_all(Sim *sim);

/* tracing.c. Tells the tracer of a node. */
void kernel_trace(Sim *sim, uint32_t node);

/* wiring.c. Works out the nodes and the live cells again, after any change of setup, faults or bench. */
void kernel_rewire(Sim *sim);
void kernel_mark_watches(Sim *sim);

/* influence.c: a node has changed; a wiring begins; it ends. */
void influence_note(struct Influence *influence, uint32_t node);
void influence_open(struct Influence *influence);
void influence_close(struct Influence *influence);

/* analog.c. A part's resistances: one for a resistor, two for a trimpot. */
typedef struct {
    uint32_t from, to; /* Nodes. */
    double ohms;
} Branch;
uint32_t kernel_branches(const Sim *sim, uint32_t part, Branch branches[2]);

/* bus.c. The point that each pin of the bench's bus master goes to, or NONE. */
Point bus_master_point(const Bus *bus, uint32_t pin);

#endif
