/* Finds the chip that does a job, among several that the known wiring cannot tell apart. */
#include "src/diagnose/forecast.h"
#include "src/diagnose/lookalikes.h"

#include <stdlib.h>

/* The part whose job is likeliest at fault, of those that another may be doing; and the chip likeliest to do it. */
typedef struct {
    uint32_t job, chip;
    const Hypothesis *likeliest; /* Of that job; NULL if there is no such job. */
    const Hypothesis **faults;   /* All those of that job. free() it. */
    size_t fault_count;
    double at_fault, doing;
} Sought;

static uint32_t heaviest(const double *weights, uint32_t count) {
    uint32_t best = 0;
    for (uint32_t i = 1; i < count; i++) {
        best = weights[i] > weights[best] ? i : best;
    }
    return best;
}

static Sought find_sought(const Diagnosis *diagnosis) {
    const uint32_t count = diagnosis->circuit->part_count;
    const Hypothesis *const end = diagnosis->hypotheses + diagnosis->hypothesis_count;
    double *jobs = mem_zeroed(2 * (size_t)count, sizeof *jobs);
    double *chips = jobs + count;
    for (const Hypothesis *job = diagnosis->hypotheses; job < end; job++) {
        if (job->lookalike_count) {
            jobs[part_of_job(diagnosis, job)] += hypothesis_probability(job);
        }
    }
    Sought sought = {.job = heaviest(jobs, count)};
    double total = 0;
    for (const Hypothesis *job = diagnosis->hypotheses; job < end; job++) {
        if (!job->lookalike_count || part_of_job(diagnosis, job) != sought.job) {
            continue;
        }
        sought.faults = mem_grow(sought.faults, sought.fault_count, sizeof(const Hypothesis *));
        sought.faults[sought.fault_count++] = job;
        if (!sought.likeliest || hypothesis_probability(job) > hypothesis_probability(sought.likeliest)) {
            sought.likeliest = job;
        }
        double *shares = lookalikes_shares(diagnosis, job);
        for (size_t i = 0; i < job->lookalike_count; i++) {
            const Hypothesis *place = &diagnosis->hypotheses[job->lookalikes[i].hypothesis];
            const double weight = hypothesis_probability(job) * shares[i] * place->at_place[STEADY];
            chips[part_of_job(diagnosis, place)] += weight;
            total += weight;
        }
        free(shares);
    }
    sought.chip = heaviest(chips, count);
    sought.at_fault = jobs[sought.job];
    sought.doing = total > 0 ? chips[sought.chip] / total : 1;
    free(jobs);
    return sought;
}

/* The chance of what the chip has shown so far, if it does the job of this part. Chips that share one net often share
 * others, so a second match says little; the pin that tells them apart says much. */
static double fit_of_earlier_tests(const Diagnosis *diagnosis, const Sought *sought, uint32_t part) {
    double fit = 1;
    for (size_t i = 0; i < diagnosis->probing_count; i++) {
        const Probing *probing = &diagnosis->probings[i];
        if (probing->seeks_job && probing->made && !probing->untimely &&
            diagnosis->circuit->pins[probing->test.a].part == sought->chip) {
            double odds[OUTCOMES];
            lookalikes_expect(diagnosis, &probing->test, sought->likeliest, part, odds);
            fit *= odds[probing->outcome];
        }
    }
    return fit;
}

static JobTest weigh(const Diagnosis *diagnosis, const Sought *sought, Test test) {
    JobTest weighed = {.test = test, .job = sought->job};
    double others = 0;
    for (uint32_t part = 0; part < diagnosis->circuit->part_count; part++) {
        if (part != sought->job && may_do_job(diagnosis, sought->job, part)) {
            double odds[OUTCOMES];
            lookalikes_expect(diagnosis, &test, sought->likeliest, part, odds);
            const double weight = fit_of_earlier_tests(diagnosis, sought, part);
            others += weight;
            for (size_t i = 0; i < OUTCOMES; i++) {
                weighed.otherwise[i] += (odds[i] - weighed.otherwise[i]) * weight / others;
            }
        }
    }
    double doing[OUTCOMES] = {0};
    double not_doing[OUTCOMES];
    double either[OUTCOMES];
    for (size_t i = 0; i < sought->fault_count; i++) {
        double odds[OUTCOMES];
        lookalikes_expect(diagnosis, &test, sought->faults[i], sought->job, odds);
        for (size_t outcome = 0; outcome < OUTCOMES; outcome++) {
            doing[outcome] += odds[outcome] * hypothesis_probability(sought->faults[i]) / sought->at_fault;
        }
    }
    weighed.expected = heaviest(doing, OUTCOMES);
    for (size_t i = 0; i < OUTCOMES; i++) {
        doing[i] *= sought->doing;
        not_doing[i] = weighed.otherwise[i] * (1 - sought->doing);
        either[i] = doing[i] + not_doing[i];
    }
    weighed.bits =
        sought->at_fault * (forecast_entropy(either) - forecast_entropy(doing) - forecast_entropy(not_doing));
    return weighed;
}

/* A pin is read once for this. In another scene it would mostly say the same again. */
static bool has_been_read(const Diagnosis *diagnosis, uint32_t pin) {
    for (size_t i = 0; i < diagnosis->probing_count; i++) {
        if (diagnosis->probings[i].seeks_job && diagnosis->probings[i].test.a == pin && diagnosis->probings[i].made) {
            return true;
        }
    }
    return false;
}

/* Only a pin with a name of its own is sure to be the same pin on any chip that does the job. */
JobTest *job_tests(const Diagnosis *diagnosis, size_t *count) {
    const Sought sought = find_sought(diagnosis);
    const Part *job = &diagnosis->circuit->parts[sought.job];
    JobTest *tests = NULL;
    *count = 0;
    for (uint32_t i = 0; sought.doing < ODDS_FOUND && i < job->pin_count; i++) {
        const uint32_t ours = job->first_pin + i;
        const uint32_t pin = diagnosis->circuit->parts[sought.chip].first_pin + i;
        const Pin *facts = &diagnosis->circuit->pins[ours];
        if (is_one_of_several(facts) || !(facts->roles & (PIN_INPUT | PIN_OUTPUT)) || has_been_read(diagnosis, pin)) {
            continue;
        }
        const Point fellow = direct_fellow(diagnosis, &(Fault){.kind = FAULT_OPEN}, ours);
        if (fellow != NONE && bench_trusts(diagnosis->config.unit, fellow)) {
            *APPEND(tests, *count) = weigh(diagnosis, &sought, test_of(TEST_OHMS, 0, pin, fellow));
        }
        for (uint32_t scene = 0; scene < diagnosis->scene_count && !lead_is_metered(diagnosis); scene++) {
            const HealthyPin *pins = diagnosis->scenes[scene].pins;
            if (pins && pins[ours].steady && pins[pin].steady) {
                *APPEND(tests, *count) = weigh(diagnosis, &sought, test_of(TEST_LEVEL, scene, pin, NONE));
            }
            if (pins && pins[ours].samplable && pins[pin].samplable) {
                *APPEND(tests, *count) = weigh(diagnosis, &sought, test_of(TEST_SAMPLE, scene, pin, NONE));
            }
        }
    }
    free(sought.faults);
    return tests;
}
