/* The circuits round a step's failures, for the page of HTML. */
#ifndef SRC_REPORT_FAILURE_CIRCUIT_H
#define SRC_REPORT_FAILURE_CIRCUIT_H

#include "src/record/record.h"

enum { PAGE_CIRCUITS_MAX = 24 };

/* Those that a page has already. It starts zeroed, and points into the run. */
typedef struct {
    const json_t *circuits[PAGE_CIRCUITS_MAX];
    size_t count;
} PageCircuits;

/* Each as SVG, or in text if Graphviz cannot be run. One that the page has already is only referred to. */
void failure_circuit_write(FILE *out, const json_t *step, PageCircuits *page);

#endif
