/* Makes the advised test on the unit, and keeps the list of those that have been made. */
#include "src/diagnose/forecast.h"

#include <math.h>
#include <stdio.h>

/* Below this two points are joined: a track and two probes, and no resistor that a logic board has. */
#define JOINED_OHMS 5.0
/* What a good resistor, a regulator and a crystal's divider keep within, with the meter's own error. */
#define VALUE_TOLERANCE 0.2
#define SUPPLY_TOLERANCE 0.05
#define GROUND_VOLTS 0.3
#define RATE_TOLERANCE 0.1
#define SLOW_WINDOW MS(50)

/* So many of a kind in a row that were not made show that the user lacks the means. */
enum { DECLINES_ENOUGH = 3, EXCHANGE_RUNS = 2 };

bool test_equal(const Test *a, const Test *b) {
    const bool turned = a->kind == TEST_OHMS && !a->flexed && a->a == b->b && a->b == b->a;
    return a->kind == b->kind && a->scene == b->scene && a->flexed == b->flexed &&
           (turned || (a->a == b->a && a->b == b->b));
}

bool test_needs_power(const Test *test) {
    return test->kind != TEST_OHMS && test->kind != TEST_JOINT && test->kind != TEST_VALUE;
}

bool test_is_trusted(const Diagnosis *diagnosis, const Test *test) {
    const Bench *unit = diagnosis->config.unit;
    if (test_is_of_a_part(test)) {
        const Part *part = &diagnosis->circuit->parts[test->a];
        bool known = !part->ref_inferred;
        for (uint32_t pin = part->first_pin; pin < part->first_pin + part->pin_count; pin++) {
            known |= bench_trusts(unit, pin);
        }
        return known;
    }
    if (test->kind == TEST_VALUE && !bench_is_simulated(unit) && !bench_is_confirmed(unit, NONE)) {
        const Part *part = &diagnosis->circuit->parts[diagnosis->circuit->pins[test->a].part];
        return part->type->kind == PART_RESISTOR && !part->value_inferred && !part->ref_inferred;
    }
    return bench_trusts(unit, test->a) && (test->b == NONE || bench_trusts(unit, test->b));
}

TestRecord probings_of(const Diagnosis *diagnosis, const Test *test) {
    TestRecord record = {0};
    for (const Probing *probing = diagnosis->probings;
         probing && probing < diagnosis->probings + diagnosis->probing_count; probing++) {
        if (test_equal(&probing->test, test)) {
            record.normal += probing_counts(probing) && !probing->abnormal;
            record.abnormal += probing->abnormal;
            record.declined |= !probing_counts(probing);
            record.last = probing_counts(probing) ? probing : record.last;
        }
    }
    return record;
}

/* `text` has room for what the operator is told to expect. */
static Request request_for(const Diagnosis *diagnosis, const Test *test, char text[SHOWN_MAX]) {
    const Scene *scene = &diagnosis->scenes[test->scene];
    Request request = {.points = {test->a, test->b == NONE ? test->a : test->b}, .point_count = 1};
    switch (test->kind) {
    case TEST_LEVEL:
    case TEST_PULL: {
        const bool pulses =
            test->kind == TEST_LEVEL && (scene->pins[test->a].slow || scene->pins[test->a].look.state == PIN_PULSES);
        request.quantity = pulses ? QUANTITY_PULSING : QUANTITY_LEVEL;
        request.window =
            scene->pins[test->a].slow || (pulses && scene->pins[test->a].pauses) ? SLOW_WINDOW : scene->window;
        request.limit_text = pulses ? quantity_name(QUANTITY_PULSING) : NULL;
        break;
    }
    case TEST_SAMPLE:
        request.quantity = QUANTITY_DECODE;
        request.address = request.last_address = scene->address;
        request.select_high = true;
        request.decode_writes = scene->writes;
        break;
    case TEST_RATE:
        request.quantity = QUANTITY_FREQUENCY;
        request.rough_value = scene->pins[test->a].hertz;
        snprintf(text, SHOWN_MAX, "about %.0f Hz", request.rough_value);
        request.limit_text = text;
        break;
    case TEST_VOLTS:
        request.quantity = QUANTITY_VOLTAGE;
        request.rough_value = scene->sim ? fabs(sim_volts(scene->sim, test->a)) : 0;
        break;
    default:
        request.quantity = QUANTITY_RESISTANCE;
        request.point_count = 2;
        request.across_joint = test->kind == TEST_JOINT;
        break;
    }
    return request;
}

bool test_is_open(const Diagnosis *diagnosis, const Test *test) {
    uint32_t declines = 0;
    for (size_t i = diagnosis->probing_count; i-- > 0;) {
        const Probing *probing = &diagnosis->probings[i];
        if (probing->test.kind == test->kind && probing->made) {
            break;
        }
        declines += probing->test.kind == test->kind;
    }
    const bool unfit_for_power = lead_is_metered(diagnosis);
    if (declines >= DECLINES_ENOUGH || probings_of(diagnosis, test).declined) {
        return false;
    }
    if (test_is_of_a_part(test)) {
        return diagnosis->repeats.runs > 1;
    }
    if (!diagnosis->is_real && !test_needs_power(test)) {
        return true;
    }
    char text[SHOWN_MAX];
    const Request request = request_for(diagnosis, test, text);
    const Scene *scene = &diagnosis->scenes[test->scene];
    return (!test_needs_power(test) || (!unfit_for_power && !scene->out_of_reach)) &&
           bench_fit(diagnosis->config.unit, &request,
                     scene->sim ? scene->sim : runner_model(diagnosis->config.runner)) != FIT_NOT;
}

/* The board is left as it stands if it can be, to spare the operator. */
static bool enter_scene(Diagnosis *diagnosis, size_t index, bool afresh, Problem *problem) {
    Scene *scene = &diagnosis->scenes[index];
    const Scene *now = diagnosis->standing_in == SIZE_MAX ? NULL : &diagnosis->scenes[diagnosis->standing_in];
    bool there = !afresh && now && (now == scene || (scene->loops && now->acts == scene->acts));
    if (!there && !unit_reach(diagnosis, scene_moves(diagnosis, scene), &there, problem)) {
        return false;
    }
    Request requests[2];
    for (size_t i = 0, count = scene_requests(scene, requests); there && i < count; i++) {
        Reading model;
        Reading unit;
        if (!unit_perform(diagnosis, &requests[i], &model, &unit, problem)) {
            return false;
        }
        there = unit.status != READ_UNABLE;
    }
    scene->out_of_reach = !there;
    diagnosis->standing_in = there ? index : SIZE_MAX;
    return true;
}

static uint8_t outcome_of(const Test *test, const Request *request, const Reading *model, const Reading *unit) {
    const double off_by = fabs(unit->value - model->value) - unit->uncertainty;
    switch (test->kind) {
    case TEST_LEVEL:
    case TEST_PULL: return (uint8_t)unit->bits;
    case TEST_SAMPLE: return ranges_hold(unit->text, request->address);
    case TEST_RATE:
        if (unit->status != READ_OK) {
            return RATE_NONE;
        }
        return fabs(unit->value - request->rough_value) <= RATE_TOLERANCE * request->rough_value + unit->uncertainty
                   ? RATE_RIGHT
               : unit->value < request->rough_value ? RATE_LOWER
                                                    : RATE_HIGHER;
    case TEST_VOLTS: return off_by > (model->value == 0 ? GROUND_VOLTS : SUPPLY_TOLERANCE * fabs(model->value));
    case TEST_VALUE: return isinf(unit->value) || off_by > VALUE_TOLERANCE * model->value;
    default: return (unit->value < JOINED_OHMS) != (model->value < JOINED_OHMS);
    }
}

static bool arrange(Diagnosis *diagnosis, const Setup *setup, Problem *problem) {
    Reading model;
    Reading unit;
    return unit_perform(diagnosis, &(Request){.action = ACTION_ARRANGE, .setup = setup}, &model, &unit, problem);
}

/* The ohmmeter needs only the straps to be right. */
static bool set_up_for(Diagnosis *diagnosis, const Test *test, Problem *problem) {
    if (!test_needs_power(test)) {
        diagnosis->standing_in = SIZE_MAX;
        return arrange(diagnosis, evidence_setup(diagnosis->lead, diagnosis->lead_move), problem);
    }
    /* A fault that comes and goes is given the chance to. */
    if (!enter_scene(diagnosis, test->scene, lead_comes_and_goes(diagnosis), problem)) {
        return false;
    }
    if (test->kind != TEST_PULL || diagnosis->standing_in == SIZE_MAX) {
        return true;
    }
    Setup setup = *runner_setup(diagnosis->config.runner);
    setup_fit(&setup, diagnosis->circuit->pins[test->a].part, false);
    diagnosis->standing_in = SIZE_MAX;
    return arrange(diagnosis, &setup, problem);
}

static bool work(Diagnosis *diagnosis, Handwork handwork, bool *done, Problem *problem) {
    Reading model;
    Reading unit;
    diagnosis->standing_in = SIZE_MAX;
    const bool going =
        unit_perform(diagnosis, &(Request){.action = ACTION_WORK, .work = handwork}, &model, &unit, problem);
    *done = going && unit.status == READ_OK;
    return going;
}

static bool take_reading(Diagnosis *diagnosis, Probing *probing, Problem *problem) {
    const Test *test = &probing->test;
    char text[SHOWN_MAX];
    const Request request = request_for(diagnosis, test, text);
    Reading model;
    Reading unit;
    if (test_needs_power(test) && probings_of(diagnosis, test).last) {
        bench_doubt_clips(diagnosis->config.unit);
    }
    if (!set_up_for(diagnosis, test, problem)) {
        return false;
    }
    if (test_needs_power(test) && diagnosis->scenes[test->scene].out_of_reach) {
        return true;
    }
    probing->by_hand =
        bench_fit(diagnosis->config.unit, &request, runner_model(diagnosis->config.runner)) < FIT_MOVE_CLIP;
    bool flexed = false;
    if (test->flexed &&
        !work(diagnosis, (Handwork){HANDWORK_PRESS, diagnosis->circuit->pins[test->a].part, NONE}, &flexed, problem)) {
        return false;
    }
    const bool taken = unit_perform(diagnosis, &request, &model, &unit, problem);
    if ((flexed && !work(diagnosis, (Handwork){HANDWORK_PRESS, NONE, NONE}, &flexed, taken ? problem : NULL)) ||
        !taken) {
        return false;
    }
    probing->made = unit.status == READ_OK || (unit.status == READ_NO_SIGNAL && test->kind == TEST_RATE);
    probing->outcome = probing->made ? outcome_of(test, &request, &model, &unit) : 0;
    Forecast forecast = forecast_open(diagnosis, test);
    probing->untimely = probing->made && forecast_is_abnormal(&forecast, outcome_of(test, &request, &model, &model));
    forecast_close(&forecast);
    reading_show(&request, &model, probing->model);
    reading_show(&request, &unit, probing->board);
    if (test->kind == TEST_SAMPLE && probing->made) {
        snprintf(probing->model, sizeof probing->model, "%d", outcome_of(test, &request, &model, &model));
        snprintf(probing->board, sizeof probing->board, "%d", probing->outcome);
    }
    return true;
}

/* A cure counts only if the failure comes back with the part: taking a chip out may also have mended its socket. */
static bool try_handwork(Diagnosis *diagnosis, Probing *probing, Problem *problem) {
    const Test *test = &probing->test;
    const bool pressing = test->kind == TEST_PRESS;
    const uint32_t runs = lead_comes_and_goes(diagnosis) ? READINGS_MAX : EXCHANGE_RUNS;
    Repeats with = {0};
    Repeats after = {0};
    bool done = false;
    if (!work(diagnosis, (Handwork){pressing ? HANDWORK_PRESS : HANDWORK_EXCHANGE, test->a, test->b}, &done, problem) ||
        !done) {
        return person_poll(diagnosis->config.person) || problem_set(problem, "stopped");
    }
    const bool tried = repeat_check(diagnosis, runs, &with, problem);
    if (!work(diagnosis, (Handwork){pressing ? HANDWORK_PRESS : HANDWORK_EXCHANGE, pressing ? NONE : test->a, test->b},
              &done, tried ? problem : NULL) ||
        !tried) {
        return false;
    }
    if (!pressing && with.runs == runs && with.failures == 0 && !repeat_check(diagnosis, runs, &after, problem)) {
        return false;
    }
    probing->made = with.runs == runs;
    probing->outcome = pressing ? with.failures % runs == 0 && with.varied == 0
                                : with.failures == 0 && after.failures >= (runs == EXCHANGE_RUNS ? runs : 1);
    probing->repeats = !pressing && with.failures > 0 ? with : (Repeats){0};
    snprintf(probing->model, sizeof probing->model, "no change");
    snprintf(probing->board, sizeof probing->board, "fails %u of %u%s", with.failures, with.runs,
             pressing && with.varied ? ", not all alike" : "");
    if (after.runs) {
        snprintf(probing->board, sizeof probing->board, "passes; put back, fails %u of %u", after.failures, after.runs);
    }
    return true;
}

static double chance_of(const Forecast *forecast, uint32_t outcome) {
    const Diagnosis *diagnosis = forecast->diagnosis;
    double chance = 0;
    for (const Hypothesis *hypothesis = diagnosis->hypotheses;
         hypothesis < diagnosis->hypotheses + diagnosis->hypothesis_count; hypothesis++) {
        double odds[OUTCOMES];
        forecast_next(forecast, hypothesis, odds);
        chance += hypothesis_weight(hypothesis, test_is_of_a_place(&forecast->test)) * odds[outcome];
    }
    return chance;
}

bool diagnosis_take(Diagnosis *diagnosis, Problem *problem) {
    Probing probing = diagnosis->advice;
    if (!(test_is_of_a_part(&probing.test) ? try_handwork : take_reading)(diagnosis, &probing, problem)) {
        return false;
    }
    if (probing_counts(&probing)) {
        Forecast forecast = forecast_open(diagnosis, &probing.test);
        probing.abnormal = forecast_is_abnormal(&forecast, probing.outcome);
        probing.surprising = forecast.reading_count == 0 && chance_of(&forecast, probing.outcome) < ODDS_SURPRISING;
        forecast_close(&forecast);
    }
    *APPEND(diagnosis->probings, diagnosis->probing_count) = probing;
    return true;
}

void diagnosis_decline(Diagnosis *diagnosis) {
    *APPEND(diagnosis->probings, diagnosis->probing_count) = diagnosis->advice;
}

void diagnosis_take_back(Diagnosis *diagnosis, size_t probing) {
    diagnosis->probing_count = probing < diagnosis->probing_count ? probing : diagnosis->probing_count;
    diagnosis->standing_in = SIZE_MAX;
    for (size_t i = 0; i < diagnosis->scene_count; i++) {
        diagnosis->scenes[i].out_of_reach = false;
    }
}

const Probing *diagnosis_probing(const Diagnosis *diagnosis, size_t index) {
    return index < diagnosis->probing_count ? &diagnosis->probings[index] : NULL;
}

size_t diagnosis_probing_count(const Diagnosis *diagnosis) {
    return diagnosis->probing_count;
}
