/* The ways by which a wrong signal could travel, as one run of the healthy board showed them. */
#ifndef SRC_DIAGNOSE_PATHS_H
#define SRC_DIAGNOSE_PATHS_H

#include "emu/kernel/influence.h"

typedef struct Paths Paths;

/* From what the Influence has seen so far. */
Paths *paths_new(const Circuit *circuit, Influence *influence);
void paths_free(Paths *paths);
/* An index that is the same for all points that are joined, below paths_copper_count(); NONE on a rail. */
uint32_t paths_copper(const Paths *paths, Point point);
size_t paths_copper_count(const Circuit *circuit);
/* By copper, whether a signal from these points gets there without going through a memory. free() it. */
bool *paths_up_to_memory(const Paths *paths, const Point *points, size_t count);

/* How strongly a fault at each place would show at some pins: 1 at the pins themselves, and 0 with no path. A zeroed
 * Reach is empty. */
typedef struct {
    const Paths *paths;
    float *copper, *pin, *part;
    float *tied; /* By net, of those on a rail. */
} Reach;

/* Fills an empty Reach. `through` is NULL, or by copper the share of a wrong signal that gets past it. */
void reach_trace(Reach *reach, const Paths *paths, const Point *pins, size_t count, const float *through);
void reach_free(Reach *reach);
double reach_at(const Reach *reach, Point point);
double reach_of_fault(const Reach *reach, const Fault *fault);
/* False if the run never gave the fault's place a level at which it makes a difference. */
bool paths_excite(const Paths *paths, const Fault *fault);
/* Whether the run both excited the fault, and gave it a clear way to those pins. */
bool reach_would_show(const Reach *reach, const Fault *fault);

#endif
