/* Advice and conclusions in words. */
#include "src/diagnose/forecast.h"
#include "src/diagnose/wording.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum { NAMED_MAX = 3 };

static void describe_scene(const Diagnosis *diagnosis, const Scene *scene, bool looping,
                           char text[DIAGNOSIS_TEXT_MAX]) {
    const Plan *plan = diagnosis->lead->plan;
    const size_t moves = scene_moves(diagnosis, scene);
    size_t step = 0;
    while (step + 1 < plan->sequence->step_count && plan->steps[step].end <= moves) {
        step++;
    }
    char loop[64] = "";
    if (scene->loops && (scene->writes || scene->fills)) {
        snprintf(loop, sizeof loop, scene->writes ? ", writing $%02X to $%04X" : ", reading $%02X from $%04X",
                 scene->byte, scene->address);
    } else if (scene->loops) {
        snprintf(loop, sizeof loop, ", reading $%04X", scene->address);
    }
    const Statement *check = plan->moves[moves].statement;
    const char *note = check && statement_is_check(check) ? check->note : "";
    snprintf(text, DIAGNOSIS_TEXT_MAX, "%s \"%s\"%s%s%s%s%s",
             scene->acts == 1 && moves != diagnosis->lead_move ? "at the start of" : "as in",
             plan->sequence->steps[step].title, note[0] ? " (" : "", note, note[0] ? ")" : "", loop,
             scene->loops && looping ? " over and over" : "");
}

const char *words_for_outcome(const Diagnosis *diagnosis, const Test *test, uint32_t outcome) {
    static const char *const words[TEST_KINDS][OUTCOMES] = {
        [TEST_LEVEL] = {"low", "high", "floating", "contended", "pulsing"},
        [TEST_SAMPLE] = {"low", "high"},
        [TEST_RATE] = {"the right frequency", "too low a frequency", "too high a frequency", "no signal"},
        [TEST_VOLTS] = {"the right voltage", "the wrong voltage"},
        [TEST_OHMS] = {"no path", "a short"},
        [TEST_JOINT] = {"a path", "no path"},
        [TEST_VALUE] = {"the right value", "the wrong value"},
        [TEST_EXCHANGE] = {"no change", "the failure went with it, and came back with it"},
        [TEST_PRESS] = {"no change", "the failure no longer comes and goes"},
    };
    const bool joined = test->kind == TEST_OHMS && node_of(diagnosis, test->a) == node_of(diagnosis, test->b);
    return words[test->kind == TEST_PULL ? TEST_LEVEL : joined ? TEST_JOINT : test->kind][outcome];
}

static Suspect suspect_of(const Hypothesis *hypothesis) {
    return (Suspect){hypothesis->fault, hypothesis->cause == CAUSE_FAULT, 0};
}

/* Names the place that an abnormal reading would point to most. */
static void explain(const Diagnosis *diagnosis, const Test *test, char why[DIAGNOSIS_TEXT_MAX]) {
    Forecast forecast = forecast_open(diagnosis, test);
    const Hypothesis *shown = NULL;
    double most = 0;
    double chance = 0;
    for (const Hypothesis *hypothesis = diagnosis->hypotheses;
         hypothesis < diagnosis->hypotheses + diagnosis->hypothesis_count; hypothesis++) {
        double odds[OUTCOMES];
        double abnormal = 0;
        forecast_next(&forecast, hypothesis, odds);
        for (uint32_t i = 0; i < forecast.outcomes; i++) {
            abnormal += forecast_is_abnormal(&forecast, i)
                            ? odds[i] * hypothesis_weight(hypothesis, test_is_of_a_place(test))
                            : 0;
        }
        chance += abnormal;
        if (abnormal > most && hypothesis->cause != CAUSE_ELSEWHERE) {
            shown = hypothesis;
            most = abnormal;
        }
    }
    const bool of_part = test_is_of_a_part(test);
    const Suspect suspect = suspect_of(shown ? shown : diagnosis->best);
    const Probing *last = probings_of(diagnosis, test).last;
    snprintf(why, DIAGNOSIS_TEXT_MAX,
             "%s%s %s. The chance of another result is %.0f %%; that would suggest that %.200s.",
             !last              ? ""
             : last->surprising ? "That was a surprise, so once more. "
                                : "Once more, to be sure. ",
             of_part ? "A good part makes" : "A healthy board shows",
             words_for_outcome(diagnosis, test, forecast_normal(&forecast)), 100 * chance,
             phrase_of_suspect(diagnosis->circuit, &suspect.fault, suspect.kind_known).text);
    forecast_close(&forecast);
}

static void describe_action(const Circuit *circuit, const Test *test, char text[DIAGNOSIS_TEXT_MAX]) {
    const size_t size = DIAGNOSIS_TEXT_MAX;
    if (test->kind == TEST_EXCHANGE) {
        snprintf(text, size, "Exchange %s with %s", circuit->parts[test->a].ref,
                 test->b == NONE ? "a spare" : circuit->parts[test->b].ref);
        return;
    }
    if (test->kind == TEST_PRESS) {
        snprintf(text, size, "Press, flex or chill %s", circuit->parts[test->a].ref);
        return;
    }
    const Phrase at = phrase_of_point(circuit, test->a);
    switch (test->kind) {
    case TEST_SAMPLE: snprintf(text, size, "Sample %s", at.text); break;
    case TEST_RATE: snprintf(text, size, "Measure the frequency at %s", at.text); break;
    case TEST_VOLTS: snprintf(text, size, "Measure the voltage at %s", at.text); break;
    case TEST_JOINT: snprintf(text, size, "Measure the resistance from %s to its own pad", at.text); break;
    case TEST_PULL: snprintf(text, size, "Pull the chip, and probe the socket at %s", at.text); break;
    case TEST_LEVEL: snprintf(text, size, "Probe %s", at.text); break;
    default:
        snprintf(text, size, "Measure the resistance from %s to %s", at.text, phrase_of_point(circuit, test->b).text);
        break;
    }
}

Probing words_for_test(const Diagnosis *diagnosis, const Test *test) {
    static const char *const quantities[TEST_KINDS] = {
        [TEST_LEVEL] = "level",      [TEST_SAMPLE] = "level",    [TEST_RATE] = "frequency",
        [TEST_VOLTS] = "voltage",    [TEST_OHMS] = "resistance", [TEST_JOINT] = "resistance",
        [TEST_VALUE] = "resistance", [TEST_PULL] = "level",      [TEST_EXCHANGE] = "exchange",
        [TEST_PRESS] = "press"};
    const Circuit *circuit = diagnosis->circuit;
    const bool of_part = test_is_of_a_part(test);
    Probing probing = {.test = *test,
                       .quantity = quantities[test->kind],
                       .point_count = test->b == NONE ? 1 : 2,
                       .suspects_before = diagnosis->suspect_count,
                       .board = "not measured"};
    const uint32_t things[] = {test->a, test->b};
    for (uint32_t i = 0; i < probing.point_count; i++) {
        probing.points[i] = of_part ? circuit->parts[things[i]].first_pin : things[i];
        probing.inferred |=
            of_part ? circuit->parts[things[i]].ref_inferred : circuit_point_inferred(circuit, things[i]);
    }
    describe_action(circuit, test, probing.action);
    if (of_part || !test_needs_power(test)) {
        snprintf(probing.stimulus, sizeof probing.stimulus, "%s",
                 of_part        ? "and make the failed check again"
                 : test->flexed ? "with the power off, while you flex the part"
                                : "with the power off");
    } else {
        describe_scene(diagnosis, &diagnosis->scenes[test->scene], test->kind != TEST_SAMPLE, probing.stimulus);
    }
    explain(diagnosis, test, probing.why);
    return probing;
}

Probing words_for_job_test(const Diagnosis *diagnosis, const Test *test, uint32_t job, uint32_t expected) {
    const Circuit *circuit = diagnosis->circuit;
    Probing probing = words_for_test(diagnosis, test);
    const bool joined = test->kind == TEST_OHMS &&
                        (node_of(diagnosis, test->a) == node_of(diagnosis, test->b)) == (expected == OUTCOME_NORMAL);
    snprintf(probing.why, sizeof probing.why,
             "Your board may be wired differently here. The readings point to the chip that our netlist calls %s. If "
             "that is your %s, this shows %s.",
             circuit->parts[job].ref, circuit->parts[circuit->pins[test->a].part].ref,
             joined ? "a path" : words_for_outcome(diagnosis, test, expected));
    return probing;
}

PRINTF_LIKE(2, 3) static void say(Diagnosis *diagnosis, const char *format, ...) {
    const size_t used = strlen(diagnosis->conclusion);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(diagnosis->conclusion + used, sizeof diagnosis->conclusion - used, format, arguments);
    va_end(arguments);
}

static void say_what_would_settle_it(Diagnosis *diagnosis) {
    Test tests[DIRECT_TESTS_MAX];
    const size_t count = direct_tests(diagnosis, diagnosis->best, tests);
    for (size_t i = 0; i < count; i++) {
        const Probing words = words_for_test(diagnosis, &tests[i]);
        if (tests[i].kind == TEST_OHMS && !test_is_trusted(diagnosis, &tests[i])) {
            say(diagnosis,
                " Your board may be wired differently here. %s, %s, and hold that against your own schematic: ours "
                "shows %s.",
                words.action, words.stimulus, words_for_outcome(diagnosis, &tests[i], OUTCOME_NORMAL));
            return;
        }
        if (!probings_of(diagnosis, &tests[i]).last) {
            say(diagnosis, " This would settle it: %s, %s.", words.action, words.stimulus);
            return;
        }
    }
}

void words_conclude(Diagnosis *diagnosis, const Proof *proof) {
    const Circuit *circuit = diagnosis->circuit;
    const Suspect *suspects = diagnosis->suspects;
    diagnosis->conclusion[0] = '\0';
    if (lead_comes_and_goes(diagnosis)) {
        say(diagnosis, "The check failed %u times in %u%s. ", diagnosis->repeats.failures, diagnosis->repeats.runs,
            diagnosis->repeats.varied ? ", and not always alike" : "");
    }
    if (diagnosis->proven) {
        say(diagnosis, "Found: %s. The proof: %s. %s Then run the sequences again.",
            phrase_of_suspect(circuit, &suspects[0].fault, suspects[0].kind_known).text, proof->words,
            phrase_of_remedy(circuit, &suspects[0].fault).text);
        return;
    }
    if (diagnosis->best->cause == CAUSE_ELSEWHERE || !diagnosis->suspect_count) {
        say(diagnosis, "The cause is not known: no fault fits the readings well. See that the options match your "
                       "straps and ROMs. Your board may also be wired differently, or have several faults here.");
        return;
    }
    say(diagnosis, "Nothing is proven, so do not desolder a part on this alone. ");
    for (size_t i = 0; i < diagnosis->suspect_count && i < NAMED_MAX; i++) {
        say(diagnosis, "%s%s (%.0f %%)", i ? "; or " : "Perhaps ",
            phrase_of_suspect(circuit, &suspects[i].fault, suspects[i].kind_known).text, 100 * suspects[i].likelihood);
    }
    say(diagnosis, ".");
    say_what_would_settle_it(diagnosis);
}
