/* Taking up a unit's earlier runs: which they are, where they stopped, and what is carried over. */
#ifndef SRC_RECORD_RESUME_H
#define SRC_RECORD_RESUME_H

#include "src/record/writer.h"

/* The runs to take up, the newest first. What `spec` asks for must be as it was then. The caller owns the array. */
json_t *resume_gather(const RecordSpec *wanted, const Session *session, const SessionSpec *spec);
/* The runs of the same unit as `now`, as they began. `path` is --record, or NULL. The caller owns the array. */
json_t *resume_unit_heads(const char *path, const json_t *now);
/* Of those, the last before `now` that ran sequences, whole; or NULL. The caller owns it. */
json_t *resume_earlier_run(const char *path, const json_t *now);
/* The run's options, as --set takes them. */
Strings resume_options(const json_t *run, const Circuit *circuit, Pool *pool);
bool resume_was_building(const json_t *run);

typedef struct {
    size_t steps, saved, failed;
    size_t sequence, step; /* Where to go on. */
} ResumePlace;

/* Any of the sequences may be NULL. */
ResumePlace resume_place(const json_t *runs, Sequence *const *sequences, size_t count);
/* The newest result of that step as it now reads, or NULL. */
const json_t *resume_saved_step(const json_t *runs, const Sequence *sequence, size_t index);
/* Puts a saved step in the new record, and has the bench remember any short that it showed. */
void resume_carry(RecordWriter *writer, const Session *session, const Sequence *sequence, size_t index,
                  const json_t *saved);
/* Its verdict, with no checks. A failure is marked as stopped, so that it is run again. */
StepResult resume_result(const Sequence *sequence, size_t index, const json_t *saved);

/* How far assembly has come. */
typedef struct {
    bool building, resumed;
    const char *sequence;   /* Where the builder stands, or NULL. */
    const uint32_t *ticked; /* Parts, on a list that is not finished. */
    size_t ticked_count;
} AssemblyNote;

void resume_note_assembly(RecordWriter *writer, const Session *session, const AssemblyNote *note);
bool resume_is_ticked(const json_t *run, const char *ref);

#endif
