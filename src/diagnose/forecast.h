/* What each hypothesis expects of a test, and how well it fits what the test has shown. */
#ifndef SRC_DIAGNOSE_FORECAST_H
#define SRC_DIAGNOSE_FORECAST_H

#include "src/diagnose/state.h"

/* The outcomes of a level are Seens; of a sample, low and high; of a rate, RateOutcomes; and of the other tests these.
 */
enum { OUTCOME_NORMAL, OUTCOME_ABNORMAL };
enum { READINGS_MAX = 6 };

typedef struct {
    const Diagnosis *diagnosis;
    Test test;
    uint32_t outcomes;
    double healthy[OUTCOMES];   /* What a board with no fault there shows. */
    double otherwise[OUTCOMES]; /* What a board that is wired otherwise there shows. */
    double unsure;              /* That it is. */
    double at_work;   /* That the fault makes a difference in the scene; negative to take each hypothesis's own. */
    bool joined;      /* Of a resistance, on a healthy board. */
    Reach reach;      /* To the pin. */
    double inherited; /* How strongly a pin that was seen to be wrong before would show at it. */
    bool astray;      /* A pin that should rest was seen to pulse before, so a running program has lost its way. */
    uint8_t readings[READINGS_MAX]; /* The outcomes so far. */
    uint32_t reading_count;
    double said[OUTCOMES];                              /* By what is truly there, the chance of those readings. */
    double by_paths[OUTCOMES], by_simulation[OUTCOMES]; /* Sums over what it has learned from. */
} Forecast;

/* Free it with forecast_close(). */
Forecast forecast_open(const Diagnosis *diagnosis, const Test *test);
void forecast_close(Forecast *forecast);
/* Notes in each scene which nets have been seen to be right. Call it when the probings have changed. */
void forecast_note_normal_nets(Diagnosis *diagnosis);

/* What a simulated fault foretells beyond its paths is then expected of those that have only paths, as nearby_correct()
 * will take it after the reading. Without this, a side effect that all share would seem to tell them apart. */
void forecast_learn_from(Forecast *forecast, const Hypothesis *hypothesis, double weight);

/* What is truly there, while the fault is. */
void forecast_truth(const Forecast *forecast, const Hypothesis *hypothesis, double odds[OUTCOMES]);
/* forecast_direct.c. The chance of OUTCOME_ABNORMAL, for a test that reads no live logic pin. */
double forecast_direct(const Forecast *forecast, const Hypothesis *hypothesis);
/* The chance of the readings so far: by the hypothesis's `looks` in the test's scene, or with NULL by the paths. */
void forecast_fit(const Forecast *forecast, const Hypothesis *hypothesis, const PinLook *looks, double fit[MANNERS]);
/* The chance of each outcome of the next reading. */
void forecast_next(const Forecast *forecast, const Hypothesis *hypothesis, double odds[OUTCOMES]);
/* The likeliest outcome on a healthy board, and whether this one is unlike it. */
uint32_t forecast_normal(const Forecast *forecast);
bool forecast_is_abnormal(const Forecast *forecast, uint32_t outcome);
/* In bits, and times their total. */
double forecast_entropy(const double weights[OUTCOMES]);

#endif
