/* The record of the run in progress. It watches the session's runner, so each reading is in the file before the next
 * is asked for. It also holds readings to those of a known-good board, where the overlay has some. */
#ifndef SRC_RECORD_WRITER_H
#define SRC_RECORD_WRITER_H

#include "src/record/record.h"
#include "src/run/session.h"

typedef struct RecordWriter RecordWriter;

typedef struct {
    const char *command; /* "run", "tui". */
    const char *path;    /* --record, or NULL: then a run on a unit, or one with a name, goes to the data folder. */
    const char *name;    /* --unit, or NULL. */
    const char *soak;    /* --soak, or NULL. */
} RecordSpec;

/* Nothing is written until a step begins, a note is made, or record_writer_flush() is called. NULL if `path` is a file
 * that must not be added to. The session outlives the record. */
RecordWriter *record_writer_open(const RecordSpec *wanted, const Session *session, const SessionSpec *spec,
                                 Problem *problem);
/* Marks the run as ended, if any of it has been written. */
void record_writer_end(RecordWriter *writer, bool cut_short);
void record_writer_free(RecordWriter *writer);

/* Which of the overlay's references could not be read, or "". */
const char *record_writer_warning(const RecordWriter *writer);
/* The run so far (record.h). */
const json_t *record_writer_run(const RecordWriter *writer);
/* NULL if the run is not saved. */
const char *record_writer_path(const RecordWriter *writer);
void record_writer_flush(RecordWriter *writer);
/* Why the file is behind, or NULL if it is not. */
const char *record_writer_trouble(const RecordWriter *writer);

/* Says that a sequence is to be run, so that its steps are known even if they never are. It outlives the record. */
void record_writer_plan(RecordWriter *writer, const Sequence *sequence);
/* Copies in a step's result from an earlier run, with its own times. */
void record_writer_carry(RecordWriter *writer, const Sequence *sequence, size_t index, const json_t *step);
void record_writer_carry_notes(RecordWriter *writer, const json_t *run);
/* From 1. */
void record_writer_round(RecordWriter *writer, size_t round);
/* `replaced` is a part, or NULL. */
void record_writer_note(RecordWriter *writer, const char *text, const char *replaced);
void record_writer_repair(RecordWriter *writer, const char *text);
/* How far assembly has come (docs/records.md); taken over. The last one stands, and its "stage" becomes the run's. It
 * is not flushed. */
void record_writer_assembly(RecordWriter *writer, json_t *progress);
/* What findings_json() gives; taken over. The last one stands. */
void record_writer_diagnosis(RecordWriter *writer, json_t *findings);
/* A step of one check that no sequence made; the check is taken over. */
void record_writer_finding(RecordWriter *writer, const char *title, json_t *check);
/* Holds readings to those of this run, before any that the overlay names. It is taken over. False if it is of another
 * board, or has other options. */
bool record_writer_refer_to(RecordWriter *writer, json_t *run, Problem *problem);

#endif
