/* The model of likelihood and cost, whole. Nothing else in this folder holds a probability or an effort.
 *
 * A hypothesis's probability is its prior, times how well it fits the failed sequence, the sequences that passed, and
 * each test. That is worked out twice. Either the unit does what the simulation does, and the fit comes from comparing
 * readings; or it does not, and the fit comes from the paths that a healthy board's signals take. The paths also stand
 * in where there has been no simulation, and always for "faulty in some other way". So no fit is ever zero.
 *
 * The kinds' shares follow a tally of repair logs. The other figures are our estimates. */
#ifndef SRC_DIAGNOSE_ODDS_H
#define SRC_DIAGNOSE_ODDS_H

#include "src/diagnose/diagnosis.h"

/* ---- Before any reading ---- */

typedef enum {
    CAUSE_FAULT,      /* One that can be simulated. */
    CAUSE_PART_OTHER, /* The part is faulty in some other way. */
    CAUSE_NET_OTHER,  /* So is the track. */
    CAUSE_ELSEWHERE,  /* A wrong option, other wiring, or something that no model has. */
} Cause;

/* Hypotheses of one family share its part of all faults evenly, but for their odds_weight(). */
enum { FAMILIES = FAULT_KINDS + 6 };
uint32_t odds_family(const Circuit *circuit, Cause cause, const Fault *fault);
double odds_share(uint32_t family, bool wiring_confirmed);
double odds_weight(const Circuit *circuit, Cause cause, const Fault *fault);
/* The share of such faults that come and go, and the share of the time for which one of those is there. */
double odds_flaky(const Fault *fault);
#define ODDS_PRESENT 0.5
/* That a flaky fault fails its check every time all the same, because the check outlasts its spells. */
#define ODDS_OUTLASTED 0.2
/* That a steady fault spoils other reads of a memory on each run, as noise on a floating line may make it. */
#define ODDS_STEADY_VARIES 0.05

/* That a check's failure was only a slip, given how it went when it was made again with `probes` put on afresh. */
double odds_only_a_slip(Repeats repeats, uint32_t probes);
/* The check is made again until that is this close to certain, either way. */
#define ODDS_SLIP_SETTLED 0.005

/* ---- Readings ---- */

/* That a reading is not what was there: a slipped probe, the wrong pin, a slip of the fingers. Asking again mends this.
 */
#define ODDS_SLIP 0.04
/* That a slip shows a path across a broken track. The probe would have to land on the same net. */
#define ODDS_SLIP_FINDS_PATH 0.005
/* That a live board differs from a simulation of its own fault, through a second fault or a flaw in the model. Asking
 * again does not mend this. A meter on a dead board leaves much less to go wrong. */
#define ODDS_MODEL_WRONG 0.03
#define ODDS_METER_WRONG 0.003
/* That an inferred pin which nobody has confirmed carries some other signal. Most have several equals to choose from.
 */
#define ODDS_WIRED_OTHERWISE 0.7
/* Among places that the known wiring cannot tell apart, the one that we chose counts as so many. */
#define ODDS_OUR_GUESS 2.0
/* That a chip's fault goes with it when it is exchanged. It may spoil the check from a neighbour's socket too. */
#define ODDS_SPARE_CURES 0.99
#define ODDS_NEIGHBOUR_CURES 0.85

/* What a simulated pin does. Instruments differ over what is partly floating. */
typedef enum {
    PIN_LOW,
    PIN_HIGH,
    PIN_FLOATS,
    PIN_CONTENDED,
    PIN_PULSES,
    PIN_LOW_OR_FLOATS,
    PIN_HIGH_OR_FLOATS,
    PIN_STATES
} PinState;
/* By Seen, what a logic probe makes of it. */
const double *odds_of_level(PinState state);
/* That a logic input takes it for a high. */
double odds_of_high(PinState state);
/* By Seen, what a pin that carries an unknown signal shows. */
const double *odds_of_any_level(void);

/* How much a check's disagreeing with a simulation counts, against a clear contradiction. */
#define MISS_UNLIKE 0.35 /* Both fail, with different readings, as noise and fights between outputs make them. */
#define MISS_AMBIGUOUS                                                                                                 \
    0.2 /* The simulated pin floats or is contended; or a program that has gone wrong made the reading. */
#define MISS_DOUBTED 0.3 /* It explains a mismatch that may as well be other wiring, or another fault. */
/* For a byte with these bits wrong, against the bits that were seen to be. */
double odds_bits_miss(uint32_t wrong, uint32_t seen_wrong);
/* Misses come in runs from one cause, so each counts for less than the one before. Past this many nothing is learned.
 */
#define MISSES_ENOUGH 5.0
double odds_of_misses(double misses);

/* ---- With no simulation ---- */

/* That a wrong signal gets through one more part; and through a net that has been seen to be right, at rest or pulsing.
 */
#define ODDS_THROUGH_PART 0.85
#define ODDS_THROUGH_STEADY 0.1
#define ODDS_THROUGH_PULSING 0.6
/* That a chip which is bad in some other way, or in backwards, drags on a net that it should only listen to. */
#define ODDS_HOLDS_NET 0.15
/* The share of a memory's other faults that are not in its cells, and so may show while it is not being read. */
#define ODDS_BEYOND_CELLS 0.15
/* How much a supply matters, with no path to show it. */
#define ODDS_THROUGH_RAIL 0.3
/* That a fault on a path to the failed check gives just the readings that were seen. A path that was open only earlier
 * in the sequence counts for less, and no path for much less. */
#define ODDS_EXPLAINS 0.03
#define ODDS_EARLIER_PATH 0.2
#define ODDS_NO_PATH 0.002
/* That a fault which bears on all the bits of a reading alike leaves some of them right. */
#define ODDS_SPARES_BITS 0.1
/* That a memory goes wrong on a few address lines alone, through a fault that is on none of them. */
#define ODDS_SPARES_LINES 0.05
/* That a fault is at work at all in a state of the board other than that of the failed check. */
#define ODDS_AT_WORK 0.5
/* That a pin shows the fault, if it lies on the way from the fault to the failed check; or merely downstream. */
#define ODDS_SHOWS_ON_THE_WAY 0.65
#define ODDS_SHOWS_DOWNSTREAM 0.3
/* Against the other wrong readings, that a net floats although its one driver is sound, as a three-state one may. */
#define ODDS_FLOATS_FROM_AFAR 0.15
/* That a pulsing signal which is wrong has stopped pulsing. */
#define ODDS_STOPS_PULSING 0.5
/* That a fault escapes the sequences which passed although it lay on their paths. Counted once: they overlap. */
#define ODDS_ESCAPES 0.25

/* ---- With one ---- */

/* That the unit does not do what a simulation of its own fault does. `late`: to save time, the fault was put in part of
 * the way through the sequence. */
double odds_simulation_wrong(bool late, bool wiring_confirmed);
/* A further chance of that in each group of readings, by the kind of fault. */
double odds_fight_misjudged(const Fault *fault);
/* A fault tends to do what the simulated ones on its net do; and, with this weight, those on its part. */
#define NEARBY_ON_PART 0.25
/* The paths' word counts as much as so many of those, for a listed fault and for "some other way". */
#define NEARBY_LISTED 2.0
#define NEARBY_OTHER 8.0
/* However few of the simulated faults explain the failure, the rest keep this much of what their paths promise. */
#define NEARBY_LEAST 0.1
/* How far a simulation is believed about what a running program does, when the fault may have derailed that program. A
 * real one has had seconds in which to wander. */
#define ODDS_DERAILED_ALIKE 0.15

/* ---- Effort, in touches of a logic probe ---- */

double odds_effort(TestKind kind);
#define EFFORT_VAIN_EXCHANGE 8.0 /* On top, if it cures nothing: a good chip and its pads were put at risk. */
#define EFFORT_NEW_STATE 0.4     /* The power switch, or another stimulus. */
#define EFFORT_INFERRED 0.05     /* Finding the pin on one's own schematic. */

/* ---- Deciding ---- */

#define ODDS_SURPRISING 0.05 /* A reading that was less likely than this is asked for again. */
#define ODDS_SEEK_PROOF 0.85
#define ODDS_FOUND 0.95 /* With the proof. */
#define ODDS_LISTED 0.005
#define BITS_WORTH_A_TOUCH 0.01

/* ---- Simulation, in events, which are the same on any machine ---- */

#define WORK_FIRST_ADVICE 7e7 /* A second or so, on two cores. */
#define WORK_LATER_ADVICE 1.3e7
#define WORK_IN_BACKGROUND 2e9 /* At most, while a hand makes one test. */
#define WORK_A_COPY 1.5e6      /* A longer sequence is joined part of the way through. */
#define ODDS_WORTH_SIMULATING 1e-4

#endif
