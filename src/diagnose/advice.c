/* Chooses the test that tells most about the place of the fault, in bits, for the user's effort. */
#include "src/diagnose/forecast.h"
#include "src/diagnose/lookalikes.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A hypothesis with less than 1 / SAMPLED of the probability is stood for by a sample of its like. */
enum { SAMPLED = 200, DIRECTLY_TESTED = 24 };

typedef struct {
    const Hypothesis *hypothesis;
    double weight;
} Member;

typedef struct {
    Member *members; /* In the order of their places. */
    size_t count;
} Sample;

typedef struct {
    Diagnosis *diagnosis;
    Sample jobs, places;
    Test best;
    double best_score;
} Chooser;

static Sample draw_sample(const Diagnosis *diagnosis, bool of_places) {
    Sample sample = {0};
    const Hypothesis *const end = diagnosis->hypotheses + diagnosis->hypothesis_count;
    double light = 0;
    for (const Hypothesis *hypothesis = diagnosis->hypotheses; hypothesis < end; hypothesis++) {
        light +=
            hypothesis_weight(hypothesis, of_places) < 1.0 / SAMPLED ? hypothesis_weight(hypothesis, of_places) : 0;
    }
    const double stride = fmax(light / SAMPLED, ODDS_WORTH_SIMULATING);
    double due = stride / 2;
    for (const Hypothesis *hypothesis = diagnosis->hypotheses; hypothesis < end; hypothesis++) {
        const double probability = hypothesis_weight(hypothesis, of_places);
        due -= probability < stride ? probability : 0;
        if (probability >= stride || due < 0) {
            *APPEND(sample.members, sample.count) = (Member){hypothesis, fmax(probability, stride)};
            due += probability < stride ? stride : 0;
        }
    }
    return sample;
}

/* Where a track is cut matters to whoever must mend it; how a chip has failed does not. */
static bool are_one_answer(const Hypothesis *a, const Hypothesis *b) {
    return a->place == b->place && a->fault.kind != FAULT_CUT;
}

/* `normal` gets the chance of OUTCOME_NORMAL. */
static double information(const Sample *sample, const Forecast *forecast, double *normal) {
    double all[OUTCOMES] = {0};
    double place[OUTCOMES] = {0};
    double noise = 0;
    double total = 0;
    for (const Member *member = sample->members; member < sample->members + sample->count; member++) {
        double odds[OUTCOMES];
        forecast_next(forecast, member->hypothesis, odds);
        total += member->weight;
        for (size_t i = 0; i < OUTCOMES; i++) {
            all[i] += member->weight * odds[i];
            place[i] += member->weight * odds[i];
        }
        if (member + 1 == sample->members + sample->count ||
            !are_one_answer(member->hypothesis, member[1].hypothesis)) {
            noise += forecast_entropy(place);
            memset(place, 0, sizeof place);
        }
    }
    *normal = all[OUTCOME_NORMAL] / total;
    return (forecast_entropy(all) - noise) / total;
}

static double effort_of(const Diagnosis *diagnosis, const Test *test) {
    const Test *last = diagnosis->probing_count ? &diagnosis->probings[diagnosis->probing_count - 1].test
                                                : &(Test){.kind = TEST_LEVEL};
    const bool same_state = test_needs_power(test) == test_needs_power(last) && test->scene == last->scene;
    const bool at_pin = !test_is_of_a_part(test);
    return odds_effort(test->kind) + (same_state ? 0 : EFFORT_NEW_STATE) +
           (at_pin && circuit_point_inferred(diagnosis->circuit, test->a) ? EFFORT_INFERRED : 0);
}

/* The forecasts take each test for a fresh witness, which another look at a pin that is known to be wrong is not. */
static bool would_echo(const Diagnosis *diagnosis, const Test *test) {
    for (size_t i = 0; i < diagnosis->probing_count && test_is_at_a_live_pin(test); i++) {
        const Test *earlier = &diagnosis->probings[i].test;
        const bool alike = earlier->scene == test->scene || (diagnosis->scenes[earlier->scene].running != NONE &&
                                                             diagnosis->scenes[test->scene].running != NONE);
        if (diagnosis->probings[i].abnormal && test_is_at_a_live_pin(earlier) && earlier->a == test->a && alike &&
            !test_equal(earlier, test)) {
            return true;
        }
    }
    return false;
}

static void offer(Chooser *chooser, Test test) {
    const Diagnosis *diagnosis = chooser->diagnosis;
    const TestRecord record = probings_of(diagnosis, &test);
    if (record.declined || would_echo(diagnosis, &test) || (record.last && record.last->repeats.failures > 1) ||
        record.normal + record.abnormal >= (lead_comes_and_goes(diagnosis) ? READINGS_MAX : READINGS_MAX / 2)) {
        return;
    }
    Forecast forecast = forecast_open(diagnosis, &test);
    for (size_t i = 0; i < chooser->jobs.count; i++) {
        forecast_learn_from(&forecast, chooser->jobs.members[i].hypothesis, chooser->jobs.members[i].weight);
    }
    const Sample *sample = test_is_of_a_place(&test) ? &chooser->places : &chooser->jobs;
    double normal = 0;
    const double bits = information(sample, &forecast, &normal);
    const double score =
        bits / (effort_of(diagnosis, &test) + (test.kind == TEST_EXCHANGE ? normal * EFFORT_VAIN_EXCHANGE : 0));
    forecast_close(&forecast);
    if (score > chooser->best_score * (1 + 1e-6) && test_is_open(diagnosis, &test)) {
        chooser->best = test;
        chooser->best_score = score;
    }
}

static int heavier_first(const void *a, const void *b) {
    const Member *x = a;
    const Member *y = b;
    return x->weight != y->weight ? (x->weight < y->weight ? 1 : -1)
                                  : (x->hypothesis > y->hypothesis) - (x->hypothesis < y->hypothesis);
}

/* free() it. */
static Member *heaviest_of(const Sample *sample) {
    Member *heaviest = mem_copy(sample->members, sample->count * sizeof *heaviest);
    qsort(heaviest, sample->count, sizeof *heaviest, heavier_first);
    return heaviest;
}

static void offer_pressing(Chooser *chooser, const Hypothesis *hypothesis) {
    const uint32_t part = fault_part(chooser->diagnosis->circuit, &hypothesis->fault);
    if (lead_comes_and_goes(chooser->diagnosis) && hypothesis->cause != CAUSE_ELSEWHERE && part != NONE) {
        offer(chooser, test_of(TEST_PRESS, 0, part, NONE));
    }
}

static void offer_direct_tests(Chooser *chooser, bool with_meter_only) {
    const Sample *const samples[] = {&chooser->jobs, &chooser->places};
    Member *const heaviest[] = {heaviest_of(samples[0]), heaviest_of(samples[1])};
    for (size_t rank = 0; rank < DIRECTLY_TESTED; rank++) {
        for (size_t i = 0; i < COUNT(samples); i++) {
            const Hypothesis *hypothesis = rank < samples[i]->count ? heaviest[i][rank].hypothesis : NULL;
            if (!hypothesis || (i > 0 && rank < samples[0]->count && hypothesis == heaviest[0][rank].hypothesis)) {
                continue;
            }
            Test tests[DIRECT_TESTS_MAX];
            for (size_t t = 0, count = direct_tests(chooser->diagnosis, hypothesis, tests); t < count; t++) {
                if (!with_meter_only || !test_needs_power(&tests[t])) {
                    offer(chooser, tests[t]);
                }
            }
            if (!with_meter_only) {
                offer_pressing(chooser, hypothesis);
            }
        }
    }
    free(heaviest[0]);
    free(heaviest[1]);
}

/* A plug may stand in the socket of a part that the bench parks, and what its pins show then is the plug's affair. */
static bool can_be_probed(const Diagnosis *diagnosis, const Scene *scene, uint32_t index) {
    const Pin *pin = &diagnosis->circuit->pins[index];
    const Part *part = &diagnosis->circuit->parts[pin->part];
    const NetClass net_class = sim_class(scene->sim, index);
    const bool is_there = part->type->kind == PART_CONNECTOR || sim_is_live(scene->sim, pin->part);
    const bool is_logic =
        net_class == CLASS_TTL || net_class == CLASS_RS232 || (net_class == CLASS_RAIL && pin->roles == PIN_INPUT);
    return !part->hidden && !part->external && is_there && is_logic &&
           (!part_kind_is_chip(part->type->kind) || (pin->roles & (PIN_INPUT | PIN_OUTPUT)));
}

static double rank_of(const Diagnosis *diagnosis, uint32_t index) {
    const Pin *pin = &diagnosis->circuit->pins[index];
    return 1 + 8.0 * bench_trusts(diagnosis->config.unit, index) +
           4.0 * part_kind_is_chip(diagnosis->circuit->parts[pin->part].type->kind) + 2.0 * !pin->inferred +
           ((pin->roles & PIN_OUTPUT) != 0);
}

/* By pin, whether it is worth a thought: the best pin of each net that a member reaches, and those that one takes off
 * their net. free() it. */
static bool *list_pins(const Chooser *chooser, size_t index) {
    const Diagnosis *diagnosis = chooser->diagnosis;
    const Circuit *circuit = diagnosis->circuit;
    const Scene *scene = &diagnosis->scenes[index];
    bool *wanted = mem_zeroed(circuit->pin_count, sizeof *wanted);
    bool *differs = mem_zeroed(circuit->pin_count, sizeof *differs);
    uint32_t *best = mem_zeroed(paths_copper_count(circuit), sizeof *best); /* One more than the pin. */
    for (const Member *member = chooser->jobs.members; member < chooser->jobs.members + chooser->jobs.count; member++) {
        const Fault *fault = &member->hypothesis->fault;
        const PinLook *looks = member->hypothesis->looks[index];
        if (fault->kind == FAULT_OPEN || fault->kind == FAULT_CUT || fault->kind == FAULT_SWAP) {
            wanted[fault->a] |= member->weight >= 1.0 / SAMPLED;
        }
        for (uint32_t pin = 0; looks && pin < circuit->pin_count; pin++) {
            const PinLook healthy = scene->pins[pin].look;
            differs[pin] |= looks[pin].state != healthy.state ||
                            (scene->pins[pin].samplable && looks[pin].sample != healthy.sample) ||
                            (scene->pins[pin].hertz > 0 && looks[pin].rate != RATE_RIGHT);
        }
    }
    for (uint32_t pin = 0; pin < circuit->pin_count; pin++) {
        const uint32_t copper = paths_copper(scene->paths, pin);
        const bool probed = can_be_probed(diagnosis, scene, pin);
        const bool matters =
            differs[pin] || reach_at(&scene->to_failure, pin) > 0 || reach_at(&diagnosis->lead->reach, pin) > 0;
        /* An input that is strapped to a rail has no other pin to speak for it. */
        wanted[pin] = probed && (wanted[pin] || (copper == NONE && differs[pin]));
        if (probed && matters && copper != NONE &&
            (!best[copper] || rank_of(diagnosis, pin) > rank_of(diagnosis, best[copper] - 1))) {
            best[copper] = pin + 1;
        }
    }
    for (size_t copper = 0; copper < paths_copper_count(circuit); copper++) {
        if (best[copper]) {
            wanted[best[copper] - 1] = true;
        }
    }
    free(differs);
    free(best);
    return wanted;
}

static void offer_pins(Chooser *chooser, uint32_t index) {
    const Diagnosis *diagnosis = chooser->diagnosis;
    const Scene *scene = &diagnosis->scenes[index];
    bool *wanted = list_pins(chooser, index);
    for (uint32_t pin = 0; pin < diagnosis->circuit->pin_count; pin++) {
        const HealthyPin *healthy = &scene->pins[pin];
        if (!wanted[pin]) {
            continue;
        }
        if (healthy->steady || healthy->slow) {
            offer(chooser, test_of(TEST_LEVEL, index, pin, NONE));
        }
        if (healthy->samplable && healthy->look.state != PIN_LOW && healthy->look.state != PIN_HIGH) {
            offer(chooser, test_of(TEST_SAMPLE, index, pin, NONE));
        }
        if (healthy->hertz > 0) {
            offer(chooser, test_of(TEST_RATE, index, pin, NONE));
        }
    }
    free(wanted);
}

/* False unless one scores more than `best_score`. */
static bool advise_job_test(const Diagnosis *diagnosis, double best_score, Probing *advice) {
    size_t count = 0;
    JobTest *tests = job_tests(diagnosis, &count);
    const JobTest *best = NULL;
    for (size_t i = 0; i < count; i++) {
        const double score = tests[i].bits / effort_of(diagnosis, &tests[i].test);
        if (score > best_score && test_is_open(diagnosis, &tests[i].test)) {
            best_score = score;
            best = &tests[i];
        }
    }
    const bool found = best != NULL;
    if (found) {
        *advice = words_for_job_test(diagnosis, &best->test, best->job, best->expected);
        advice->seeks_job = true;
        memcpy(advice->otherwise, best->otherwise, sizeof advice->otherwise);
    }
    free(tests);
    return found;
}

bool advice_choose(Diagnosis *diagnosis, Probing *advice, bool with_meter_only) {
    Chooser chooser = {diagnosis, draw_sample(diagnosis, false), draw_sample(diagnosis, true),
                       .best_score = BITS_WORTH_A_TOUCH};
    /* A board that has failed a test with the ohmmeter may not be fit for power. */
    with_meter_only |= lead_is_metered(diagnosis);
    for (uint32_t i = 0; i < diagnosis->scene_count && !with_meter_only; i++) {
        if (diagnosis->scenes[i].pins && !diagnosis->scenes[i].out_of_reach) {
            offer_pins(&chooser, i);
        }
    }
    offer_direct_tests(&chooser, with_meter_only);
    free(chooser.jobs.members);
    free(chooser.places.members);
    if (advise_job_test(diagnosis, chooser.best_score, advice)) {
        return true;
    }
    if (chooser.best_score > BITS_WORTH_A_TOUCH) {
        *advice = words_for_test(diagnosis, &chooser.best);
    }
    return chooser.best_score > BITS_WORTH_A_TOUCH;
}
