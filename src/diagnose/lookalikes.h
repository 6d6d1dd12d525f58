/* The readings point to a job in the circuit. Where the wiring is unconfirmed, another pin or chip may be doing it. */
#ifndef SRC_DIAGNOSE_LOOKALIKES_H
#define SRC_DIAGNOSE_LOOKALIKES_H

#include "src/diagnose/state.h"

/* The part whose job is at fault, if the fault is inside it or at its joint; or NONE. */
uint32_t part_of_job(const Diagnosis *diagnosis, const Hypothesis *job);
/* Whether the part may be doing what our netlist gives to the part `job`. */
bool may_do_job(const Diagnosis *diagnosis, uint32_t job, uint32_t part);
/* That a part does its own job. */
double lookalikes_own_share(const Diagnosis *diagnosis, uint32_t part);
/* Gates, bits and address lines are numbered, and a designer may take them in any order. */
bool is_one_of_several(const Pin *pin);

/* What a test at a chip's pin shows under the hypothesis (NULL: no fault), if that chip does the job of the part `job`.
 */
void lookalikes_expect(const Diagnosis *diagnosis, const Test *test, const Hypothesis *hypothesis, uint32_t job,
                       double odds[OUTCOMES]);
/* By lookalike, its share of the job, times the fit of the tests that have asked that. free() it. */
double *lookalikes_shares(const Diagnosis *diagnosis, const Hypothesis *job);
/* Adds a job's probability to `here` at the places that may be doing it, and corrects it by the tests made there. */
void lookalikes_share_out(Diagnosis *diagnosis, Hypothesis *job);

/* job_tests.c. */
typedef struct {
    Test test;
    uint32_t job, expected;     /* The part that has the job in our netlist, and the likeliest outcome on it. */
    double otherwise[OUTCOMES]; /* What a chip with one of the like jobs shows. */
    double bits;
} JobTest;
/* The tests that would tell which of several like chips does the likeliest job. free() them. */
JobTest *job_tests(const Diagnosis *diagnosis, size_t *count);

#endif
