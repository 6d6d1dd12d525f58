/* Multiplies out each hypothesis's probability, and adds them up by place. */
#include "src/diagnose/forecast.h"
#include "src/diagnose/lookalikes.h"

#include <math.h>
#include <stdlib.h>

static void fit_repeats(Repeats repeats, double fit[MANNERS]) {
    const bool always = repeats.failures == repeats.runs;
    fit[STEADY] = pow(ODDS_SLIP, repeats.runs - repeats.failures) * (repeats.varied ? ODDS_STEADY_VARIES : 1);
    fit[FLAKY] = (1 - ODDS_OUTLASTED) * pow(ODDS_PRESENT, repeats.runs - 1) + (always ? ODDS_OUTLASTED : 0);
}

/* The failed sequence, and those that passed. A fault is taken to escape all the checks on its paths at one stroke,
 * since they overlap; and one difference in the wiring to account for all that it gets wrong at unconfirmed pins. */
static void fit_sequences(const Diagnosis *diagnosis, size_t index) {
    Hypothesis *hypothesis = &diagnosis->hypotheses[index];
    hypothesis->passes_reached = 0;
    bool simulated = false;
    bool untried = false;
    bool differs_in_doubt = hypothesis->fit.differs_in_doubt;
    double passes[MANNERS] = {1, 1};
    for (size_t i = 0; i < diagnosis->evidence_count; i++) {
        const Fit *fits = diagnosis->evidence[i]->fits;
        const float own = fits ? fits[index].by_manner[STEADY] : FIT_OFF_THE_PATHS;
        differs_in_doubt |= fits && fits[index].differs_in_doubt;
        hypothesis->passes_reached += own != FIT_OFF_THE_PATHS;
        untried |= own == FIT_UNTRIED || own == FIT_TOO_SLOW;
        if (own >= 0) {
            simulated = true;
            passes[STEADY] *= own;
            passes[FLAKY] *= 1 - ODDS_PRESENT + ODDS_PRESENT * own;
        }
    }
    for (size_t manner = 0; manner < MANNERS; manner++) {
        const double escapes = manner == STEADY ? ODDS_ESCAPES : 1 - ODDS_PRESENT + ODDS_PRESENT * ODDS_ESCAPES;
        const double again = hypothesis->escaped ? 1 : escapes;
        hypothesis->groups[GROUP_LEAD][manner] = (GroupFit){
            .by_paths = hypothesis->path_fit * (hypothesis->escaped ? escapes : 1),
            .by_simulation = hypothesis->fit.by_manner[manner] * (differs_in_doubt ? ODDS_WIRED_OTHERWISE : 1)};
        hypothesis->groups[GROUP_PASSES][manner] =
            (GroupFit){.by_paths = hypothesis->passes_reached ? again : 1,
                       .by_simulation = simulated ? passes[manner] * (untried ? again : 1) : -1};
    }
}

/* What has been mended is not the cause, unless the repair was botched. */
static double fit_repairs(const Diagnosis *diagnosis, const Hypothesis *hypothesis) {
    double fit = 1;
    for (size_t i = 0; i < diagnosis->repair_count && hypothesis->cause != CAUSE_ELSEWHERE; i++) {
        fit *= fault_is_cured_by(diagnosis->circuit, &hypothesis->fault, &diagnosis->repairs[i]) ? ODDS_METER_WRONG : 1;
    }
    return fit;
}

static void normalise(Diagnosis *diagnosis) {
    double total = 0;
    for (size_t i = 0; i < diagnosis->hypothesis_count; i++) {
        total += hypothesis_probability(&diagnosis->hypotheses[i]);
    }
    for (size_t i = 0; i < diagnosis->hypothesis_count * MANNERS; i++) {
        diagnosis->hypotheses[i / MANNERS].probability[i % MANNERS] /= total;
        diagnosis->hypotheses[i / MANNERS].here[i % MANNERS] /= total;
    }
}

/* Each test once, however often it was made. NULL after the last; start with NULL. */
static const Probing *next_test(const Diagnosis *diagnosis, const Probing *probing) {
    for (size_t i = probing ? (size_t)(probing - diagnosis->probings) + 1 : 0; i < diagnosis->probing_count; i++) {
        if (probings_of(diagnosis, &diagnosis->probings[i].test).last == &diagnosis->probings[i]) {
            return &diagnosis->probings[i];
        }
    }
    return NULL;
}

/* Multiplies the fit of a test's readings into `fits`, by hypothesis. */
static void fit_by_paths(const Diagnosis *diagnosis, const Forecast *forecast, double (*fits)[MANNERS]) {
    for (size_t i = 0; i < diagnosis->hypothesis_count; i++) {
        double fit[MANNERS];
        forecast_fit(forecast, &diagnosis->hypotheses[i], NULL, fit);
        fits[i][STEADY] *= fit[STEADY];
        fits[i][FLAKY] *= fit[FLAKY];
    }
}

/* A fault may lie idle in a scene, and then every reading there is normal at one stroke. So normal readings say less
 * and less, and the advice moves on. */
static void note_scene(Diagnosis *diagnosis, uint32_t scene) {
    const size_t count = diagnosis->hypothesis_count;
    const double chance = scene == 0 ? 1 : ODDS_AT_WORK;
    double(*working)[MANNERS] = mem_zeroed(2 * count, sizeof *working);
    double(*idle)[MANNERS] = working + count;
    for (size_t i = 0; i < count * MANNERS; i++) {
        working[i / MANNERS][i % MANNERS] = chance;
        idle[i / MANNERS][i % MANNERS] = 1 - chance;
    }
    for (const Probing *probing = NULL; (probing = next_test(diagnosis, probing));) {
        if (test_is_at_a_live_pin(&probing->test) && probing->test.scene == scene) {
            Forecast forecast = forecast_open(diagnosis, &probing->test);
            forecast.at_work = 1;
            fit_by_paths(diagnosis, &forecast, working);
            forecast.at_work = 0;
            if (chance < 1) {
                fit_by_paths(diagnosis, &forecast, idle);
            }
            forecast_close(&forecast);
        }
    }
    for (size_t i = 0; i < count; i++) {
        Hypothesis *hypothesis = &diagnosis->hypotheses[i];
        hypothesis->at_work[scene] = (float)(working[i][STEADY] / (working[i][STEADY] + idle[i][STEADY]));
        for (size_t manner = 0; manner < MANNERS; manner++) {
            hypothesis->groups[GROUP_SCENE + scene][manner] = (GroupFit){working[i][manner] + idle[i][manner], -1, 1};
        }
    }
    free(working);
}

void belief_note_probings(Diagnosis *diagnosis) {
    Hypothesis *const end = diagnosis->hypotheses + diagnosis->hypothesis_count;
    forecast_note_normal_nets(diagnosis);
    for (Hypothesis *hypothesis = diagnosis->hypotheses; hypothesis < end; hypothesis++) {
        hypothesis->weighed = 0;
        for (size_t manner = 0; manner < MANNERS; manner++) {
            hypothesis->by_meter[manner] = 1;
            hypothesis->at_place[manner] = fit_repairs(diagnosis, hypothesis);
        }
    }
    for (uint32_t scene = 0; scene < SCENES_MAX; scene++) {
        note_scene(diagnosis, scene);
    }
    for (const Probing *probing = NULL; (probing = next_test(diagnosis, probing));) {
        const Test *test = &probing->test;
        if (test_is_at_a_live_pin(test)) {
            continue;
        }
        Forecast forecast = forecast_open(diagnosis, test);
        for (Hypothesis *hypothesis = diagnosis->hypotheses; hypothesis < end; hypothesis++) {
            double fit[MANNERS];
            forecast_fit(&forecast, hypothesis, NULL, fit);
            for (size_t manner = 0; manner < MANNERS; manner++) {
                (test_is_of_a_place(test) ? hypothesis->at_place : hypothesis->by_meter)[manner] *= fit[manner];
            }
        }
        forecast_close(&forecast);
    }
}

/* Holds the simulations that are new against the probings in one scene. False if it has had none. */
static bool weigh_looks(Diagnosis *diagnosis, uint32_t scene) {
    Hypothesis *const end = diagnosis->hypotheses + diagnosis->hypothesis_count;
    bool probed = false;
    for (const Probing *probing = NULL; (probing = next_test(diagnosis, probing));) {
        if (!test_is_at_a_live_pin(&probing->test) || probing->test.scene != scene) {
            continue;
        }
        Forecast forecast = forecast_open(diagnosis, &probing->test);
        for (Hypothesis *hypothesis = diagnosis->hypotheses; hypothesis < end; hypothesis++) {
            if (hypothesis->looks[scene] && !signal_high(hypothesis->weighed, scene)) {
                double fit[MANNERS];
                forecast_fit(&forecast, hypothesis, hypothesis->looks[scene], fit);
                for (size_t manner = 0; manner < MANNERS; manner++) {
                    GroupFit *group = &hypothesis->groups[GROUP_SCENE + scene][manner];
                    group->by_simulation = (probed ? group->by_simulation : 1) * fit[manner];
                }
            }
        }
        forecast_close(&forecast);
        probed = true;
    }
    for (Hypothesis *hypothesis = diagnosis->hypotheses; hypothesis < end; hypothesis++) {
        hypothesis->weighed |= (uint8_t)((hypothesis->looks[scene] != NULL) << scene);
    }
    return probed;
}

/* Either the unit does what the simulation does, in all the readings, or it does not. A fight that it misjudges in one
 * group of them says nothing of the others. */
static void join_groups(Hypothesis *hypothesis, double doubt, size_t likelier_manner) {
    const double misjudged = odds_fight_misjudged(&hypothesis->fault);
    for (size_t manner = 0; manner < MANNERS; manner++) {
        double alike = 1 - doubt;
        double unlike = doubt;
        for (size_t group = 0; group < GROUPS; group++) {
            const GroupFit *fit = &hypothesis->groups[group][manner];
            alike *= fit->by_simulation >= 0 ? (1 - misjudged) * fit->by_simulation + misjudged * fit->by_nearby
                                             : fit->by_nearby;
            unlike *= fit->by_nearby;
        }
        hypothesis->by_readings[manner] = alike + unlike;
        hypothesis->trust = manner == likelier_manner ? alike / (alike + unlike) : hypothesis->trust;
    }
}

static void multiply_out(Hypothesis *hypothesis, const double repeats[MANNERS]) {
    const double flaky = odds_flaky(&hypothesis->fault);
    for (size_t manner = 0; manner < MANNERS; manner++) {
        hypothesis->probability[manner] = hypothesis->prior * (manner == FLAKY ? flaky : 1 - flaky) * repeats[manner] *
                                          hypothesis->by_readings[manner] * hypothesis->by_meter[manner];
        hypothesis->here[manner] = 0;
    }
}

static int likelier_first(const void *a, const void *b) {
    const Suspect *first = a;
    const Suspect *second = b;
    if (first->likelihood != second->likelihood) {
        return first->likelihood < second->likelihood ? 1 : -1;
    }
    return (first->fault.a > second->fault.a) - (first->fault.a < second->fault.a);
}

/* "Some other way" says only where. A listed fault there that is nearly as likely says more. */
static const Hypothesis *most_telling(const Diagnosis *diagnosis, const Hypothesis *best) {
    const Hypothesis *telling = best;
    double most = hypothesis_here(best) / 10;
    const Hypothesis *first = best;
    while (best->cause != CAUSE_FAULT && first > diagnosis->hypotheses && first[-1].place == best->place) {
        first--;
    }
    for (const Hypothesis *next = first;
         best->cause != CAUSE_FAULT && next < diagnosis->hypotheses + diagnosis->hypothesis_count &&
         next->place == best->place;
         next++) {
        if (next->cause == CAUSE_FAULT && next->fit.by_manner[STEADY] > 0 && hypothesis_here(next) > most) {
            telling = next;
            most = hypothesis_here(next);
        }
    }
    return telling;
}

/* Any other pin may be on some other track of this board. */
static void keep_trusted_pins(const Diagnosis *diagnosis, Fault *cut) {
    uint32_t pins[CUT_FELLOWS_MAX + 1];
    const size_t count = fault_cut_pins(diagnosis->circuit, cut, pins);
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        pins[kept] = pins[i];
        kept += bench_trusts(diagnosis->config.unit, pins[i]);
    }
    if (kept > 0) {
        fault_make_cut(diagnosis->circuit, pins, kept, cut);
    }
}

Suspect belief_suspect(const Diagnosis *diagnosis, const Hypothesis *best, double likelihood) {
    best = most_telling(diagnosis, best);
    const bool one_of_many = best->fault.kind != FAULT_BRIDGE && best->fault.kind != FAULT_STUCK0 &&
                             best->fault.kind != FAULT_STUCK1 && hypothesis_here(best) < likelihood / 2;
    Suspect suspect = {best->fault, best->cause == CAUSE_FAULT && !one_of_many, likelihood};
    if (suspect.fault.kind == FAULT_CUT) {
        keep_trusted_pins(diagnosis, &suspect.fault);
    }
    suspect.fault.flaky = best->here[FLAKY] > best->here[STEADY];
    return suspect;
}

/* No other place is tried for a track, though unconfirmed wiring may run elsewhere. */
static bool is_on_an_unsure_track(const Diagnosis *diagnosis, const Fault *fault) {
    return (fault->kind == FAULT_CUT || fault_has_two_points(fault)) && !bench_trusts(diagnosis->config.unit, fault->a);
}

static void list_suspects(Diagnosis *diagnosis) {
    const Hypothesis *const end = diagnosis->hypotheses + diagnosis->hypothesis_count;
    diagnosis->suspect_count = 0;
    diagnosis->best_likelihood = 0;
    for (const Hypothesis *first = diagnosis->hypotheses, *next = first; first < end; first = next) {
        const Hypothesis *best = first;
        double likelihood = 0;
        for (; next < end && next->place == first->place; next++) {
            likelihood += hypothesis_here(next);
            best = hypothesis_here(next) > hypothesis_here(best) ? next : best;
        }
        if (likelihood > diagnosis->best_likelihood) {
            diagnosis->best = best;
            diagnosis->best_likelihood = likelihood;
        }
        if (likelihood >= ODDS_LISTED && best->cause != CAUSE_ELSEWHERE) {
            Suspect *suspect = APPEND(diagnosis->suspects, diagnosis->suspect_count);
            *suspect = belief_suspect(diagnosis, best, likelihood);
            suspect->likelihood *= is_on_an_unsure_track(diagnosis, &best->fault) ? 1 - ODDS_WIRED_OTHERWISE : 1;
        }
    }
    if (diagnosis->suspect_count) {
        qsort(diagnosis->suspects, diagnosis->suspect_count, sizeof *diagnosis->suspects, likelier_first);
    }
}

void belief_update(Diagnosis *diagnosis) {
    const double doubt = odds_simulation_wrong(evidence_starts_late(diagnosis->lead, diagnosis->lead->act_count),
                                               wiring_is_confirmed(diagnosis));
    for (size_t i = 0; i < diagnosis->hypothesis_count; i++) {
        fit_sequences(diagnosis, i);
    }
    for (uint32_t group = 0; group < GROUP_SCENE + diagnosis->scene_count; group++) {
        if (group < GROUP_SCENE || weigh_looks(diagnosis, group - GROUP_SCENE)) {
            nearby_correct(diagnosis, group, STEADY, doubt);
            nearby_correct(diagnosis, group, FLAKY, doubt);
        }
    }
    for (Hypothesis *hypothesis = diagnosis->hypotheses;
         hypothesis < diagnosis->hypotheses + diagnosis->hypothesis_count; hypothesis++) {
        join_groups(hypothesis, doubt,
                    hypothesis->probability[FLAKY] > hypothesis->probability[STEADY] ? FLAKY : STEADY);
    }
    nearby_add_held_nets(diagnosis);
    double repeats[MANNERS];
    fit_repeats(diagnosis->repeats, repeats);
    for (size_t i = 0; i < diagnosis->hypothesis_count; i++) {
        multiply_out(&diagnosis->hypotheses[i], repeats);
    }
    normalise(diagnosis);
    for (size_t i = 0; i < diagnosis->hypothesis_count; i++) {
        lookalikes_share_out(diagnosis, &diagnosis->hypotheses[i]);
    }
    normalise(diagnosis);
    list_suspects(diagnosis);
}
