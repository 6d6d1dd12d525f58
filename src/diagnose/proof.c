/* What counts as direct proof of the likeliest suspect: a meter's reading, a cure on exchange, or a gate with good
 * supplies and inputs whose output is bad and not held by anything else. A reading that convicts is taken twice. */
#include "src/diagnose/forecast.h"
#include "src/diagnose/wording.h"

#include <stdio.h>

enum { INPUTS_MAX = 24 };

static bool shows_twice(const Diagnosis *diagnosis, const TestRecord *record) {
    return record->abnormal >= 2 && (record->abnormal > record->normal || lead_comes_and_goes(diagnosis));
}

static bool may_ask(const Diagnosis *diagnosis, const Test *test, const TestRecord *record) {
    const bool flaky = lead_comes_and_goes(diagnosis);
    const bool refuted =
        test->kind == TEST_EXCHANGE || !test_needs_power(test) || !flaky ? record->normal > record->abnormal : false;
    return !refuted && record->normal + record->abnormal < (flaky ? READINGS_MAX : READINGS_MAX / 2) &&
           test_is_open(diagnosis, test);
}

static bool expects_abnormal(const Diagnosis *diagnosis, const Test *test) {
    Forecast forecast = forecast_open(diagnosis, test);
    double odds[OUTCOMES];
    double abnormal = 0;
    forecast.unsure = 0;
    forecast_truth(&forecast, diagnosis->best, odds);
    for (uint32_t i = 0; i < forecast.outcomes; i++) {
        abnormal += forecast_is_abnormal(&forecast, i) ? odds[i] : 0;
    }
    forecast_close(&forecast);
    return abnormal > 0.5;
}

static void suggest(Proof *proof, const Test *test) {
    proof->next = proof->has_next ? proof->next : *test;
    proof->has_next = true;
}

/* Two points say nothing unless they are known to be the right ones. */
static bool can_convict(const Diagnosis *diagnosis, const Test *test) {
    const bool only_joint = diagnosis->best->fault.kind == FAULT_OPEN;
    return test_is_of_a_place(test) || (!only_joint && test_is_trusted(diagnosis, test));
}

static bool convicts(const Diagnosis *diagnosis, const Test *test, Proof *proof) {
    const TestRecord record = probings_of(diagnosis, test);
    const bool shown = test->kind == TEST_EXCHANGE ? record.abnormal > record.normal : shows_twice(diagnosis, &record);
    if (shown && can_convict(diagnosis, test) && expects_abnormal(diagnosis, test)) {
        const Probing words = words_for_test(diagnosis, test);
        const bool a_is_source = !point_is_net(test->a) && (diagnosis->circuit->pins[test->a].roles & PIN_OUTPUT);
        proof->complete = true;
        proof->cut_off = a_is_source && test->kind == TEST_OHMS ? test->b : test->a;
        snprintf(proof->words, sizeof proof->words, "%.250s: %s%s", words.action,
                 words_for_outcome(diagnosis, test, OUTCOME_ABNORMAL), test->kind == TEST_EXCHANGE ? "" : ", twice");
    }
    return proof->complete;
}

/* A track is known to be broken only once the joints at both probes are known to be sound. */
static bool joints_are_sound(const Diagnosis *diagnosis, const Test *test, Proof *proof) {
    const Point ends[] = {test->a, test->b};
    for (size_t i = 0; diagnosis->best->fault.kind == FAULT_CUT && i < COUNT(ends); i++) {
        const Test joint = {TEST_JOINT, 0, ends[i], NONE, test->flexed};
        const TestRecord record = probings_of(diagnosis, &joint);
        if (!point_is_net(ends[i]) && record.normal <= record.abnormal) {
            *proof = (Proof){.has_next = !record.last && test_is_open(diagnosis, &joint), .next = joint};
            return false;
        }
    }
    return true;
}

static bool by_direct_test(const Diagnosis *diagnosis, Proof *proof) {
    for (size_t i = diagnosis->probing_count; i-- > 0;) {
        const Test *test = &diagnosis->probings[i].test;
        const bool direct =
            !test_needs_power(test) || test->kind == TEST_VOLTS ||
            (test->kind == TEST_EXCHANGE && test->a == fault_inside_part(diagnosis->circuit, &diagnosis->best->fault));
        if (!direct) {
            continue;
        }
        if (convicts(diagnosis, test, proof)) {
            return joints_are_sound(diagnosis, test, proof) || proof->has_next;
        }
        const TestRecord record = probings_of(diagnosis, test);
        if (record.abnormal && can_convict(diagnosis, test) && may_ask(diagnosis, test, &record) &&
            expects_abnormal(diagnosis, test)) {
            suggest(proof, test);
        }
    }
    Test tests[DIRECT_TESTS_MAX];
    for (size_t i = 0, count = direct_tests(diagnosis, diagnosis->best, tests); i < count; i++) {
        const TestRecord record = probings_of(diagnosis, &tests[i]);
        if (can_convict(diagnosis, &tests[i]) && may_ask(diagnosis, &tests[i], &record) &&
            expects_abnormal(diagnosis, &tests[i])) {
            suggest(proof, &tests[i]);
        }
    }
    return false;
}

/* Follows one line of the list. False if it cannot be had. */
static bool require(const Diagnosis *diagnosis, const Test *test, bool abnormal, Proof *proof) {
    const TestRecord record = probings_of(diagnosis, test);
    if (!test_is_trusted(diagnosis, test)) {
        return false;
    }
    if (abnormal ? shows_twice(diagnosis, &record) : record.normal > record.abnormal) {
        return true;
    }
    suggest(proof, test);
    return abnormal ? may_ask(diagnosis, test, &record) : record.abnormal < 2 && test_is_open(diagnosis, test);
}

/* The test that gives a pin one definite level in a scene; a pulsing input proves nothing. */
static bool level_test(const Diagnosis *diagnosis, uint32_t scene, uint32_t pin, bool sampled, Test *test) {
    const HealthyPin *healthy = &diagnosis->scenes[scene].pins[pin];
    const PinState state = (PinState)(sampled ? healthy->look.sample : healthy->look.state);
    *test = test_of(sampled ? TEST_SAMPLE : TEST_LEVEL, scene, pin, NONE);
    return (sampled ? healthy->samplable : healthy->steady) && (state == PIN_LOW || state == PIN_HIGH);
}

static bool by_pins_at(const Diagnosis *diagnosis, const Test *output, Proof *proof) {
    const Circuit *circuit = diagnosis->circuit;
    const Part *part = &circuit->parts[circuit->pins[output->a].part];
    const Sim *sim = diagnosis->scenes[output->scene].sim;
    bool possible = require(diagnosis, output, true, proof);
    uint32_t inputs[INPUTS_MAX];
    for (size_t i = sim_inputs_behind(sim, output->a, inputs, COUNT(inputs)); possible && i-- > 0;) {
        Test test;
        possible = inputs[i] == output->a ||
                   ((level_test(diagnosis, output->scene, inputs[i], false, &test) ||
                     (output->kind == TEST_SAMPLE && level_test(diagnosis, output->scene, inputs[i], true, &test))) &&
                    require(diagnosis, &test, false, proof));
    }
    for (uint32_t pin = part->first_pin; possible && pin < part->first_pin + part->pin_count; pin++) {
        possible = !(circuit->pins[pin].roles & PIN_SUPPLY) || circuit->pins[pin].net == NONE ||
                   require(diagnosis, &(Test){.kind = TEST_VOLTS, .a = pin, .b = NONE}, false, proof);
    }
    /* Nothing holds a net that floats; but by hand, a fight between two outputs looks the same. */
    const Probing *last = probings_of(diagnosis, output).last;
    const bool floats = last && output->kind == TEST_LEVEL && last->outcome == SEEN_FLOATING && !last->by_hand;
    const Test pull = test_of(TEST_PULL, output->scene, output->a, NONE);
    if (possible && last && !floats) {
        Forecast forecast = forecast_open(diagnosis, &pull);
        possible = forecast_normal(&forecast) != last->outcome && require(diagnosis, &pull, false, proof);
        forecast_close(&forecast);
    }
    return possible;
}

static bool by_pins(const Diagnosis *diagnosis, uint32_t index, Proof *proof) {
    const Part *part = &diagnosis->circuit->parts[index];
    for (uint32_t scene = 0; scene < diagnosis->scene_count && !lead_comes_and_goes(diagnosis); scene++) {
        for (uint32_t i = 0; diagnosis->scenes[scene].pins && i < 2 * part->pin_count; i++) {
            const uint32_t pin = part->first_pin + i % part->pin_count;
            Test output;
            Proof own = {0};
            if (!sim_is_combinational(diagnosis->scenes[scene].sim, pin) ||
                !(diagnosis->circuit->pins[pin].roles & PIN_OUTPUT) ||
                !level_test(diagnosis, scene, pin, i >= part->pin_count, &output) ||
                !(probings_of(diagnosis, &output).abnormal || expects_abnormal(diagnosis, &output)) ||
                !by_pins_at(diagnosis, &output, &own)) {
                continue;
            }
            if (!own.has_next) {
                *proof = (Proof){.complete = true};
                snprintf(proof->words, sizeof proof->words,
                         "its supplies and inputs are good, and %.250s is wrong with nothing else holding it",
                         phrase_of_point(diagnosis->circuit, pin).text);
                return true;
            }
            suggest(proof, &own.next);
        }
    }
    return false;
}

Proof proof_of_best(const Diagnosis *diagnosis) {
    Proof proof = {0};
    if (diagnosis->best->cause == CAUSE_ELSEWHERE || by_direct_test(diagnosis, &proof)) {
        return proof;
    }
    const uint32_t part = fault_inside_part(diagnosis->circuit, &diagnosis->best->fault);
    if (part != NONE && part_kind_is_chip(diagnosis->circuit->parts[part].type->kind)) {
        by_pins(diagnosis, part, &proof);
    }
    return proof;
}
