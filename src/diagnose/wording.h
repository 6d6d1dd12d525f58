/* Pins and faults in a repairer's words. */
#ifndef SRC_DIAGNOSE_WORDING_H
#define SRC_DIAGNOSE_WORDING_H

#include "emu/circuit/fault.h"

typedef struct {
    char text[256];
} Phrase;

Phrase phrase_format(const char *format, ...) PRINTF_LIKE(1, 2);

/* "X13 pin 10", with " (inferred)" where it is. A net is named by its best pin. */
Phrase phrase_of_point(const Circuit *circuit, Point point);
/* "X13 is dead", "the net at X13 pin 10 (/IO) is shorted to 0 V". */
Phrase phrase_of_fault(const Circuit *circuit, const Fault *fault);
/* The same for a suspect, which may say only where. */
Phrase phrase_of_suspect(const Circuit *circuit, const Fault *fault, bool kind_known);
/* What to do about it: a sentence. */
Phrase phrase_of_remedy(const Circuit *circuit, const Fault *fault);

#endif
