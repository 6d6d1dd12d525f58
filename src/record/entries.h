/* The entries of a record, made from what the runner gives. The caller owns each. */
#ifndef SRC_RECORD_ENTRIES_H
#define SRC_RECORD_ENTRIES_H

#include "src/record/record.h"
#include "src/run/session.h"

/* With its type, its run's id and the time, and then the members of `body`, which it takes over. */
json_t *entry_new(const char *type, const char *run, json_t *body);

/* The rest give bodies. */
json_t *entry_of_run(const Session *session, const SessionSpec *spec, const char *command, const char *name);
json_t *entry_of_sequence(const Sequence *sequence, bool aside);
json_t *entry_of_step(const Sequence *sequence, const Step *step);
json_t *entry_of_check(const Session *session, const CheckResult *check);
/* `replaced` is a part, or NULL. */
json_t *entry_of_note(const char *text, const char *replaced);
/* A note of work on the board that replaced no part. */
json_t *entry_of_repair(const char *text);

/* Changes whenever what the step does is edited, so that old readings are not taken for its own. */
size_t step_digest(const Sequence *sequence, const Step *step);
/* The run's result for that step as it now reads, or NULL. */
json_t *run_find_step(const json_t *run, const Sequence *sequence, const Step *step);

#endif
