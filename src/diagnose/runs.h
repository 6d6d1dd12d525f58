/* Runs of faulty copies: which are worth making, making them, and taking in what they show. */
#ifndef SRC_DIAGNOSE_RUNS_H
#define SRC_DIAGNOSE_RUNS_H

#include "src/diagnose/state.h"

/* A list has at least two, to keep two cores busy. */
enum { RUNS_AT_LEAST = 2 };

typedef enum { RUN_LEAD, RUN_SCENE, RUN_PASS, RUN_PREPARE } RunKind;

typedef struct {
    RunKind kind;
    uint32_t hypothesis, index; /* Of a scene, or of the evidence. */
    double work, worth;
    Fault fault;
    bool done;
    Fit fit;
    PinLook *looks;
} Run;

typedef struct Runs {
    const Diagnosis *diagnosis;
    double dearest;   /* The most work that one may take. */
    bool may_prepare; /* The healthy run of a sequence that passed, which alone writes to the diagnosis. */
    double scene_stakes[SCENES_MAX]; /* 0 for a scene that is not worth a look. */
    Run *items;                      /* free() it. */
    size_t count;
} Runs;

/* An empty list. It notes now what a test may change, so that it can be filled while one is made. */
Runs runs_new(const Diagnosis *diagnosis, double dearest);
/* Those with the most probability at stake for their work, up to about `share` of work in all. */
void runs_list(Runs *runs, double share);
/* A WorkerJob, whose context is the Runs. */
void runs_make(void *context, size_t index, Probe *copy);
/* Gives the work that they took. */
double runs_take_in(const Runs *runs, Diagnosis *diagnosis);

#endif
