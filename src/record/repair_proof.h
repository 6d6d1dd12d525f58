/* Whether a unit's records prove its repair (docs/records.md). */
#ifndef SRC_RECORD_REPAIR_PROOF_H
#define SRC_RECORD_REPAIR_PROOF_H

#include "src/record/record.h"

/* As `proof --json` prints it, from what history_read() takes; NULL where that fails. The caller owns it. */
json_t *repair_proof(const json_t *heads, const char *since, Problem *problem);
/* Whether nothing more is wanted of a step's "failure". */
bool repair_proof_is_settled(const json_t *failure);

#endif
