/* The operator, with hand instruments. */
#ifndef PROBES_OPERATOR_OPERATOR_H
#define PROBES_OPERATOR_OPERATOR_H

#include "probes/operator/answer.h"
#include "probes/operator/kit.h"

/* The operator's fit for a reading at the point of the last one. */
enum { OPERATOR_FIT_IN_PLACE = FIT_BY_HAND + 1 };

/* With an empty kit the operator moves things but is asked for no reading. With `queries`, a doubtful figure is asked
 * for once more. */
Probe *operator_open(const Board *board, const Person *person, NumberReaders readers, Kit kit, bool listed,
                     bool queries);
/* The instruments that the operator has `listed`, as against being taken to own them all; otherwise 0. */
Kit operator_listed_kit(const Probe *probe);

/* What the operator is told beside the next request. */
typedef struct {
    const char *note;    /* Shown with it. May be NULL. */
    const char *waiver;  /* An answer that waives the reading, which is then READ_NEEDLESS. May be NULL. */
    uint32_t through_1k; /* A bit for each point whose low, or square wave, goes through 1k. */
} OperatorAdvice;

void operator_advise(Probe *probe, const OperatorAdvice *advice);

#endif
