/* The circuit round a failed check, as a record keeps it. A report draws from this alone, so it shows the board as it
 * was when tested, whatever has become of the board's file. */
#ifndef SRC_RECORD_CIRCUIT_JSON_H
#define SRC_RECORD_CIRCUIT_JSON_H

#include "src/drawing/sheet.h"
#include "src/record/record.h"
#include "src/run/session.h"

/* The points that a step has had drawn. It starts zeroed. */
typedef struct {
    Point points[2];
    size_t count;
} StepCircuits;

/* Gives a check's entry its "circuit", with the straps and sockets as they now stand, if the check failed or was
 * inconclusive at one of the step's first two such places. The place is the check's point, its first wrong pin, the one
 * wrong line of a byte, or the console's input. */
void circuit_json_add(json_t *entry, const Session *session, const CheckResult *check, StepCircuits *step);

/* From a "circuit", which may be damaged: what is not understood, or is more than is ever written, is left out. The
 * sheet points into the object. */
Sheet circuit_json_sheet(const json_t *circuit);

enum { CIRCUIT_TEXT_LINES = 16, CIRCUIT_TEXT_WIDTH = 96 };

#endif
