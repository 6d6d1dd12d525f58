/* What came of running steps. Results point into their Sequence, which must outlive them. */
#ifndef SRC_RUN_RESULT_H
#define SRC_RUN_RESULT_H

#include "src/sequence/sequence.h"

typedef enum {
    VERDICT_NOT_RUN,
    VERDICT_SKIPPED, /* Does not apply: other options, or a question for the operator of a real board. */
    VERDICT_DONE,    /* It had no limit: a `measure`, or a step with no check. */
    VERDICT_PASS,
    VERDICT_PARTIAL,      /* A weaker check passed in place of the full one, or some checks were left out. */
    VERDICT_INCONCLUSIVE, /* Too near the limit for the instrument, or a mismatch that is in doubt. */
    VERDICT_INCOMPLETE,   /* Could not be made. */
    VERDICT_FAIL,
    VERDICT_COUNT
} Verdict;

/* "not-run", "skipped", "done", "pass", "partial", "inconclusive", "incomplete", "fail". */
const char *verdict_name(Verdict verdict);
/* Whether `a` counts for more than `b`: a step's verdict is the weightiest of its checks'. */
bool verdict_outweighs(Verdict a, Verdict b);
Verdict verdict_worse(Verdict a, Verdict b);
/* It failed, is inconclusive, or could not be made in full. */
bool verdict_needs_attention(Verdict verdict);
/* It was neither skipped nor left out. */
bool verdict_was_tried(Verdict verdict);

enum { SHOWN_MAX = 160 };

/* The model's column, or the board's. */
typedef struct {
    bool present; /* False for the board when there is no unit under test. */
    Verdict verdict;
    Reading reading;
    char shown[SHOWN_MAX]; /* In printable ASCII: "153.846 kHz", "$55", "0", "no pulse (1)", "not measured". */
} Column;

/* Why a mismatch on a real board is, or would be, no proof of a fault. */
typedef enum {
    DOUBT_NONE,
    DOUBT_PIN,      /* It probes `pins`, which are inferred. */
    DOUBT_STIMULUS, /* Its stimulus went to such pins. */
    DOUBT_ORDER,    /* The two pins may be the other way round. */
    DOUBT_WIRING,   /* Its expected value rests on the pins. */
    DOUBT_VALUE,    /* ...or on the value of `part`, which is ours. */
    DOUBT_DESIGN,   /* ...or is our own design. */
} DoubtKind;

enum { DOUBT_PINS_MAX = REQUEST_POINTS_MAX };

typedef struct {
    DoubtKind kind;
    uint32_t pins[DOUBT_PINS_MAX]; /* What the owner should confirm. */
    uint32_t pin_count;
    uint32_t part;
    bool untried; /* The search ended before it could try them. */
} Doubt;

/* "pin", "stimulus", "order", "wiring", "value" or "design"; NULL for DOUBT_NONE. */
const char *doubt_name(DoubtKind kind);

typedef struct {
    const Statement *statement;
    Column model, board;
    Verdict verdict;
    bool inferred; /* Its point's connection is inferred. */
    Doubt doubt;
    uint64_t work;    /* The events that the model has taken since the check before. */
    char remark[320]; /* Why it is not a pass, or the chip that a memory test names; or "". */
} CheckResult;

typedef struct {
    const Sequence *sequence;
    const Step *step;
    Verdict verdict;
    Verdict besides_checks; /* What its stimuli, and all else but its checks, come to. */
    CheckResult *checks;
    size_t check_count;
    char remark[320]; /* Why it was skipped or cut short; or "". */
    bool stopped;     /* By the user, or because an instrument failed. */
} StepResult;

/* Works its verdict out again, after one of its checks has changed. */
void step_result_conclude(StepResult *result);
/* Leaves it zeroed. */
void step_result_free(StepResult *result);

/* A reading against its expected value. */
Verdict judge(const Statement *statement, const Reading *reading);
void reading_show(const Request *request, const Reading *reading, char shown[SHOWN_MAX]);

#endif
