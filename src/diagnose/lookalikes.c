/* The readings point to a job in the circuit. Where the wiring is unconfirmed, another pin or chip may be doing it. */
#include "src/diagnose/forecast.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static bool is_unsure(const Diagnosis *diagnosis, uint32_t pin) {
    return !bench_trusts(diagnosis->config.unit, pin);
}

/* Whether nothing that is known of the wiring tells two parts apart. */
static bool could_change_places(const Diagnosis *diagnosis, const Part *a, const Part *b) {
    const Pin *pins = diagnosis->circuit->pins;
    bool alike = a->type == b->type && !b->hidden && !b->external;
    bool unsure = false;
    for (uint32_t i = 0; alike && i < a->pin_count; i++) {
        const bool both_unsure = is_unsure(diagnosis, a->first_pin + i) && is_unsure(diagnosis, b->first_pin + i);
        unsure |= both_unsure;
        alike = both_unsure || pins[a->first_pin + i].net == pins[b->first_pin + i].net;
    }
    return alike && unsure;
}

static bool may_do_job(const Diagnosis *diagnosis, uint32_t job, uint32_t part) {
    return part == job ||
           could_change_places(diagnosis, &diagnosis->circuit->parts[job], &diagnosis->circuit->parts[part]);
}

/* Gates, bits and address lines are numbered, and a designer may take them in any order. */
static bool is_one_of_several(const Pin *pin) {
    return strpbrk(pin->name, "0123456789") != NULL;
}

static bool may_carry_signal(const Diagnosis *diagnosis, uint32_t ours, uint32_t pin) {
    const Pin *pins = diagnosis->circuit->pins;
    return pin == ours ||
           (is_unsure(diagnosis, ours) && is_unsure(diagnosis, pin) && pins[pin].roles == pins[ours].roles &&
            is_one_of_several(&pins[pin]) && is_one_of_several(&pins[ours]));
}

/* Our own guess keeps its share, and the others divide the rest. */
static double share_among(size_t count, bool is_ours) {
    return count == 1 ? 1 : is_ours ? 1 - ODDS_WIRED_OTHERWISE : ODDS_WIRED_OTHERWISE / (double)(count - 1);
}

static void add(Hypothesis *job, uint32_t hypothesis, double share) {
    if (hypothesis != NONE) {
        *APPEND(job->lookalikes, job->lookalike_count) = (struct Lookalike){hypothesis, share};
    }
}

static void add_joints(const Diagnosis *diagnosis, Hypothesis *job, const Part *on, double share) {
    const uint32_t ours = job->fault.a;
    const Part *part = &diagnosis->circuit->parts[diagnosis->circuit->pins[ours].part];
    size_t count = 0;
    for (uint32_t i = 0; i < part->pin_count; i++) {
        count += may_carry_signal(diagnosis, ours, part->first_pin + i);
    }
    for (uint32_t i = 0; i < part->pin_count; i++) {
        if (may_carry_signal(diagnosis, ours, part->first_pin + i)) {
            add(job, diagnosis->open_at[on->first_pin + i], share * share_among(count, part->first_pin + i == ours));
        }
    }
}

/* The part whose job is at fault, if the fault is inside it or at its joint; or NONE. */
static uint32_t part_of_job(const Diagnosis *diagnosis, const Hypothesis *job) {
    return job->cause == CAUSE_ELSEWHERE   ? NONE
           : job->fault.kind == FAULT_OPEN ? fault_part(diagnosis->circuit, &job->fault)
                                           : fault_inside_part(diagnosis->circuit, &job->fault);
}

static void list_places(const Diagnosis *diagnosis, Hypothesis *job) {
    const Circuit *circuit = diagnosis->circuit;
    const uint32_t ours = part_of_job(diagnosis, job);
    size_t count = 0;
    for (uint32_t part = 0; ours != NONE && part < circuit->part_count; part++) {
        count += may_do_job(diagnosis, ours, part);
    }
    for (uint32_t part = 0; ours != NONE && part < circuit->part_count; part++) {
        if (!may_do_job(diagnosis, ours, part)) {
            continue;
        }
        if (job->fault.kind == FAULT_OPEN) {
            add_joints(diagnosis, job, &circuit->parts[part], share_among(count, part == ours));
        } else {
            add(job, part == ours ? (uint32_t)(job - diagnosis->hypotheses) : diagnosis->other_at[part],
                share_among(count, part == ours));
        }
    }
    job->lookalike_count = job->lookalike_count > 1 ? job->lookalike_count : 0;
    job->lookalikes_listed = true;
}

/* ---- Which chip does a job ---- */

/* What a test shows if its chip does that part's job. `open` is a pin of that part which is off its net, or NONE. */
static void expect(const Diagnosis *diagnosis, const Test *test, uint32_t job, uint32_t open, double odds[OUTCOMES]) {
    const Circuit *circuit = diagnosis->circuit;
    const uint32_t pin =
        circuit->parts[job].first_pin + test->a - circuit->parts[circuit->pins[test->a].part].first_pin;
    memset(odds, 0, OUTCOMES * sizeof *odds);
    if (test->kind == TEST_OHMS) {
        const bool joined = pin != open && node_of(diagnosis, pin) == node_of(diagnosis, test->b);
        odds[joined != (node_of(diagnosis, test->a) == node_of(diagnosis, test->b))] = 1;
    } else {
        const HealthyPin *healthy = &diagnosis->scenes[test->scene].pins[pin];
        const PinState state = pin == open ? PIN_FLOATS : healthy->slow ? PIN_PULSES : (PinState)healthy->look.state;
        memcpy(odds, odds_of_level(state), OUTCOMES * sizeof *odds);
    }
    for (size_t i = 0; i < OUTCOMES; i++) {
        odds[i] += ODDS_SLIP * (1.0 / OUTCOMES - odds[i]);
    }
}

/* The same if it does any other of the like jobs. */
static void expect_otherwise(const Diagnosis *diagnosis, const Test *test, uint32_t job, double odds[OUTCOMES]) {
    double count = 0;
    memset(odds, 0, OUTCOMES * sizeof *odds);
    for (uint32_t part = 0; part < diagnosis->circuit->part_count; part++) {
        if (part != job && may_do_job(diagnosis, job, part)) {
            double own[OUTCOMES];
            expect(diagnosis, test, part, NONE, own);
            count++;
            for (size_t i = 0; i < OUTCOMES; i++) {
                odds[i] += (own[i] - odds[i]) / count;
            }
        }
    }
}

uint32_t lookalikes_expected(const Diagnosis *diagnosis, const Test *test, uint32_t job) {
    double odds[OUTCOMES];
    uint32_t best = 0;
    expect(diagnosis, test, job, NONE, odds);
    for (uint32_t i = 1; i < OUTCOMES; i++) {
        best = odds[i] > odds[best] ? i : best;
    }
    return best;
}

/* By lookalike, the chance that it does the job, after the tests that have asked that. free() it. */
static double *shares_of(const Diagnosis *diagnosis, const Hypothesis *job) {
    const Circuit *circuit = diagnosis->circuit;
    const uint32_t ours = part_of_job(diagnosis, job);
    double *shares = mem_zeroed(job->lookalike_count, sizeof *shares);
    for (size_t i = 0; i < job->lookalike_count; i++) {
        shares[i] = job->lookalikes[i].share;
    }
    for (size_t p = 0; p < diagnosis->probing_count; p++) {
        const Probing *probing = &diagnosis->probings[p];
        const uint32_t part = probing->seeks_job && probing->made ? circuit->pins[probing->test.a].part : NONE;
        if (part == NONE || probing->untimely || !may_do_job(diagnosis, ours, part)) {
            continue;
        }
        double odds[OUTCOMES];
        expect(diagnosis, &probing->test, ours, job->fault.kind == FAULT_OPEN ? job->fault.a : NONE, odds);
        for (size_t i = 0; i < job->lookalike_count; i++) {
            const bool tested = part_of_job(diagnosis, &diagnosis->hypotheses[job->lookalikes[i].hypothesis]) == part;
            shares[i] *= tested ? odds[probing->outcome] / probing->otherwise[probing->outcome] : 1;
        }
    }
    double total = 0;
    for (size_t i = 0; i < job->lookalike_count; i++) {
        total += shares[i];
    }
    for (size_t i = 0; i < job->lookalike_count; i++) {
        shares[i] /= total;
    }
    return shares;
}

void lookalikes_share_out(Diagnosis *diagnosis, Hypothesis *job) {
    if (!job->lookalikes_listed && hypothesis_probability(job) >= ODDS_WORTH_SIMULATING) {
        list_places(diagnosis, job);
    }
    double *shares = job->lookalike_count ? shares_of(diagnosis, job) : NULL;
    for (size_t manner = 0; manner < MANNERS; manner++) {
        const double whole = job->probability[manner];
        job->probability[manner] = 0;
        for (size_t i = 0; i < (shares ? job->lookalike_count : 1); i++) {
            Hypothesis *place = shares ? &diagnosis->hypotheses[job->lookalikes[i].hypothesis] : job;
            const double here = whole * (shares ? shares[i] : 1) * place->at_place[manner];
            job->probability[manner] += here;
            place->here[manner] += here;
        }
    }
    free(shares);
}

static uint32_t heaviest(const double *weights, uint32_t count) {
    uint32_t best = 0;
    for (uint32_t i = 1; i < count; i++) {
        best = weights[i] > weights[best] ? i : best;
    }
    return best;
}

/* The part whose job is likeliest at fault, of those that another may be doing; and the chip likeliest to be doing it.
 */
typedef struct {
    uint32_t job, chip;
    double at_fault, doing;
} Sought;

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
        double *shares =
            job->lookalike_count && part_of_job(diagnosis, job) == sought.job ? shares_of(diagnosis, job) : NULL;
        for (size_t i = 0; shares && i < job->lookalike_count; i++) {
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

static JobTest weigh_test(const Diagnosis *diagnosis, const Sought *sought, Test test) {
    JobTest weighed = {.test = test, .job = sought->job};
    double doing[OUTCOMES];
    double not_doing[OUTCOMES];
    double either[OUTCOMES];
    expect(diagnosis, &test, sought->job, NONE, doing);
    expect_otherwise(diagnosis, &test, sought->job, weighed.otherwise);
    for (size_t i = 0; i < OUTCOMES; i++) {
        doing[i] *= sought->doing;
        not_doing[i] = weighed.otherwise[i] * (1 - sought->doing);
        either[i] = doing[i] + not_doing[i];
    }
    weighed.bits =
        sought->at_fault * (forecast_entropy(either) - forecast_entropy(doing) - forecast_entropy(not_doing));
    return weighed;
}

/* Only a pin with a name of its own is sure to be the same pin on any chip that does the job. */
size_t lookalikes_tests(const Diagnosis *diagnosis, JobTest tests[JOB_TESTS_MAX]) {
    const Sought sought = find_sought(diagnosis);
    const Part *job = &diagnosis->circuit->parts[sought.job];
    const HealthyPin *healthy = lead_is_metered(diagnosis) ? NULL : diagnosis->scenes[0].pins;
    size_t count = 0;
    for (uint32_t i = 0; sought.doing < ODDS_FOUND && i < job->pin_count && count < JOB_TESTS_MAX; i++) {
        const uint32_t ours = job->first_pin + i;
        const uint32_t pin = diagnosis->circuit->parts[sought.chip].first_pin + i;
        const Pin *facts = &diagnosis->circuit->pins[ours];
        if (is_one_of_several(facts) || !(facts->roles & (PIN_INPUT | PIN_OUTPUT))) {
            continue;
        }
        const Point fellow = direct_fellow(diagnosis, &(Fault){.kind = FAULT_OPEN}, ours);
        if (fellow != NONE && bench_trusts(diagnosis->config.unit, fellow)) {
            tests[count++] = weigh_test(diagnosis, &sought, (Test){TEST_OHMS, 0, pin, fellow});
        } else if (healthy && facts->roles == PIN_INPUT && (healthy[ours].steady || healthy[ours].slow)) {
            tests[count++] = weigh_test(diagnosis, &sought, (Test){TEST_LEVEL, 0, pin, NONE});
        }
    }
    return count;
}
