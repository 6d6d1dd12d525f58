/* Records (docs/records.md). A file is a list of entries, one JSON object a line; a run is what its entries add up to.
 *
 * A run is its "run" entry, with "steps" (every step that was planned, each with its "checks"), "notes", and if there
 * were any "diagnosis" and "end". It may come from a damaged file, so read it with the functions here. */
#ifndef SRC_RECORD_RECORD_H
#define SRC_RECORD_RECORD_H

#include "src/run/result.h"

#include <jansson.h>
#include <stdio.h>

enum { RECORD_FORMAT = 1 };

/* Members that are absent, or of another type, give "", 0, false and VERDICT_NOT_RUN. */
const char *record_text(const json_t *object, const char *key);
bool record_is(const json_t *object, const char *key, const char *text);
size_t record_count(const json_t *object, const char *key);
bool record_flag(const json_t *object, const char *key);
Verdict record_verdict_at(const json_t *object, const char *key);
Verdict record_verdict(const json_t *object);
void record_count_up(json_t *object, const char *key);
/* Whether an entry is a note that the board was worked on. */
bool note_is_repair(const json_t *entry);
/* "stated", or how an inferred point is to be marked: "inferred", "confirmed by the owner"... */
const char *record_wiring(const json_t *check);

/* Walks the array that is a member of `object`. */
#define RECORD_EACH(item, object, key)                                                                                 \
    for (size_t item##_index = 0; ((item) = json_array_get(json_object_get((object), (key)), item##_index));           \
         item##_index++)

/* Now, in UTC, as entries hold it. */
json_t *record_now(void);
/* An object's "time" since 1970; INT64_MIN if it has none. */
int64_t record_time_ms(const json_t *object);
/* The same on this machine's clock: "2026-03-14 19:05:32". */
typedef struct {
    char text[40];
} LocalTime;
LocalTime record_local_time(const json_t *object);

/* These take the entry over. A NULL entry says that no more will come. */
json_t *run_begin(json_t *entry);
void run_apply(json_t *run, json_t *entry);

typedef struct {
    size_t steps, checks;
    size_t with[VERDICT_COUNT];
    Verdict verdict; /* VERDICT_PASS, VERDICT_FAIL, VERDICT_INCOMPLETE; VERDICT_DONE if nothing was compared. */
} RunTally;

/* Statements typed at the bench prompt are left out. */
RunTally run_tally(const json_t *run);
/* "a real board", "a simulated board", "the model alone". */
const char *run_unit_words(const json_t *run);
/* Whether it ran sequences, and not statements or a ROM that were given for the occasion. */
bool run_has_sequences(const json_t *run);
/* Whether the options that both know have the same values. */
bool run_same_options(const json_t *a, const json_t *b);

typedef enum {
    RECORD_WHOLE,
    RECORD_BRIEF,   /* Without the checks that did not fail, which is much quicker. */
    RECORD_HISTORY, /* Whole, and with a "history": each try at a step, each note, each diagnosis and the end. */
} RecordDepth;

/* The runs of a file, in order; there may be none. Each has the file's count of "damaged" lines, which are passed over.
 * NULL if it is no record, or a newer one. The caller owns the result. */
json_t *record_read(const char *path, RecordDepth depth, Problem *problem);
json_t *record_parse(const char *name, FILE *file, RecordDepth depth, Problem *problem);
/* Whether an editor has saved the file as UTF-16. */
bool record_is_wide(const char *path);
/* The first run as it began, or NULL. Only one line is read. */
json_t *record_head(const char *path);
/* False for a record, which is never written over. */
bool record_may_be_replaced(const char *path, Problem *problem);
/* Writes out the whole lines of one run. */
void record_copy_run(const char *path, const char *id, FILE *out);

#endif
