#include "src/diagnose/lookalikes.h"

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

bool may_do_job(const Diagnosis *diagnosis, uint32_t job, uint32_t part) {
    return part == job ||
           could_change_places(diagnosis, &diagnosis->circuit->parts[job], &diagnosis->circuit->parts[part]);
}

bool is_one_of_several(const Pin *pin) {
    return strpbrk(pin->name, "0123456789") != NULL;
}

static bool may_carry_signal(const Diagnosis *diagnosis, uint32_t ours, uint32_t pin) {
    const Pin *pins = diagnosis->circuit->pins;
    return pin == ours ||
           (is_unsure(diagnosis, ours) && is_unsure(diagnosis, pin) && pins[pin].roles == pins[ours].roles &&
            is_one_of_several(&pins[pin]) && is_one_of_several(&pins[ours]));
}

/* Our own guess is a little likelier than each of the others. */
static double share_among(size_t count, bool is_ours) {
    return (is_ours ? ODDS_OUR_GUESS : 1) / ((double)count - 1 + ODDS_OUR_GUESS);
}

static size_t count_alike(const Diagnosis *diagnosis, uint32_t job) {
    size_t count = 0;
    for (uint32_t part = 0; part < diagnosis->circuit->part_count; part++) {
        count += may_do_job(diagnosis, job, part);
    }
    return count;
}

double lookalikes_own_share(const Diagnosis *diagnosis, uint32_t part) {
    return share_among(count_alike(diagnosis, part), true);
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

uint32_t part_of_job(const Diagnosis *diagnosis, const Hypothesis *job) {
    return job->cause == CAUSE_ELSEWHERE   ? NONE
           : job->fault.kind == FAULT_OPEN ? fault_part(diagnosis->circuit, &job->fault)
                                           : fault_inside_part(diagnosis->circuit, &job->fault);
}

static void list_places(const Diagnosis *diagnosis, Hypothesis *job) {
    const Circuit *circuit = diagnosis->circuit;
    const uint32_t ours = part_of_job(diagnosis, job);
    const size_t count = ours == NONE ? 0 : count_alike(diagnosis, ours);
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

void lookalikes_expect(const Diagnosis *diagnosis, const Test *test, const Hypothesis *hypothesis, uint32_t job,
                       double odds[OUTCOMES]) {
    const Circuit *circuit = diagnosis->circuit;
    const uint32_t pin =
        circuit->parts[job].first_pin + test->a - circuit->parts[circuit->pins[test->a].part].first_pin;
    const bool open = hypothesis && hypothesis->fault.kind == FAULT_OPEN && hypothesis->fault.a == pin;
    double unsure = ODDS_SLIP;
    memset(odds, 0, OUTCOMES * sizeof *odds);
    if (test->kind == TEST_OHMS) {
        const bool joined = !open && node_of(diagnosis, pin) == node_of(diagnosis, test->b);
        odds[joined != (node_of(diagnosis, test->a) == node_of(diagnosis, test->b))] = 1;
    } else {
        const PinLook *looks = hypothesis ? hypothesis->looks[test->scene] : NULL;
        const PinLook look = looks ? looks[pin] : diagnosis->scenes[test->scene].pins[pin].look;
        if (test->kind == TEST_SAMPLE) {
            odds[1] = odds_of_high((PinState)look.sample);
            odds[0] = 1 - odds[1];
        } else {
            memcpy(odds, odds_of_level((PinState)look.state), OUTCOMES * sizeof *odds);
        }
        const bool may_differ = open || (hypothesis && (circuit->pins[pin].roles & PIN_OUTPUT));
        unsure = !looks && may_differ ? ODDS_SHOWS_ON_THE_WAY : unsure + ODDS_MODEL_WRONG;
    }
    for (size_t i = 0; i < OUTCOMES; i++) {
        odds[i] += unsure * (1.0 / OUTCOMES - odds[i]);
    }
}

/* Some chip does the job on a healthy board too, so only what the fault itself should show can count against it. */
double *lookalikes_shares(const Diagnosis *diagnosis, const Hypothesis *job) {
    const Circuit *circuit = diagnosis->circuit;
    const uint32_t ours = part_of_job(diagnosis, job);
    double *shares = mem_zeroed(2 * job->lookalike_count, sizeof *shares);
    double *if_healthy = shares + job->lookalike_count;
    for (size_t i = 0; i < job->lookalike_count; i++) {
        shares[i] = if_healthy[i] = job->lookalikes[i].share;
    }
    for (size_t p = 0; p < diagnosis->probing_count; p++) {
        const Probing *probing = &diagnosis->probings[p];
        const uint32_t part = probing->seeks_job && probing->made ? circuit->pins[probing->test.a].part : NONE;
        if (part == NONE || probing->untimely || !may_do_job(diagnosis, ours, part)) {
            continue;
        }
        double faulty[OUTCOMES];
        double healthy[OUTCOMES];
        lookalikes_expect(diagnosis, &probing->test, job, ours, faulty);
        lookalikes_expect(diagnosis, &probing->test, NULL, ours, healthy);
        for (size_t i = 0; i < job->lookalike_count; i++) {
            if (part_of_job(diagnosis, &diagnosis->hypotheses[job->lookalikes[i].hypothesis]) == part) {
                shares[i] *= faulty[probing->outcome] / probing->otherwise[probing->outcome];
                if_healthy[i] *= healthy[probing->outcome] / probing->otherwise[probing->outcome];
            }
        }
    }
    double total = 0;
    for (size_t i = 0; i < job->lookalike_count; i++) {
        total += if_healthy[i];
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
    double *shares = job->lookalike_count ? lookalikes_shares(diagnosis, job) : NULL;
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
