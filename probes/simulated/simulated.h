/* A simulated board behind the probe interface: the model when it is healthy, a unit under test when it has faults. */
#ifndef PROBES_SIMULATED_SIMULATED_H
#define PROBES_SIMULATED_SIMULATED_H

#include "probes/probe.h"

Probe *simulated_open(const Board *board, const Setup *setup, const Fault *faults, size_t fault_count,
                      const Person *person);

/* The simulation inside, for whoever made the probe. Code that is handed a unit under test must not call it. */
Sim *simulated_sim(Probe *probe);

/* Whether readings carry their waveform. They do at first. */
void simulated_keep_traces(Probe *probe, bool keep);

/* Whether a load into RAM goes through the board's faults, as a real instrument's does. At first it does not. */
void simulated_load_by_cycles(Probe *probe, bool by_cycles);

/* The events that its requests have taken, whatever has been copied into its Sim between them. */
uint64_t simulated_work(const Probe *probe);

/* Once about this many more events have run, long requests give up with READ_FAILED. 0 lifts the limit. */
void simulated_limit_work(Probe *probe, uint64_t events);

#endif
