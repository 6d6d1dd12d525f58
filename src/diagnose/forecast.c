#include "src/diagnose/forecast.h"

#include "src/diagnose/lookalikes.h"

#include <math.h>
#include <string.h>

static void set_two(double odds[OUTCOMES], double second) {
    memset(odds, 0, OUTCOMES * sizeof *odds);
    odds[0] = 1 - second;
    odds[1] = second;
}

static void set_look(const Forecast *forecast, PinLook look, double odds[OUTCOMES]) {
    if (forecast->test.kind == TEST_SAMPLE) {
        set_two(odds, odds_of_high((PinState)look.sample));
    } else if (forecast->test.kind == TEST_RATE) {
        memset(odds, 0, OUTCOMES * sizeof *odds);
        odds[look.rate] = 1;
    } else {
        memcpy(odds, odds_of_level((PinState)look.state), OUTCOMES * sizeof *odds);
    }
}

static void mix(double odds[OUTCOMES], const double other[OUTCOMES], double share) {
    for (size_t i = 0; i < OUTCOMES; i++) {
        odds[i] += share * (other[i] - odds[i]);
    }
}

static double slip(const Forecast *forecast, uint32_t read, uint32_t truth) {
    const double chance = forecast->joined && truth == OUTCOME_ABNORMAL ? ODDS_SLIP_FINDS_PATH : ODDS_SLIP;
    return read == truth ? 1 - chance : chance / (forecast->outcomes - 1);
}

/* What a healthy board shows at a pin once its chip is out. */
static PinLook look_with_chip_out(const Diagnosis *diagnosis, const Test *test) {
    Sim *sim = sim_clone(diagnosis->scenes[test->scene].sim);
    Setup setup = *sim_setup(sim);
    setup_fit(&setup, diagnosis->circuit->pins[test->a].part, false);
    sim_arrange(sim, &setup);
    sim_settle(sim);
    const Level level = sim_level(sim, test->a);
    sim_free(sim);
    return (PinLook){.state = level == LEVEL_LOW ? PIN_LOW : level == LEVEL_HIGH ? PIN_HIGH : PIN_FLOATS};
}

/* Wrong readings along one path have one cause, so a hypothesis must not pay for each as if it stood alone. */
static void note_earlier_readings(Forecast *forecast) {
    const Diagnosis *diagnosis = forecast->diagnosis;
    for (size_t i = 0; i < diagnosis->probing_count && !test_equal(&diagnosis->probings[i].test, &forecast->test);
         i++) {
        const Test *earlier = &diagnosis->probings[i].test;
        const TestRecord record = probings_of(diagnosis, earlier);
        if (test_is_at_a_live_pin(earlier) && earlier->scene == forecast->test.scene &&
            record.abnormal > record.normal) {
            forecast->inherited = fmax(forecast->inherited, reach_at(&forecast->reach, earlier->a));
            forecast->astray |= earlier->kind == TEST_LEVEL && record.last->outcome == SEEN_PULSING;
        }
    }
}

static void open_at_pin(Forecast *forecast) {
    const Test *test = &forecast->test;
    const Scene *scene = &forecast->diagnosis->scenes[test->scene];
    PinLook look = test->kind == TEST_PULL ? look_with_chip_out(forecast->diagnosis, test) : scene->pins[test->a].look;
    look.state = test->kind == TEST_LEVEL && scene->pins[test->a].slow ? PIN_PULSES : look.state;
    forecast->outcomes = test->kind == TEST_SAMPLE ? 2 : test->kind == TEST_RATE ? RATE_OUTCOMES : OUTCOMES;
    set_look(forecast, look, forecast->healthy);
    for (uint32_t i = 0; i < forecast->outcomes; i++) {
        forecast->otherwise[i] = forecast->outcomes == OUTCOMES ? odds_of_any_level()[i] : 1.0 / forecast->outcomes;
    }
    if (test->kind != TEST_PULL) {
        reach_trace(&forecast->reach, scene->paths, &test->a, 1, scene->through);
        note_earlier_readings(forecast);
    }
}

/* That six runs of a check come out all alike by chance. */
static double chance_of_no_change(const Diagnosis *diagnosis) {
    const double rate =
        (diagnosis->repeats.failures - diagnosis->repeats.varied + 1.0) / (diagnosis->repeats.runs + 2.0);
    return pow(rate, READINGS_MAX) + pow(1 - rate, READINGS_MAX);
}

/* Readings at one pin are all wrong together if it is wired otherwise, so each one adds less than the one before. */
static double chance_wired_otherwise(const Diagnosis *diagnosis, const Test *test) {
    if (test_is_of_a_place(test) || test_is_trusted(diagnosis, test)) {
        return 0;
    }
    const Point pin = test->b != NONE && bench_trusts(diagnosis->config.unit, test->a) ? test->b : test->a;
    double right = 1 - ODDS_WIRED_OTHERWISE;
    if (!point_is_net(pin)) {
        right = fmin(right, lookalikes_own_share(diagnosis, diagnosis->circuit->pins[pin].part));
    }
    for (size_t i = 0; i < diagnosis->probing_count && !test_equal(&diagnosis->probings[i].test, test); i++) {
        const Probing *earlier = &diagnosis->probings[i];
        const bool same_pin = !test_is_of_a_place(&earlier->test) && (earlier->test.a == pin || earlier->test.b == pin);
        right *= same_pin ? 1 - ODDS_WIRED_OTHERWISE : 1;
    }
    return 1 - right;
}

Forecast forecast_open(const Diagnosis *diagnosis, const Test *test) {
    Forecast forecast = {.diagnosis = diagnosis,
                         .test = *test,
                         .outcomes = 2,
                         .at_work = -1,
                         .unsure = chance_wired_otherwise(diagnosis, test)};
    if (test_is_at_a_live_pin(test) || test->kind == TEST_PULL) {
        open_at_pin(&forecast);
    } else {
        forecast.joined = test->kind == TEST_OHMS && node_of(diagnosis, test->a) == node_of(diagnosis, test->b);
        set_two(forecast.healthy, test->kind == TEST_PRESS ? chance_of_no_change(diagnosis) : 0);
        memcpy(forecast.otherwise, forecast.healthy, sizeof forecast.otherwise);
        if (forecast.joined || test->kind == TEST_VALUE || test->kind == TEST_VOLTS) {
            set_two(forecast.otherwise, 1);
        }
    }
    for (const Probing *probing = diagnosis->probings;
         probing && probing < diagnosis->probings + diagnosis->probing_count; probing++) {
        /* Each run that an exchange has left failing says the same afresh. */
        const uint32_t times =
            probing_counts(probing) && test_equal(&probing->test, test) ? 1 + (probing->repeats.failures > 1) : 0;
        for (uint32_t i = 0; i < times && forecast.reading_count < READINGS_MAX; i++) {
            forecast.readings[forecast.reading_count++] = probing->outcome;
        }
    }
    for (uint32_t truth = 0; truth < forecast.outcomes; truth++) {
        forecast.said[truth] = 1;
        for (uint32_t i = 0; i < forecast.reading_count; i++) {
            forecast.said[truth] *= slip(&forecast, forecast.readings[i], truth);
        }
    }
    return forecast;
}

void forecast_close(Forecast *forecast) {
    reach_free(&forecast->reach);
}

void forecast_note_normal_nets(Diagnosis *diagnosis) {
    for (Scene *scene = diagnosis->scenes; scene < diagnosis->scenes + diagnosis->scene_count; scene++) {
        for (size_t i = 0; scene->through && i < paths_copper_count(diagnosis->circuit); i++) {
            scene->through[i] = 1;
        }
    }
    for (size_t i = 0; i < diagnosis->probing_count && !lead_comes_and_goes(diagnosis); i++) {
        const Test *test = &diagnosis->probings[i].test;
        const Scene *scene = &diagnosis->scenes[test->scene];
        const TestRecord record = probings_of(diagnosis, test);
        const uint32_t copper = test_is_at_a_live_pin(test) ? paths_copper(scene->paths, test->a) : NONE;
        if (copper != NONE && record.normal > record.abnormal && test_is_trusted(diagnosis, test)) {
            const bool pulsing = test->kind == TEST_LEVEL && record.last->outcome == SEEN_PULSING;
            scene->through[copper] =
                fminf(scene->through[copper], (float)(pulsing ? ODDS_THROUGH_PULSING : ODDS_THROUGH_STEADY));
        }
    }
}

/* What a fault does to a net that has one driver and nothing to pull it. */
static PinState state_without_driver(const Diagnosis *diagnosis, const Fault *fault, uint32_t pin, uint32_t driver) {
    const Circuit *circuit = diagnosis->circuit;
    switch (fault->kind) {
    case FAULT_DEAD: return fault->a == circuit->pins[driver].part ? PIN_FLOATS : PIN_STATES;
    case FAULT_OPEN: return fault->a == driver && pin != driver ? PIN_FLOATS : PIN_STATES;
    case FAULT_CUT:
        return fault_cuts_off(circuit, fault, pin) != fault_cuts_off(circuit, fault, driver) ? PIN_FLOATS : PIN_STATES;
    case FAULT_INSIDE:
        return fault->a != driver       ? PIN_STATES
               : fault->b == LEVEL_LOW  ? PIN_LOW
               : fault->b == LEVEL_HIGH ? PIN_HIGH
                                        : PIN_FLOATS;
    default: return PIN_STATES;
    }
}

/* A fault at the very pin, or at what drives it, needs no simulation. PIN_STATES if it is neither. */
static PinState state_at_fault(const Forecast *forecast, const Fault *fault) {
    const Diagnosis *diagnosis = forecast->diagnosis;
    const uint32_t pin = forecast->test.a;
    const uint32_t driver = diagnosis->scenes[forecast->test.scene].pins[pin].driver;
    const bool here = fault_is_at_point(fault) && node_of(diagnosis, fault->a) == node_of(diagnosis, pin);
    if (here && (fault->kind == FAULT_STUCK0 || fault->kind == FAULT_STUCK1)) {
        return fault->kind == FAULT_STUCK0 ? PIN_LOW : PIN_HIGH;
    }
    if (here && fault->kind == FAULT_OPEN && fault->a == pin && diagnosis->circuit->pins[pin].roles == PIN_INPUT) {
        return PIN_FLOATS;
    }
    return driver != NONE && forecast->test.kind != TEST_PULL && (here || fault->kind == FAULT_DEAD)
               ? state_without_driver(diagnosis, fault, pin, driver)
               : PIN_STATES;
}

/* A wrong signal from further back does not make a gate's output float. */
static bool is_behind_a_sound_driver(const Forecast *forecast, const Hypothesis *hypothesis) {
    const Diagnosis *diagnosis = forecast->diagnosis;
    const Fault *fault = &hypothesis->fault;
    const uint32_t pin = forecast->test.a;
    const uint32_t driver = diagnosis->scenes[forecast->test.scene].pins[pin].driver;
    const bool on_net = fault_is_at_point(fault) &&
                        (node_of(diagnosis, fault->a) == node_of(diagnosis, pin) ||
                         (fault_has_two_points(fault) && node_of(diagnosis, fault->b) == node_of(diagnosis, pin)));
    return forecast->test.kind == TEST_LEVEL && driver != NONE && !on_net &&
           !fault_touches_part(diagnosis->circuit, fault, diagnosis->circuit->pins[driver].part);
}

/* A pin on the strongest path from the fault to the failed check loses nothing on the way. */
static double odds_by_paths(const Forecast *forecast, const Hypothesis *hypothesis) {
    const Scene *scene = &forecast->diagnosis->scenes[forecast->test.scene];
    const double to_pin = hypothesis->cause == CAUSE_ELSEWHERE
                              ? ODDS_THROUGH_RAIL
                              : path_strength(forecast->diagnosis, &forecast->reach, hypothesis);
    const double to_failure =
        hypothesis->cause == CAUSE_ELSEWHERE ? 0 : path_strength(forecast->diagnosis, &scene->to_failure, hypothesis);
    const double on_the_way =
        to_failure > 0 ? fmin(to_pin * reach_at(&scene->to_failure, forecast->test.a) / to_failure, 1) : 0;
    double odds = fmax(ODDS_SHOWS_ON_THE_WAY * on_the_way * on_the_way, ODDS_SHOWS_DOWNSTREAM * to_pin);
    /* A loop on one address reads back what it wrote, whichever cell that went to. */
    if (forecast->diagnosis->wrong_lines && scene->loops &&
        !path_is_on_wrong_line(forecast->diagnosis, forecast->test.a)) {
        odds *= ODDS_SPARES_LINES;
    }
    const bool pulses = forecast->test.kind == TEST_LEVEL && forecast->healthy[SEEN_PULSING] > 0;
    return fmax(pulses ? ODDS_STOPS_PULSING * odds : odds, ODDS_SHOWS_ON_THE_WAY * forecast->inherited);
}

static void truth_by_paths(const Forecast *forecast, const Hypothesis *hypothesis, double odds[OUTCOMES]) {
    const PinState state = hypothesis->cause == CAUSE_FAULT ? state_at_fault(forecast, &hypothesis->fault) : PIN_STATES;
    if (state != PIN_STATES && (forecast->test.kind != TEST_PULL || hypothesis->fault.kind != FAULT_OPEN)) {
        set_look(forecast, (PinLook){state & 7U, state & 3U, RATE_NONE}, odds);
        return;
    }
    const Diagnosis *diagnosis = forecast->diagnosis;
    const double at_work = forecast->at_work >= 0 ? forecast->at_work : hypothesis->at_work[forecast->test.scene];
    const double wrong = forecast->test.kind != TEST_PULL ? at_work * odds_by_paths(forecast, hypothesis)
                         : hypothesis_is_inside(diagnosis, hypothesis, diagnosis->circuit->pins[forecast->test.a].part)
                             ? 0
                             : ODDS_SHOWS_ON_THE_WAY;
    const double floats = is_behind_a_sound_driver(forecast, hypothesis) ? ODDS_FLOATS_FROM_AFAR : 1;
    double total = 0;
    for (size_t i = 0; i < OUTCOMES; i++) {
        odds[i] = forecast->otherwise[i] * (1 - forecast->healthy[i]) *
                  (i == SEEN_FLOATING || i == SEEN_CONTENDED ? floats : 1);
        total += odds[i];
    }
    for (size_t i = 0; i < OUTCOMES; i++) {
        odds[i] = wrong * odds[i] / total + (1 - wrong) * forecast->healthy[i];
    }
}

/* Whether a faulty copy's program went to addresses that a healthy one's keeps away from. */
static bool strays(const Forecast *forecast, const PinLook *looks) {
    const Circuit *circuit = forecast->diagnosis->circuit;
    const Scene *scene = &forecast->diagnosis->scenes[forecast->test.scene];
    const Bus *bus = setup_bus(sim_setup(scene->sim), circuit);
    for (uint32_t line = 0; line < bus->address_count; line++) {
        const uint32_t pin = circuit_point_pin(circuit, bus->address[line]);
        if (pin != NONE && scene->pins[pin].look.state != PIN_PULSES &&
            looks[pin].state != scene->pins[pin].look.state) {
            return true;
        }
    }
    return false;
}

/* Just after power-up, a copy's program has had no time to stray. */
static bool follows_derailed_program(const Forecast *forecast, const Hypothesis *hypothesis, const PinLook *looks) {
    const Scene *scene = &forecast->diagnosis->scenes[forecast->test.scene];
    return scene->running != NONE && forecast->test.kind != TEST_PULL && forecast->reach.part[scene->running] > 0 &&
           (scene->acts == 1 || forecast->astray || (looks && strays(forecast, looks))) &&
           hypothesis->cause != CAUSE_ELSEWHERE && reach_of_fault(&scene->to_program, &hypothesis->fault) > 0 &&
           (hypothesis->cause != CAUSE_FAULT || state_at_fault(forecast, &hypothesis->fault) == PIN_STATES);
}

/* `looks` is the hypothesis's own in this scene, or NULL to go by the paths. */
static void truth_at_pin(const Forecast *forecast, const Hypothesis *hypothesis, const PinLook *looks,
                         double odds[OUTCOMES]) {
    const Test *test = &forecast->test;
    const HealthyPin *healthy = &forecast->diagnosis->scenes[test->scene].pins[test->a];
    const bool seen = test->kind == TEST_SAMPLE || (test->kind == TEST_LEVEL && !healthy->slow) ||
                      (test->kind == TEST_RATE && healthy->rises >= COUNTABLE_RISES);
    if (looks && seen) {
        set_look(forecast, looks[test->a], odds);
    } else {
        truth_by_paths(forecast, hypothesis, odds);
    }
    if (follows_derailed_program(forecast, hypothesis, looks)) {
        double wandering[OUTCOMES];
        memcpy(wandering, forecast->healthy, sizeof wandering);
        mix(wandering, forecast->otherwise, ODDS_STOPS_PULSING);
        mix(odds, wandering, 1 - ODDS_DERAILED_ALIKE);
    }
}

static void allow_for_error(const Forecast *forecast, double odds[OUTCOMES]) {
    const double wrong =
        test_needs_power(&forecast->test) && forecast->test.kind != TEST_EXCHANGE ? ODDS_MODEL_WRONG : ODDS_METER_WRONG;
    mix(odds, forecast->otherwise, forecast->unsure);
    for (uint32_t i = 0; i < forecast->outcomes; i++) {
        odds[i] += wrong * (1.0 / forecast->outcomes - odds[i]);
    }
}

static void truth_of(const Forecast *forecast, const Hypothesis *hypothesis, const PinLook *looks,
                     double odds[OUTCOMES]) {
    if (test_is_at_a_live_pin(&forecast->test) || forecast->test.kind == TEST_PULL) {
        truth_at_pin(forecast, hypothesis, looks, odds);
    } else {
        set_two(odds, forecast_direct(forecast, hypothesis));
    }
    allow_for_error(forecast, odds);
}

void forecast_learn_from(Forecast *forecast, const Hypothesis *hypothesis, double weight) {
    const PinLook *looks = test_is_at_a_live_pin(&forecast->test) ? hypothesis->looks[forecast->test.scene] : NULL;
    if (looks && hypothesis->trust > 0) {
        double by_paths[OUTCOMES];
        double simulated[OUTCOMES];
        truth_of(forecast, hypothesis, NULL, by_paths);
        truth_of(forecast, hypothesis, looks, simulated);
        mix(simulated, by_paths, ODDS_MODEL_WRONG);
        for (size_t i = 0; i < OUTCOMES; i++) {
            forecast->by_paths[i] += weight * hypothesis->trust * by_paths[i];
            forecast->by_simulation[i] += weight * hypothesis->trust * simulated[i];
        }
    }
}

static void lean_towards_simulations(const Forecast *forecast, double odds[OUTCOMES]) {
    double total = 0;
    for (uint32_t i = 0; i < forecast->outcomes; i++) {
        odds[i] *= forecast->by_simulation[i] / forecast->by_paths[i];
        total += odds[i];
    }
    for (uint32_t i = 0; i < forecast->outcomes; i++) {
        odds[i] /= total;
    }
}

void forecast_truth(const Forecast *forecast, const Hypothesis *hypothesis, double odds[OUTCOMES]) {
    const PinLook *looks = test_is_at_a_live_pin(&forecast->test) ? hypothesis->looks[forecast->test.scene] : NULL;
    truth_of(forecast, hypothesis, NULL, odds);
    if (forecast->by_paths[0] > 0) {
        lean_towards_simulations(forecast, odds);
    }
    if (looks) {
        double simulated[OUTCOMES];
        truth_of(forecast, hypothesis, looks, simulated);
        mix(odds, simulated, hypothesis->trust);
    }
}

/* The chance of each outcome, given the odds of what is there. */
static void read_with_slips(const Forecast *forecast, const double there[OUTCOMES], double odds[OUTCOMES]) {
    for (uint32_t i = 0; i < OUTCOMES; i++) {
        odds[i] =
            i < forecast->outcomes ? there[i] * slip(forecast, i, i) + (1 - there[i]) * slip(forecast, i, i == 0) : 0;
    }
}

/* Of something that stays as it is: gives the chance of the readings so far, and the odds of the next. */
static double read_lasting(const Forecast *forecast, const double truth[OUTCOMES], double next[OUTCOMES]) {
    double there[OUTCOMES];
    double total = 0;
    for (uint32_t i = 0; i < OUTCOMES; i++) {
        total += truth[i] * forecast->said[i];
    }
    for (uint32_t i = 0; i < OUTCOMES; i++) {
        there[i] = truth[i] * forecast->said[i] / total;
    }
    read_with_slips(forecast, there, next);
    return total;
}

/* A finger changes nothing of a fault that is always there. */
static double read_steady(const Forecast *forecast, const double truth[OUTCOMES], double next[OUTCOMES]) {
    return read_lasting(forecast, forecast->test.kind == TEST_PRESS ? forecast->healthy : truth, next);
}

/* Each reading of a live board finds a flaky fault there or not, afresh; a dead one stays as it is, unless the part is
 * flexed. A test that makes the check many times is not fooled. */
static double read_flaky(const Forecast *forecast, const Hypothesis *hypothesis, const double truth[OUTCOMES],
                         double next[OUTCOMES]) {
    const Test *test = &forecast->test;
    const Circuit *circuit = forecast->diagnosis->circuit;
    const bool held = test_is_of_a_part(test) ||
                      (test->flexed && fault_touches_part(circuit, &hypothesis->fault, circuit->pins[test->a].part));
    double there[OUTCOMES];
    memcpy(there, forecast->healthy, sizeof there);
    allow_for_error(forecast, there);
    mix(there, truth, held ? 1 : ODDS_PRESENT);
    if (!test_needs_power(test)) {
        return read_lasting(forecast, there, next);
    }
    read_with_slips(forecast, there, next);
    double fit = 1;
    for (uint32_t i = 0; i < forecast->reading_count; i++) {
        fit *= next[forecast->readings[i]];
    }
    return fit;
}

void forecast_fit(const Forecast *forecast, const Hypothesis *hypothesis, const PinLook *looks, double fit[MANNERS]) {
    double truth[OUTCOMES];
    double next[OUTCOMES];
    truth_of(forecast, hypothesis, looks, truth);
    fit[STEADY] = read_steady(forecast, truth, next);
    fit[FLAKY] = read_flaky(forecast, hypothesis, truth, next);
}

void forecast_next(const Forecast *forecast, const Hypothesis *hypothesis, double odds[OUTCOMES]) {
    double truth[OUTCOMES];
    double flaky[OUTCOMES];
    forecast_truth(forecast, hypothesis, truth);
    read_steady(forecast, truth, odds);
    read_flaky(forecast, hypothesis, truth, flaky);
    mix(odds, flaky, hypothesis->probability[FLAKY] / hypothesis_probability(hypothesis));
}

uint32_t forecast_normal(const Forecast *forecast) {
    uint32_t best = 0;
    for (uint32_t i = 1; i < forecast->outcomes && forecast->test.kind != TEST_PRESS; i++) {
        best = forecast->healthy[i] > forecast->healthy[best] ? i : best;
    }
    return best;
}

bool forecast_is_abnormal(const Forecast *forecast, uint32_t outcome) {
    return outcome != forecast_normal(forecast) &&
           (forecast->test.kind == TEST_PRESS || forecast->healthy[outcome] <= ODDS_SURPRISING);
}

double forecast_entropy(const double weights[OUTCOMES]) {
    double total = 0;
    double bits = 0;
    for (size_t i = 0; i < OUTCOMES; i++) {
        total += weights[i];
        bits -= weights[i] > 0 ? weights[i] * log2f((float)weights[i]) : 0;
    }
    return total > 0 ? bits + total * log2f((float)total) : 0;
}
