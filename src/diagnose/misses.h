/* How far a faulty copy's readings are from the unit's, in clear contradictions. */
#ifndef SRC_DIAGNOSE_MISSES_H
#define SRC_DIAGNOSE_MISSES_H

#include "src/diagnose/state.h"

/* Whether two failures of one check look like the work of one fault. `b` is the unit's first. */
bool readings_fail_alike(const Request *check, const Reading *a, const Reading *b);

/* Both give INFINITY if the copy passes where the unit failed. `by_program`: a running program made the reading. */
double misses_of_check(const Move *move, const Observation *seen, const Reading *reading, bool by_program);
double misses_of_pattern(const Diagnosis *diagnosis, const Act *act, const PatternReading *reading);

/* The sum over one sequence. It starts zeroed. */
typedef struct {
    double at_failed_check;
    double by_manner[MANNERS]; /* At the others. */
    bool differs_in_doubt;
    double explained; /* Mismatches that need not be this fault's. To explain one counts in its favour. */
} Misses;

typedef enum { ROLE_FAILED_CHECK, ROLE_FAILED_SEQUENCE, ROLE_OTHER_SEQUENCE } MissRole;
void misses_add(Misses *misses, const Observation *seen, MissRole role, double miss);
/* The chance of the unit's readings, against that of a fault which shows only at the failed check. */
double misses_fit(const Misses *misses, size_t manner);

#endif
