/* Guided fault finding (docs/diagnosis.md). Every hypothesis has a probability, every reading may be wrong, and the
 * advice is the test that tells most for the effort. It sees the unit only through the runner's probes.
 *
 * Add the steps that have been run. Then call diagnosis_think(); while that gives DIAGNOSIS_ADVISING, show the advice,
 * call diagnosis_take() or diagnosis_decline(), and think again. */
#ifndef SRC_DIAGNOSE_DIAGNOSIS_H
#define SRC_DIAGNOSE_DIAGNOSIS_H

#include "src/faultsim/workers.h"
#include "src/run/sequences.h"

typedef struct Diagnosis Diagnosis;

typedef enum {
    DIAGNOSIS_HEALTHY, /* No reading has failed. */
    DIAGNOSIS_ADVISING,
    DIAGNOSIS_FOUND,   /* There is direct proof of the first suspect. */
    DIAGNOSIS_TRACED,  /* There is no proof, and no test left that would tell much. There may be no suspect. */
    DIAGNOSIS_STOPPED, /* By the person, or by an instrument's failure. Thinking again goes on from there. */
} DiagnosisState;

/* One part, joint or track, under the likeliest of its faults. */
typedef struct {
    Fault fault;
    bool kind_known;   /* Otherwise `fault` only says where. */
    double likelihood; /* What they lack of 1 is spread over the unlikely, and over causes that no model has. */
} Suspect;

typedef enum {
    TEST_LEVEL,    /* At pin `a`. */
    TEST_SAMPLE,   /* Its level late in one bus cycle. */
    TEST_RATE,     /* Its frequency. */
    TEST_VOLTS,    /* At a supply pin or a rail. */
    TEST_OHMS,     /* Whether points `a` and `b` are joined. */
    TEST_JOINT,    /* From pin `a` to its own pad. */
    TEST_VALUE,    /* The resistance between two pins of a resistor. */
    TEST_PULL,     /* The level at pin `a` with its chip out. */
    TEST_EXCHANGE, /* The failed check, with part `a` exchanged for `b` or (NONE) a spare. */
    TEST_PRESS,    /* The failed check over and over, with part `a` pressed. */
    TEST_KINDS
} TestKind;

typedef struct {
    TestKind kind;
    uint32_t scene; /* The state that the board is put in; 0 where that does not matter. */
    uint32_t a, b;
    bool flexed; /* The part at `a` is pressed, flexed or chilled while an ohmmeter watches. */
} Test;

/* Whether `a` is a part; otherwise it is a point. */
static inline bool test_is_of_a_part(const Test *test) {
    return test->kind == TEST_EXCHANGE || test->kind == TEST_PRESS;
}

enum { DIAGNOSIS_TEXT_MAX = 400, OUTCOMES = 5 };

/* How often the failed check has been made, and has failed. */
typedef struct {
    uint32_t runs, failures;
    uint32_t varied; /* Failures of a memory at other reads than the time before. */
} Repeats;

/* A test that is advised, or has been made. Its texts are printable ASCII, apart from the board's own names. */
typedef struct {
    Test test;
    const char *quantity; /* "level", "resistance", "exchange"... */
    Point points[2];      /* Where to look: of a part, its first pin. */
    uint32_t point_count;
    char stimulus[DIAGNOSIS_TEXT_MAX]; /* The state that the board is put in. */
    char action[DIAGNOSIS_TEXT_MAX];   /* "Probe X13 pin 10". */
    char why[DIAGNOSIS_TEXT_MAX];
    bool inferred;
    size_t suspects_before;
    bool seeks_job;             /* It only asks whether this chip does a job that is suspect. */
    double otherwise[OUTCOMES]; /* The chance of each outcome, if it does not. */

    bool made;     /* False if it was declined or could not be made. */
    bool abnormal; /* The board differs from the model. */
    char model[SHOWN_MAX], board[SHOWN_MAX];
    uint8_t outcome;
    bool surprising;
    bool untimely;    /* The healthy model did not show what was expected either, so the reading says nothing. */
    bool after_proof; /* It only narrows down where a track is broken. */
    Repeats repeats;  /* Of the failed check, during an exchange that did not cure it. */
    bool by_hand;     /* The operator took the reading. */
} Probing;

/* All that it points to outlives the diagnosis. The runner has the unit, and the same board, options and image. */
typedef struct {
    const Board *board;
    const Setup *setup;
    const Image *image; /* May be NULL, as may the next two. */
    const Person *person;
    WorkProgress progress;
    Runner *runner;
    Bench *unit;
} DiagnosisConfig;

Diagnosis *diagnosis_new(const DiagnosisConfig *config);
void diagnosis_free(Diagnosis *diagnosis);

/* A step's readings, passes included, before diagnosis_think(). The first failure added is the one that is worked from.
 * The result is copied from, but its sequence must outlive the diagnosis. */
void diagnosis_add(Diagnosis *diagnosis, const StepResult *result);

/* Runs the sequences on the unit, up to and with the first step whose failure can be repeated, and adds their steps.
 * Those that an earlier call got through are not run again. Gives the worst of the verdicts; `problem` says why if that
 * is VERDICT_INCOMPLETE or VERDICT_INCONCLUSIVE. */
Verdict diagnosis_examine(Diagnosis *diagnosis, const Sequences *sequences, Problem *problem);

/* The first call after a failure makes the failed check again, so it may ask for hands. */
DiagnosisState diagnosis_think(Diagnosis *diagnosis);
/* After DIAGNOSIS_ADVISING. */
const Probing *diagnosis_advice(const Diagnosis *diagnosis);
/* Applies the advice's stimulus and measures. A reading that the operator skips, or no instrument can make, counts as
 * declined. False, with the advice still standing, if an instrument failed or the person stopped it. */
bool diagnosis_take(Diagnosis *diagnosis, Problem *problem);
/* It will not be advised again. */
void diagnosis_decline(Diagnosis *diagnosis);
/* Takes back a probing, and all that came after it. */
void diagnosis_take_back(Diagnosis *diagnosis, size_t probing);

typedef enum {
    MEND_NOT_DONE,    /* `problem` says why. */
    MEND_STILL_FAILS, /* Think again: it goes on with what is still known. */
    MEND_CHANGED,     /* That failure has gone. Examine again, or add the steps that are run next. */
} MendResult;

/* After DIAGNOSIS_FOUND or DIAGNOSIS_TRACED: has the first suspect mended, and makes the failed check again. */
MendResult diagnosis_mend(Diagnosis *diagnosis, Problem *problem);

/* NULL past the last. */
const Probing *diagnosis_probing(const Diagnosis *diagnosis, size_t index);
size_t diagnosis_probing_count(const Diagnosis *diagnosis);
/* As of the last diagnosis_think(), the likeliest first. */
const Suspect *diagnosis_suspects(const Diagnosis *diagnosis, size_t *count);
Repeats diagnosis_repeats(const Diagnosis *diagnosis);
/* The failure that is worked from, in a sentence; and, after any state but ADVISING, what was found and what to do. */
const char *diagnosis_symptom(const Diagnosis *diagnosis);
const char *diagnosis_conclusion(const Diagnosis *diagnosis);

#endif
